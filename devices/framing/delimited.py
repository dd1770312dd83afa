"""Cuts a byte stream at the start and end bytes of frames."""

import re
from abc import ABC, abstractmethod
from functools import cache
from typing import Generic, TypeVar

from devices.framing import Byte, Damaged

FrameT = TypeVar("FrameT")


@cache
def _any_of(delimiters: bytes) -> re.Pattern[bytes]:
    return re.compile(b"[%s]" % re.escape(delimiters))


class DelimitedParser(ABC, Generic[FrameT]):
    """For schemes whose start and end bytes never occur inside a frame."""

    starts: bytes
    end: int
    longest: int

    def __init__(self) -> None:
        self._held = bytearray()
        self._delimiter = _any_of(self.starts + bytes([self.end]))

    @abstractmethod
    def _parse(self, raw: bytes) -> FrameT | Damaged: ...

    def feed(self, data: bytes) -> list[FrameT | Byte | Damaged]:
        if not self._held and self._is_one_frame(data):
            return [self._parse(bytes(data))]
        events: list[FrameT | Byte | Damaged] = []
        at = 0
        while at < len(data):
            if self._held:
                # What lies before the next delimiter, and within the longest frame, is taken in one piece.
                found = self._delimiter.search(data, at)
                stop = min(found.start() if found else len(data) - 1, at + self.longest - len(self._held) - 1)
                self._held += data[at:stop]
                at = stop
            byte = data[at]
            at += 1
            if byte in self.starts:
                if self._held:
                    events.append(Damaged("the frame is cut short", self._release()))
                self._held.append(byte)
            elif not self._held:
                events.append(Byte(byte))
            else:
                self._held.append(byte)
                if byte == self.end:
                    events.append(self._parse(self._release()))
                elif len(self._held) >= self.longest:
                    events.append(Damaged("the frame has no end", self._release()))
        return events

    def _is_one_frame(self, data: bytes) -> bool:
        """As nearly every read is."""
        return (
            2 <= len(data) <= self.longest
            and data[0] in self.starts
            and data[-1] == self.end
            and not self._delimiter.search(data, 1, len(data) - 1)
        )

    def _release(self) -> bytes:
        raw = bytes(self._held)
        self._held.clear()
        return raw
