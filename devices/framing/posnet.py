"""Posnet frames: STX, a command name and fields that each end in TAB, `#`, a CRC, ETX."""

import binascii
import re
from collections.abc import Iterable
from dataclasses import dataclass

from devices.framing import Damaged, FramingError
from devices.framing.delimited import DelimitedParser

STX, ETX = 0x02, 0x03
_CHECKSUM = re.compile(rb"[0-9A-Fa-f]{4}")


@dataclass(frozen=True)
class Frame:
    command: bytes
    fields: tuple[bytes, ...]
    """As they stand between the TABs: `naBread`, `@0042`, `?2005`."""
    raw: bytes


def encode(command: bytes, fields: Iterable[bytes] = ()) -> bytes:
    parts = [command, *fields]
    if any(byte in part for part in parts for byte in b"\x02\x03\t"):
        raise FramingError("a field holds a framing byte")
    return wrap(b"".join(part + b"\t" for part in parts))


def wrap(body: bytes) -> bytes:
    """A frame around a body that is laid out already."""
    return b"\x02%s#%04X\x03" % (body, binascii.crc_hqx(body, 0))


class PosnetParser(DelimitedParser[Frame]):
    starts = bytes([STX])
    end = ETX
    longest = 4096

    def _parse(self, raw: bytes) -> Frame | Damaged:
        # Values may contain `#`, so only the last one opens the checksum.
        body, mark, checksum = raw[1:-1].rpartition(b"#")
        if not mark:
            return Damaged("the frame has no checksum", raw)
        if not _CHECKSUM.fullmatch(checksum):
            return Damaged("the checksum is not four hexadecimal digits", raw)
        if int(checksum, 16) != binascii.crc_hqx(body, 0):
            return Damaged("the checksum is wrong", raw)
        command, *fields = body.removesuffix(b"\t").split(b"\t")
        return Frame(command, tuple(fields), raw)
