"""A simulated printer's port: TCP on loopback, or a pseudo-terminal."""

import asyncio
import os
import socket
import sys
import time
from abc import ABC, abstractmethod
from collections import deque
from contextlib import suppress
from pathlib import Path

from devices.simulators.wire import Hangup, Output, Wire

_TIOCGEXCL = 0x80045440
"""Asks Linux whether a terminal is exclusive."""


class Port(ABC):
    """Runs on the current event loop."""

    url: str

    def __init__(self, wire: Wire) -> None:
        self.wire = wire
        self._loop = asyncio.get_running_loop()
        self._outputs: deque[Output] = deque()
        self._pause: asyncio.TimerHandle | None = None
        """While this runs, the outputs wait."""
        self._timer: asyncio.TimerHandle | None = None
        self._appear()

    @abstractmethod
    def _appear(self) -> None: ...

    @abstractmethod
    def _disappear(self) -> None: ...

    @abstractmethod
    def _hang_up(self) -> None: ...

    @abstractmethod
    def _send(self, data: bytes) -> None: ...

    def emit(self, outputs: list[Output]) -> None:
        self._outputs.extend(outputs)
        if not self._pause:
            self._send_in_order()
        if self._timer:
            self._timer.cancel()
        if (at := self.wire.next_timer) is not None:
            self._timer = self._loop.call_later(at - time.monotonic(), lambda: self.emit(self.wire.tick()))

    def close(self) -> None:
        for timer in (self._pause, self._timer):
            if timer:
                timer.cancel()
        self._disappear()
        self.wire.simulator.storage.close()

    def _send_in_order(self) -> None:
        self._pause = None
        while self._outputs and not self._pause:
            output = self._outputs.popleft()
            if not isinstance(output, Hangup):
                if output.delay:
                    self._pause = self._loop.call_later(output.delay, self._send_late, output.data)
                else:
                    self._send_or_lose(output.data)
            elif output.absent:
                self._disappear()
                self._pause = self._loop.call_later(output.absent, self._come_back)
            else:
                self._hang_up()

    def _send_late(self, data: bytes) -> None:
        self._send_or_lose(data)
        self._send_in_order()

    def _send_or_lose(self, data: bytes) -> None:
        """A line does not hold bytes back for a host that is gone or does not read."""
        with suppress(OSError):
            self._send(data)

    def _come_back(self) -> None:
        try:
            self._appear()
        except OSError:
            # Another program may have been given the port's number for a connection of its own.
            self._pause = self._loop.call_later(0.1, self._come_back)
        else:
            self._send_in_order()


class TcpPort(Port):
    """Serves one connection at a time. The next waits, unanswered, until that one ends."""

    def __init__(self, wire: Wire, port: int) -> None:
        self._port = port
        self._listener: socket.socket | None = None
        self._client: socket.socket | None = None
        super().__init__(wire)

    def _appear(self) -> None:
        self._listener = socket.create_server(("127.0.0.1", self._port))
        self._listener.setblocking(False)
        self._port = self._listener.getsockname()[1]
        self.url = f"socket://127.0.0.1:{self._port}"
        self._loop.add_reader(self._listener, self._accept, self._listener)

    def _accept(self, listener: socket.socket) -> None:
        with suppress(OSError):
            self._client, _ = listener.accept()
            self._client.setblocking(False)
            self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._loop.remove_reader(listener)
            self._loop.add_reader(self._client, self._receive, self._client)
            self.wire.connected(network=True)

    def _receive(self, client: socket.socket) -> None:
        try:
            data = client.recv(65536)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if data:
            self.emit(self.wire.receive(data))
        else:
            self._hang_up()

    def _hang_up(self) -> None:
        if self._client and self._listener:
            self._loop.remove_reader(self._client)
            self._client.close()
            self._client = None
            self._loop.add_reader(self._listener, self._accept, self._listener)

    def _disappear(self) -> None:
        self._hang_up()
        if self._listener:
            self._loop.remove_reader(self._listener)
            self._listener.close()
            self._listener = None

    def _send(self, data: bytes) -> None:
        if not (client := self._client):
            return
        with suppress(BlockingIOError):
            data = data[client.send(data) :]
        if data:
            # Only now, because a socket with a time-out polls before every call.
            client.settimeout(1.0)
            client.sendall(data)


class PtyPort(Port):
    """The terminal's name changes when it comes back, so `alias` is a link that always leads to it."""

    def __init__(self, wire: Wire, alias: Path) -> None:
        self.alias = alias
        self._ends: tuple[int, int] | None = None
        self._unsent = bytearray()
        super().__init__(wire)
        self._watch = self._loop.call_later(1, self._free_if_abandoned)

    def close(self) -> None:
        self._watch.cancel()
        super().close()

    def _free_if_abandoned(self) -> None:
        """A real port stops being exclusive when its host is killed. A pseudo-terminal does not by itself."""
        import fcntl
        import termios

        self._watch = self._loop.call_later(1, self._free_if_abandoned)
        if not self._ends:
            return
        theirs = self._ends[1]
        with suppress(OSError):
            # Asking first keeps the lock below out of the way of a host that is opening a free port.
            if sys.platform == "linux" and not any(fcntl.ioctl(theirs, _TIOCGEXCL, bytes(4))):
                return
            fcntl.flock(theirs, fcntl.LOCK_EX | fcntl.LOCK_NB)  # It fails while the host lives.
            fcntl.ioctl(theirs, termios.TIOCNXCL)
            fcntl.flock(theirs, fcntl.LOCK_UN)

    def _appear(self) -> None:
        import tty  # not on Windows

        # Our own hold on the host's end keeps the terminal alive between hosts.
        self._ends = ours, theirs = os.openpty()
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        self.url = os.ttyname(theirs)
        self.alias.unlink(missing_ok=True)
        self.alias.symlink_to(self.url)
        self._loop.add_reader(ours, self._receive, ours)
        self.wire.connected(network=False)

    def _receive(self, ours: int) -> None:
        with suppress(BlockingIOError):
            self.emit(self.wire.receive(os.read(ours, 65536)))

    def _hang_up(self) -> None:
        """A serial line has no connection to end: a cut only loses the frame."""

    def _disappear(self) -> None:
        if self._ends:
            self.alias.unlink(missing_ok=True)
            self._loop.remove_reader(self._ends[0])
            self._loop.remove_writer(self._ends[0])
            for end in self._ends:
                os.close(end)
            self._ends = None
            self._unsent.clear()

    def _send(self, data: bytes) -> None:
        self._unsent += data
        self._flush()

    def _flush(self) -> None:
        if self._ends:
            with suppress(BlockingIOError):
                del self._unsent[: os.write(self._ends[0], self._unsent)]
            if self._unsent:
                self._loop.add_writer(self._ends[0], self._flush)
            else:
                self._loop.remove_writer(self._ends[0])
