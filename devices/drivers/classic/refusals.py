"""Tells a refusal from a reply, and finds its cause.

One bit says "not now" for nearly everything. The cause has to be read from the other bits, and a bit
counts only for the commands that it can stop: a PLU that is missing has nothing to do with the paper.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from devices.commands import Command, Effect, StatusBit, VendorError
from devices.drivers.classic import status as bits
from devices.errors import Code, Refused

_PRINTING_CAUSES = (Code.PAPER_OUT, Code.COVER_OPEN, Code.MECHANISM)
_OPEN_SLIP, _CASH, _FISCALISE = 0x26, 0x46, 0x48
_OPEN_RECEIPT = (0x30, 0x90)
_ECHOES_TEXT = (0x2B, 0x55)
# Text, sales, subtotal, payment, close, buyer, barcode, and a line's adjustment.
_INSIDE_A_DOCUMENT = frozenset({0x27, 0x2A, 0x31, 0x33, 0x34, 0x35, 0x36, 0x38, 0x39, 0x3A, 0x54, 0x91})

SHARED_ERRORS = {
    "26h 1": VendorError(Code.NOT_SET_UP, "the fiscal memory is not formatted"),
    "26h 2": VendorError(Code.DOCUMENT_OPEN, "a fiscal receipt is open"),
    "26h 3": VendorError(Code.DOCUMENT_OPEN, "a slip is open already"),
    "35h F": VendorError(Code.PAYMENT_REFUSED, "the printer did not take the payment"),
    "35h E": VendorError(Code.PAYMENT_REFUSED, "the receipt's sum is below zero"),
    "35h I": VendorError(Code.PAYMENT_REFUSED, "a VAT group's sum is below zero"),
    "46h F": VendorError(Code.NO_CASH, "the printer did not move the cash"),
    "6Bh F": VendorError(Code.NOT_FOUND, "the PLU is not there, or cannot be changed now"),
}

_RESULT = re.compile(rb"([A-Z0-9])(?: *[,+-].*|[ 0-9.]*)$")
_LOCKED = VendorError(Code.LOCKED, "the printer refuses even readings, as after three wrong passwords")
SHARED_LIKELY = {
    **dict.fromkeys(("read_diagnostics", "read_day_totals", "read_header_line", "read_clock"), _LOCKED),
    "set_vat_setup": VendorError(Code.DAY_NOT_CLOSED, "the printer did not take the VAT rates"),
    "pay": SHARED_ERRORS["35h F"],
}


@dataclass(frozen=True)
class Refusals:
    status_bits: Sequence[StatusBit]
    errors: Mapping[str, VendorError]
    """By command code and the result that the data gives, such as `35h F`."""
    likely: Mapping[str, VendorError]
    """By command name: the cause where the printer shows none, or only a bare F."""
    need_display: frozenset[int] = frozenset()

    def check(self, command: Command, data: bytes, status: bytes) -> None:
        for bit in (bits.SYNTAX, bits.UNKNOWN_COMMAND, bits.OVERFLOW):
            if bit.holds(status):
                raise _because_of(bit)
        data = data.strip()
        if command.code == _CASH and command.effect is Effect.READS and data.count(b",") >= 3:
            return  # With a document open the result is F, but the figures are good.
        if command.code in _ECHOES_TEXT and command.effect is Effect.READS:
            data = b""  # It is the user's own text, whatever it looks like.
        worded = data.startswith(b"E:")
        result = "" if worded else _result(command, data)
        prints = command.effect in (Effect.PRINTS, Effect.DOCUMENT)
        # Without paper a printing command is dropped, and the only sign may be an empty reply. One that
        # answers with data has run, and the paper ended afterwards.
        dropped = prints and not data and (bits.NO_PAPER.holds(status) or bits.MECHANISM.holds(status))
        unopened = command.code in _OPEN_RECEIPT and not data and not bits.RECEIPT_OPEN.holds(status)
        if bits.NOT_ALLOWED.holds(status) or result in self.errors or worded or dropped or unopened:
            raise self._cause(command, status, result, data.decode("cp1251", "replace") if worded else "")

    def _cause(self, command: Command, status: bytes, result: str, words: str) -> Refused:
        held = [bit for bit in self.status_bits if bit.code and bit.holds(status)]
        is_open = bits.RECEIPT_OPEN.holds(status) or bits.SLIP_OPEN.holds(status)
        inside = command.code in _INSIDE_A_DOCUMENT or command.name == "cancel_receipt"
        vendor_code = words or (result if result in self.errors else "S1.1")
        if command.effect in (Effect.PRINTS, Effect.DOCUMENT, Effect.IRREVERSIBLE):
            for bit in held:
                if bit.code in _PRINTING_CAUSES:
                    return _because_of(bit)
        if inside and not is_open:
            return Refused(Code.NO_DOCUMENT, "no document is open", vendor_code)
        if is_open and not inside and command.effect is not Effect.READS:
            return Refused(Code.DOCUMENT_OPEN, "a document is open", vendor_code)
        if command.code in self.need_display and bits.NO_DISPLAY.holds(status):
            return Refused(Code.DISPLAY_MISSING, bits.NO_DISPLAY.message, "S0.3")
        if command.effect in (Effect.DOCUMENT, Effect.IRREVERSIBLE) and result not in self.errors:
            for bit in held:
                if bit is not bits.NOT_ALLOWED:
                    return _because_of(bit)
        if words:
            return Refused(Code.REFUSED, f"the printer refused {command.name} with {words!r}", vendor_code)
        listed, likely = self.errors.get(result), self.likely.get(command.name)
        error = (likely or listed) if result.endswith("F") else (listed or likely)
        if error is None:
            return Refused(Code.NOT_ALLOWED, f"the printer refused {command.name}", vendor_code)
        return Refused(error.code, error.message, vendor_code)


def _result(command: Command, data: bytes) -> str:
    if command.code == _OPEN_SLIP:
        data = data.partition(b",")[2].strip() or (data if len(data) == 1 else b"")
    if command.code == _FISCALISE:
        data = data.lstrip(b"N, ")
    found = _RESULT.match(data)
    return f"{command.code:02X}h {found[1].decode()}" if found else ""


def _because_of(bit: StatusBit) -> Refused:
    return Refused(bit.code or Code.REFUSED, bit.message, f"S{bit.byte}.{bit.bit}")
