"""The status bits that mean the same in both manuals."""

from devices.commands import StatusBit
from devices.errors import Code
from devices.readings import Condition

SYNTAX = StatusBit(0, 0, "the command's data is malformed", code=Code.SYNTAX)
UNKNOWN_COMMAND = StatusBit(0, 1, "the command code is unknown", code=Code.SYNTAX)
OVERFLOW = StatusBit(1, 0, "a sum would overflow", code=Code.OVERFLOW)
NOT_ALLOWED = StatusBit(1, 1, "the command is not allowed now", code=Code.NOT_ALLOWED)
NO_PAPER = StatusBit(2, 0, "the paper has run out", Condition.PAPER_OUT, Code.PAPER_OUT)
COVER = StatusBit(1, 5, "the cover is open", Condition.COVER_OPEN, Code.COVER_OPEN)
MECHANISM = StatusBit(0, 4, "the print mechanism has failed", Condition.MECHANISM_FAULT, Code.MECHANISM)
RECEIPT_OPEN = StatusBit(2, 3, "a fiscal receipt is open", Condition.RECEIPT_OPEN)
SLIP_OPEN = StatusBit(2, 5, "a non-fiscal slip is open", Condition.SLIP_OPEN)
NO_DISPLAY = StatusBit(0, 3, "the customer display is not connected", Condition.DISPLAY_MISSING)

SHARED_BITS = (
    SYNTAX,
    UNKNOWN_COMMAND,
    OVERFLOW,
    NO_PAPER,
    COVER,
    MECHANISM,
    StatusBit(4, 4, "the fiscal memory is full", Condition.MEMORY_FULL, Code.MEMORY_FULL),
    StatusBit(4, 0, "a write to the fiscal memory failed", Condition.MEMORY_FAULT, Code.MEMORY_FAULT),
    StatusBit(5, 0, "the fiscal memory is read-only", Condition.MEMORY_FULL, Code.MEMORY_FULL),
    StatusBit(0, 2, "the clock is not set", Condition.CLOCK_NOT_SET, Code.CLOCK),
    StatusBit(1, 4, "the RAM was found damaged at power-on", Condition.DEVICE_FAULT, Code.DEVICE_FAULT),
    StatusBit(5, 1, "the fiscal memory is not formatted", code=Code.NOT_SET_UP, inverted=True),
    StatusBit(5, 4, "no VAT rates have been entered", code=Code.NOT_SET_UP, inverted=True),
    StatusBit(1, 2, "the RAM has been cleared", Condition.RAM_CLEARED),
    StatusBit(5, 3, "the printer is not fiscalised", Condition.NOT_FISCALISED, inverted=True),
    StatusBit(4, 3, "the fiscal memory has room for 50 Z-reports or fewer", Condition.MEMORY_LOW),
    StatusBit(2, 1, "the paper is running low", Condition.PAPER_LOW),
    NO_DISPLAY,
    RECEIPT_OPEN,
    SLIP_OPEN,
    StatusBit(0, 5, "one of the general error bits is set"),
    StatusBit(4, 5, "one of the fiscal memory's error bits is set"),
)
