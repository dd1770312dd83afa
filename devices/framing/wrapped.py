"""The wrapped messages of Eltrade, FP600 and Datecs.

request  01 LEN SEQ CMD DATA           05 BCC 03
reply    01 LEN SEQ CMD DATA 04 STATUS 05 BCC 03
"""

from dataclasses import dataclass

from devices.framing import Damaged, FramingError, from_nibbles, to_nibbles
from devices.framing.delimited import DelimitedParser

PREAMBLE, TERMINATOR, SEPARATOR, POSTAMBLE = 0x01, 0x03, 0x04, 0x05
NAK, SYN = 0x15, 0x16
_OFFSET = 0x20


@dataclass(frozen=True)
class Frame:
    sequence: int
    command: int
    data: bytes
    status: bytes | None
    """None in a request."""
    raw: bytes


@dataclass(frozen=True)
class Scheme:
    width: int
    """Bytes in LEN and in CMD."""
    status_length: int

    def request(self, sequence: int, command: int, data: bytes = b"") -> bytes:
        return self._wrap(sequence, command, data, b"")

    def reply(self, sequence: int, command: int, data: bytes, status: bytes) -> bytes:
        return self._wrap(sequence, command, data, bytes([SEPARATOR]) + status)

    def parser(self) -> "WrappedParser":
        return WrappedParser(self)

    def length(self, counted: int) -> bytes:
        # The manuals allow replies longer than one byte of LEN can count; it then stays at FFh.
        return self._number(min(counted + _OFFSET, 0xFF) if self.width == 1 else counted + _OFFSET)

    def _number(self, value: int) -> bytes:
        return bytes([value]) if self.width == 1 else to_nibbles(value, self.width)

    def _wrap(self, sequence: int, command: int, data: bytes, tail: bytes) -> bytes:
        if PREAMBLE in data or TERMINATOR in data or SEPARATOR in data or POSTAMBLE in data:
            raise FramingError("the data holds a framing byte")
        rest = b"%c%b%b%b%c" % (sequence, self._number(command), data, tail, POSTAMBLE)
        body = self.length(self.width + len(rest)) + rest
        return b"%c%b%b%c" % (PREAMBLE, body, to_nibbles(sum(body), 4), TERMINATOR)


SHORT = Scheme(width=1, status_length=6)
"""Eltrade and FP600."""
LONG = Scheme(width=4, status_length=8)
"""Datecs."""


class WrappedParser(DelimitedParser[Frame]):
    starts = bytes([PREAMBLE])
    end = TERMINATOR
    longest = 1024

    def __init__(self, scheme: Scheme) -> None:
        super().__init__()
        self._scheme = scheme

    def _parse(self, raw: bytes) -> Frame | Damaged:
        width = self._scheme.width
        body = raw[1:-5]
        if len(body) < 2 * width + 2 or body[-1] != POSTAMBLE:
            return Damaged("the frame has no postamble in its place", raw)
        if raw[-5:-1] != to_nibbles(sum(body), 4):
            return Damaged("the checksum is wrong", raw)
        if body[:width] != self._scheme.length(len(body)):
            return Damaged("the length is wrong", raw)
        code = body[width + 1 : 2 * width + 1]
        command = code[0] if width == 1 else from_nibbles(code)
        if command is None:
            return Damaged("the command code is not a number", raw)
        data, separator, status = body[2 * width + 1 : -1].partition(bytes([SEPARATOR]))
        if separator and (len(status) < self._scheme.status_length or min(status) < 0x80):
            return Damaged("the status bytes are wrong", raw)
        return Frame(body[width], command, data, status if separator else None, raw)
