"""Every command of the WP-500 KL. A reply's layout leaves out the error code with which it begins."""

from devices.commands import Table
from devices.drivers.datecs.table import catalogue, device, documents, reports, variables

COMMANDS = Table(
    documents.COMMANDS, reports.COMMANDS, device.COMMANDS, catalogue.COMMANDS, variables.COMMANDS
)
