"""A Posnet driver on its simulator, with the frames that pass between them."""

from collections.abc import Callable
from decimal import Decimal as D
from typing import Any

from devices.conformance.runner import Crash
from devices.driver import Driver
from devices.drivers.posnet import PosnetDriver
from devices.receipt import Line
from devices.registry import connect
from devices.simulators.bench import Bench
from devices.simulators.faults import Fault, Kind
from devices.simulators.posnet import PosnetSimulator

TEA = Line("Tea", D("10.00"), "23")


class PosnetBench(Bench):
    def __init__(self, start: float | None = None) -> None:
        super().__init__(PosnetSimulator, start=start)
        self._traps: list[tuple[bytes, Callable[[], object]]] = []

    def connect(self, **options: Any) -> Driver:
        return connect(PosnetDriver, self.open(), **options)

    def write(self, link, data) -> None:
        if self._traps and data[1:].startswith(self._traps[0][0]):
            self._traps.pop(0)[1]()
        super().write(link, data)

    def before(self, command: bytes, action: Callable[[], object]) -> None:
        """Runs the action when a frame that starts like this is about to go out. Traps spring in order."""
        self._traps.append((command, action))

    def strike(self, command: bytes, kind: Kind) -> None:
        self.before(command, lambda: self.inject(Fault(kind)))

    def crash(self, command: bytes, *, sent: bool) -> None:
        def die(written: bool) -> None:
            if written == sent:
                self.on_write = None
                raise Crash

        self.before(command, lambda: setattr(self, "on_write", die))

    def requests(self, start: int = 0) -> list[bytes]:
        """The frames' bodies, without their tokens."""
        return [frame[1:].rpartition(b"\t@")[0] for frame in self.written[start:]]

    def count(self, command: bytes) -> int:
        return sum(request.split(b"\t")[0] == command for request in self.requests())

    def kinds(self) -> list[str]:
        return [entry["kind"] for entry in self.simulator.tape()]

    @property
    def paper(self) -> str:
        return self.simulator.tape()[-1]["text"]
