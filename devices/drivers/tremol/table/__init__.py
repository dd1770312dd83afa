"""Every command of the protocol."""

from devices.commands import Table
from devices.drivers.tremol.table import general, network, programming, readings, receipts, reports

COMMANDS = Table(
    general.COMMANDS,
    programming.COMMANDS,
    readings.COMMANDS,
    receipts.COMMANDS,
    reports.COMMANDS,
    network.COMMANDS,
)
