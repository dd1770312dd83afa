"""A simulated printer in this process, on a clock that moves only when someone waits.

A time-out costs no real time here, which is what makes a fault at every frame affordable.
"""

import time
from collections import deque
from collections.abc import Callable
from pathlib import Path

from devices.errors import Code, NoAnswer
from devices.links import Link
from devices.simulators.faults import Fault, Kind
from devices.simulators.simulator import Simulator
from devices.simulators.wire import Hangup, Output, Wire


class Bench:
    def __init__(
        self,
        family: type[Simulator],
        *,
        network: bool = False,
        start: float | None = None,
        directory: Path | None = None,
    ) -> None:
        self.time = time.time() if start is None else start
        self.network = network
        self.simulator = family(directory, clock=self.now)
        self.wire = Wire(self.simulator, clock=self.now)
        self.written: list[bytes] = []
        self.on_write: Callable[[bool], None] | None = None
        """Called with False before each write and with True after it, so that a test can crash there."""
        self._link: BenchLink | None = None
        self._absent_until = 0.0
        self._coming: deque[tuple[float, bytes]] = deque()
        self.wire.connected(network=network)

    def now(self) -> float:
        return self.time

    def open(self) -> Link:
        """A new link. The one before it dies, as it would with its process."""
        if self.time < self._absent_until:
            raise NoAnswer(Code.OFFLINE, "the port is gone")
        self._link = BenchLink(self)
        # A serial line still delivers what the printer sends later; a new connection does not.
        self._coming = deque(each for each in self._coming if each[0] > self.time and not self.network)
        if self.network:
            self.wire.connected(network=True)
        return self._link

    def inject(self, fault: Fault) -> None:
        self._queue(self.wire.inject(fault))

    def clear(self, kind: Kind | None = None) -> None:
        self._queue(self.wire.clear(kind))

    def wait(self, seconds: float) -> None:
        end = self.time + seconds
        while (timer := self.wire.next_timer) is not None and timer <= end:
            self.time = max(self.time, timer)
            self._queue(self.wire.tick())
        self.time = end

    def write(self, link: Link, data: bytes) -> None:
        self._require(link)
        if self.on_write:
            self.on_write(False)
        self.written.append(data)
        self._queue(self.wire.receive(data))
        if self.on_write:
            self.on_write(True)

    def read(self, link: Link, timeout: float) -> bytes:
        end = self.time + timeout
        while True:
            self._require(link)
            if self._coming and self._coming[0][0] <= self.time:
                at, data = self._coming.popleft()
                # Real replies arrive in pieces.
                piece = 1 + (len(data) + len(self.written)) % 61
                if data[piece:]:
                    self._coming.appendleft((at, data[piece:]))
                return data[:piece]
            if self.time >= end:
                return b""
            arrival = self._coming[0][0] if self._coming else end
            self.time = max(self.time, min(end, arrival, self.wire.next_timer or end))
            self._queue(self.wire.tick())

    def _require(self, link: Link) -> None:
        if link is not self._link:
            raise ConnectionResetError("the line was cut")

    def _queue(self, outputs: list[Output]) -> None:
        at = max(self.time, self._coming[-1][0]) if self._coming else self.time
        for output in outputs:
            if isinstance(output, Hangup):
                self._link, self._absent_until = None, self.time + output.absent
                self._coming.clear()
                continue
            at += output.delay
            if output.data:
                self._coming.append((at, output.data))


class BenchLink(Link):
    def __init__(self, bench: Bench) -> None:
        self._bench, self._closed = bench, False
        self.network = bench.network

    def now(self) -> float:
        return self._bench.time

    def _write(self, data: bytes) -> None:
        if self._closed:
            raise OSError("the link is closed")
        self._bench.write(self, data)

    def _read(self, timeout: float) -> bytes:
        return self._bench.read(self, timeout)

    def close(self) -> None:
        self._closed = True
