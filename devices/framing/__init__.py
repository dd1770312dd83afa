"""Bytes to frames and back. Nothing here does I/O."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

_NIBBLES = bytes.maketrans(b"abcdef", b":;<=>?")


class Event(Protocol):
    """Something a parser found on the line."""

    @property
    def raw(self) -> bytes: ...


class Parser(Protocol):
    """Takes bytes in pieces of any size. It never raises, and holds at most one frame's worth of them."""

    def feed(self, data: bytes) -> Sequence[Event]: ...


@dataclass(frozen=True)
class Byte:
    """One byte outside any frame: a signal such as NAK, or noise."""

    value: int

    @property
    def raw(self) -> bytes:
        return bytes([self.value])


@dataclass(frozen=True)
class Damaged:
    """Bytes that began as a frame but are not one."""

    reason: str
    raw: bytes


class FramingError(ValueError):
    """The bytes are not one whole frame, or the data cannot be put into one."""


def only_frame(parser: Parser, data: bytes) -> Event:
    """The single frame that `data` holds."""
    events = parser.feed(data)
    for event in events:
        if isinstance(event, Damaged):
            raise FramingError(event.reason)
    if len(events) != 1 or events[0].raw != data:
        raise FramingError("the bytes are not exactly one whole frame")
    return events[0]


def to_nibbles(value: int, count: int) -> bytes:
    """Hexadecimal digits with 30h added to each, so that 1AE3h is `1:>3`."""
    return (b"%0*x" % (count, value % 16**count)).translate(_NIBBLES) if count else b""


def from_nibbles(digits: bytes) -> int | None:
    value = 0
    for digit in digits:
        if not 0x30 <= digit <= 0x3F:
            return None
        value = value << 4 | digit - 0x30
    return value
