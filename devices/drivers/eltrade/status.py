"""Eltrade's status bits and result codes."""

from devices.commands import StatusBit, VendorError
from devices.drivers.classic.refusals import SHARED_ERRORS, Refusals
from devices.drivers.classic.status import NOT_ALLOWED, SHARED_BITS
from devices.errors import Code
from devices.readings import Condition

STATUS_BITS = (
    *SHARED_BITS,
    StatusBit(5, 5, "the fiscal memory has an error", Condition.MEMORY_FAULT, Code.MEMORY_FAULT),
    StatusBit(5, 2, "the fiscal memory's last record is damaged", Condition.MEMORY_FAULT, Code.MEMORY_FAULT),
    StatusBit(2, 2, "the electronic journal has under 1 MB left", Condition.JOURNAL_FULL, Code.JOURNAL_FULL),
    StatusBit(1, 3, "the battery is low and the clock has been reset", Condition.CLOCK_NOT_SET, Code.CLOCK),
    StatusBit(4, 1, "the owner's tax number has not been entered", code=Code.NOT_SET_UP, inverted=True),
    StatusBit(4, 2, "the fiscal memory has no number", code=Code.NOT_SET_UP, inverted=True),
    NOT_ALLOWED,
    StatusBit(2, 4, "the electronic journal has about 10 MB left", Condition.JOURNAL_LOW),
    StatusBit(1, 6, "the terminal that reports to the tax office is down", Condition.TAX_TERMINAL_DOWN),
    *(StatusBit(3, bit, f"switch {bit + 1} is on") for bit in range(7)),
)

ERRORS = SHARED_ERRORS | {
    "54h F": VendorError(Code.SYNTAX, "the barcode's data is too long"),
    "58h F": VendorError(Code.NOT_FOUND, "the department is not programmed"),
}

REFUSALS = Refusals(
    STATUS_BITS,
    ERRORS,
    likely={
        "set_clock": VendorError(Code.CLOCK, "the time is earlier than the printer's last record"),
        "set_operator_name": VendorError(Code.WRONG_PASSWORD, "the operator's password was not accepted"),
        "set_vat_setup": VendorError(Code.DAY_NOT_CLOSED, "the printer did not take the VAT rates"),
        "pay": ERRORS["35h F"],
    },
)
