"""A link carries bytes to and from one printer."""

import select
import time
from abc import ABC, abstractmethod
from collections.abc import Callable

from devices.errors import Code, NoAnswer


class Link(ABC):
    """A failure of any kind is raised as NoAnswer."""

    network = False
    """True where the other end is the printer's own network port, not a serial line."""
    baud: int | None = None
    guard: Callable[[], None] | None = None
    """Called before each write. It raises if the owner may no longer send."""

    def write(self, data: bytes) -> None:
        if self.guard is not None:
            self.guard()
        try:
            self._write(data)
        except OSError as error:
            raise lost(error) from error

    def read(self, timeout: float) -> bytes:
        """Whatever has arrived, as soon as anything has; empty after `timeout` seconds of silence."""
        try:
            return self._read(max(timeout, 0.0))
        except OSError as error:
            raise lost(error) from error

    def now(self) -> float:
        """The clock for every deadline on this link, so that a test can replace it."""
        return time.monotonic()

    def transit(self, length: int) -> float:
        """Seconds that this many bytes spend on the wire."""
        return 10 * length / self.baud if self.baud else 0.0

    @abstractmethod
    def _write(self, data: bytes) -> None: ...

    @abstractmethod
    def _read(self, timeout: float) -> bytes: ...

    @abstractmethod
    def close(self) -> None: ...


def lost(error: OSError) -> NoAnswer:
    return NoAnswer(Code.OFFLINE, f"the link failed ({error.strerror or error})")


def readable(descriptor: int, timeout: float) -> bool:
    return _wait(descriptor, timeout, to_write=False)


def writable(descriptor: int, timeout: float) -> bool:
    return _wait(descriptor, timeout, to_write=True)


def _wait(descriptor: int, timeout: float, *, to_write: bool) -> bool:
    if descriptor < 0:
        raise OSError("it is closed")
    timeout = max(timeout, 0.0)
    if not hasattr(select, "poll"):  # Windows
        wanted = ([], [descriptor]) if to_write else ([descriptor], [])
        return any(select.select(*wanted, [], timeout))
    # select() cannot take the descriptors above 1023 that a worker with hundreds of links has.
    waiting = select.poll()
    waiting.register(descriptor, select.POLLOUT if to_write else select.POLLIN)
    return bool(waiting.poll(1000 * timeout))
