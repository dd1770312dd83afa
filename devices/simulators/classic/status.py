"""The six status bytes, and the refusals that they report."""

from collections.abc import Iterable

Bit = tuple[int, int]
"""Byte, then bit."""

SYNTAX_ERROR = (0, 0)
UNKNOWN_COMMAND = (0, 1)
NO_DISPLAY = (0, 3)
GENERAL_ERROR = (0, 5)
OVERFLOW = (1, 0)
NOT_ALLOWED = (1, 1)
COVER_OPEN = (1, 5)
PAPER_OUT = (2, 0)
PAPER_LOW = (2, 1)
RECEIPT_OPEN = (2, 3)
SLIP_OPEN = (2, 5)
MEMORY_LOW = (4, 3)
MEMORY_FULL = (4, 4)
MEMORY_ERROR = (4, 5)
FORMATTED = (5, 1)
FISCALISED = (5, 3)
RATES_SET = (5, 4)

CONDITIONS = {
    "no_display": NO_DISPLAY,
    "cover_open": COVER_OPEN,
    "paper_out": PAPER_OUT,
    "paper_low": PAPER_LOW,
}


def pack(bits: Iterable[Bit]) -> bytes:
    raised = set(bits)
    if raised & {SYNTAX_ERROR, UNKNOWN_COMMAND, NOT_ALLOWED, PAPER_OUT}:
        raised.add(GENERAL_ERROR)
    if MEMORY_FULL in raised:
        raised.add(MEMORY_ERROR)
    status = bytearray(b"\x80" * 6)
    for byte, bit in raised:
        status[byte] |= 1 << bit
    return bytes(status)


class Rejected(Exception):
    """The command changed nothing. `data` is what the reply carries all the same."""

    bits: tuple[Bit, ...] = ()

    def __init__(self, data: str = "") -> None:
        super().__init__(data)
        self.data = data


class BadSyntax(Rejected):
    bits = (SYNTAX_ERROR,)


class UnknownCommand(Rejected):
    bits = (UNKNOWN_COMMAND,)


class NotAllowed(Rejected):
    bits = (NOT_ALLOWED,)


class Overflow(Rejected):
    bits = (OVERFLOW, NOT_ALLOWED)


class NoPaper(Rejected):
    """Has no bit of its own: the standing paper bit is all that tells the host."""
