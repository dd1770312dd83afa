"""Tremol frames.

message          02 LEN NBL CMD DATA CS CS 0A     a request, or a reply with data
acknowledgement  06 NBL STE STE CS CS 0A
logo             02 39 37 4C BITMAP, or 02 39 37 4D NUMBER BITMAP; no checksum and no end byte
"""

from dataclasses import dataclass
from functools import reduce
from operator import xor

from devices.framing import Byte, Damaged, FramingError, from_nibbles, to_nibbles
from devices.framing.delimited import DelimitedParser

STX, ACK, ETX = 0x02, 0x06, 0x0A
NACK, RETRY = 0x15, 0x0E
POWER_QUERY, STATUS_QUERY = 0x04, 0x09
LOGO_BYTES = 9022
_OFFSET = 0x20
_LOGO_START = b"\x02\x39\x37"
_LOGO_LENGTHS = {_LOGO_START + b"\x4c": 4 + LOGO_BYTES, _LOGO_START + b"\x4d": 5 + LOGO_BYTES}


@dataclass(frozen=True)
class Message:
    number: int
    """NBL as it is on the wire, 20h to 9Fh."""
    command: int
    data: bytes
    raw: bytes


@dataclass(frozen=True)
class Acknowledgement:
    number: int
    printer_error: int
    command_error: int
    """Both errors as they are on the wire: 30h is no error."""
    raw: bytes


def message(number: int, command: int, data: bytes = b"") -> bytes:
    if STX in data or ACK in data or ETX in data:
        raise FramingError("the data holds a framing byte")
    return _seal(STX, bytes([_length(len(data)), number, command]) + data)


def acknowledgement(number: int, printer_error: int = 0x30, command_error: int = 0x30) -> bytes:
    return _seal(ACK, bytes([number, printer_error, command_error]))


def logo(command: int, data: bytes) -> bytes:
    """The unframed form of 4Ch and 4Dh. It parses as a message with the number 37h."""
    raw = _LOGO_START + bytes([command]) + data
    if _LOGO_LENGTHS.get(raw[:4]) != len(raw):
        raise FramingError(f"a logo is a bitmap file of exactly {LOGO_BYTES} bytes")
    return raw


def _length(data_length: int) -> int:
    # Data may be longer than one byte of LEN can count; it then stays at FFh.
    return min(data_length + 3 + _OFFSET, 0xFF)


def _seal(start: int, body: bytes) -> bytes:
    return bytes([start]) + body + to_nibbles(reduce(xor, body), 2) + bytes([ETX])


class TremolParser(DelimitedParser[Message | Acknowledgement]):
    starts = bytes([STX, ACK])
    end = ETX
    longest = 4096

    def feed(self, data: bytes) -> list[Message | Acknowledgement | Byte | Damaged]:
        if _LOGO_START not in self._held[:3] + data:
            return super().feed(data)
        events: list[Message | Acknowledgement | Byte | Damaged] = []
        for index, byte in enumerate(data):
            logo_length = _LOGO_LENGTHS.get(bytes(self._held[:4]))
            if logo_length is None:
                events += super().feed(data[index : index + 1])
                continue
            self._held.append(byte)
            if len(self._held) == logo_length:
                raw = self._release()
                events.append(Message(raw[2], raw[3], raw[4:], raw))
        return events

    def _parse(self, raw: bytes) -> Message | Acknowledgement | Damaged:
        body = raw[1:-3]
        if len(body) < 3:
            return Damaged("the frame is cut short", raw)
        if from_nibbles(raw[-3:-1]) != reduce(xor, body):
            return Damaged("the checksum is wrong", raw)
        if raw[0] == ACK and len(body) == 3:
            return Acknowledgement(body[0], body[1], body[2], raw)
        if raw[0] == STX and body[0] == _length(len(body) - 3):
            return Message(body[1], body[2], body[3:], raw)
        return Damaged("the length is wrong", raw)
