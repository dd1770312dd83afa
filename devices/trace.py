"""The record of what went over a link. Drivers blank passwords before a frame gets here."""

from collections import deque
from dataclasses import dataclass
from time import time
from typing import Literal

BLANK = "****"


@dataclass(frozen=True)
class Entry:
    at: float
    direction: Literal["sent", "received", "note"]
    command: str
    text: str
    frame: str
    """In hexadecimal. A frame that held a password is rebuilt without it, checksum included."""


class Trace:
    """Keeps the newest entries."""

    def __init__(self, length: int = 4000) -> None:
        self._entries: deque[Entry] = deque(maxlen=length)

    def sent(self, command: str, text: str, frame: bytes) -> None:
        self._entries.append(Entry(time(), "sent", command, text, frame.hex()))

    def received(self, command: str, text: str, frame: bytes) -> None:
        self._entries.append(Entry(time(), "received", command, text, frame.hex()))

    def note(self, text: str) -> None:
        """For silence, and for bytes that are not a reply: an echo or a damaged frame may hold a password."""
        self._entries.append(Entry(time(), "note", "", text, ""))

    def take(self) -> list[Entry]:
        entries = list(self._entries)
        self._entries.clear()
        return entries
