"""Cuts a byte stream at the start and end bytes of frames."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from devices.framing import Byte, Damaged

FrameT = TypeVar("FrameT")


class DelimitedParser(ABC, Generic[FrameT]):
    """For schemes whose start and end bytes never occur inside a frame."""

    starts: bytes
    end: int
    longest: int

    def __init__(self) -> None:
        self._held = bytearray()

    @abstractmethod
    def _parse(self, raw: bytes) -> FrameT | Damaged: ...

    def feed(self, data: bytes) -> list[FrameT | Byte | Damaged]:
        events: list[FrameT | Byte | Damaged] = []
        for byte in data:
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

    def _release(self) -> bytes:
        raw = bytes(self._held)
        self._held.clear()
        return raw
