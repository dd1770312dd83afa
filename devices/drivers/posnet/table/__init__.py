"""Every command of the Posnet protocol. A layout leaves out the token, which the exchange adds."""

from devices.commands import Table
from devices.drivers.posnet.table import control, printouts, readings, transactions

COMMANDS = Table(transactions.COMMANDS, printouts.COMMANDS, control.COMMANDS, readings.COMMANDS)
