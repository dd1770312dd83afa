"""Stands between a host and a simulated printer, and injects faults. It does no I/O."""

import random
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from devices.framing import Byte, Event
from devices.simulators.core import Refusal
from devices.simulators.faults import CONDITIONS, ON_A_FRAME, Fault, Kind
from devices.simulators.simulator import Simulator

_BUSY_INTERVAL = 0.06
_OUTAGE = 3.0
_FRAME_GAP = 0.4


@dataclass(frozen=True)
class Send:
    data: bytes
    delay: float = 0.0
    """After the output before it."""


@dataclass(frozen=True)
class Hangup:
    absent: float = 0.0
    """For how many seconds the port itself is gone."""


Output = Send | Hangup


class Wire:
    def __init__(
        self,
        simulator: Simulator,
        *,
        clock: Callable[[], float] = time.monotonic,
        baud: int | None = None,
        delay: float = 0.0,
        z_delay: float = 0.0,
    ) -> None:
        self.simulator = self._attached = simulator
        self.requests = 0
        self.pending: list[tuple[int, Fault]] = []
        """Faults that wait for a request, with its running number."""
        self.struck = Counter[Kind]()
        """Faults that have happened, which one that was cleared or refused first has not."""
        self._clock, self._baud, self._delay, self._z_delay = clock, baud, delay, z_delay
        self._parser = simulator.parser()
        self._ends_at: dict[Kind, float] = {}
        self._dead_until = self._last_input = 0.0
        self._network = False
        self._random = random.Random(0)

    def connected(self, *, network: bool) -> None:
        self._network = network
        self._parser = self._attached.parser()
        self._attached.connected(network=network)

    def inject(self, fault: Fault) -> list[Output]:
        if fault.frame is None and fault.kind not in ON_A_FRAME:
            return self._strike(fault)
        self.pending.append((self.requests + (fault.frame or 1), fault))
        return []

    def clear(self, kind: Kind | None = None) -> list[Output]:
        """Ends one kind of fault, or all."""
        self.pending = [each for each in self.pending if kind not in (None, each[1].kind)]
        return self._end(kind)

    def _end(self, kind: Kind | None) -> list[Output]:
        self._ends_at = {each: at for each, at in self._ends_at.items() if kind not in (None, each)}
        simulator = self.simulator
        simulator.core.state.conditions -= {each.value for each in CONDITIONS if kind in (None, each)}
        if kind in (None, Kind.OPEN_RECEIPT) and self._keypad_receipt_is_open():
            simulator.keypad_close()
        outputs = self._attach(simulator) if kind in (None, Kind.OTHER_DEVICE) else []
        released = simulator.release()
        simulator.storage.save()
        return [*outputs, Send(released)] if released else outputs

    @property
    def next_timer(self) -> float | None:
        return min(self._ends_at.values()) if self._ends_at else None

    def tick(self) -> list[Output]:
        """Ends the faults whose time is up."""
        now = self._clock()
        due = [kind for kind, at in self._ends_at.items() if at <= now]
        return [output for kind in due for output in self._end(kind)]

    def receive(self, data: bytes) -> list[Output]:
        outputs, now = self.tick() if self._ends_at else [], self._clock()
        if now - self._last_input > _FRAME_GAP:
            self._parser = self._attached.parser()
        self._last_input = now
        for event in self._parser.feed(data):
            if self._clock() >= self._dead_until:
                outputs += self._request(event)
        self.simulator.storage.save()
        return outputs

    def _request(self, event: Event) -> list[Output]:
        if isinstance(event, Byte):
            answer = self._attached.answer(event)
            return [Send(answer)] if answer else []
        self.requests += 1
        if not self.pending:
            return self._answer(event, None)
        due = [fault for number, fault in self.pending if number <= self.requests]
        self.pending = [each for each in self.pending if each[0] > self.requests]
        outputs = [output for fault in due if fault.kind not in ON_A_FRAME for output in self._strike(fault)]
        if self._clock() < self._dead_until:
            return outputs
        # A request takes one fault of the line. Any others wait for the next.
        on_line = [fault for fault in due if fault.kind in ON_A_FRAME]
        self.pending[:0] = [(self.requests + 1, fault) for fault in on_line[1:]]
        return outputs + self._answer(event, on_line[0] if on_line else None)

    def _answer(self, event: Event, fault: Fault | None) -> list[Output]:
        kind, seconds = (fault.kind, fault.seconds) if fault else (None, None)
        if kind:
            self.struck[kind] += 1
        if kind in (Kind.REQUEST_LOST, Kind.CUT):
            return [Hangup()] if kind is Kind.CUT else []
        events = (
            self._attached.parser().feed(self._damage(event.raw)) if kind is Kind.REQUEST_DAMAGED else [event]
        )
        z_number = self._attached.core.z_number
        reply = b"".join(map(self._attached.answer, events))
        delay = self._delay if self._attached.core.z_number == z_number else max(self._delay, self._z_delay)
        transit = 10 * (len(event.raw) + len(reply)) / self._baud if self._baud else 0.0
        match kind:
            case None:
                pass
            case Kind.REPLY_LOST:
                return []
            case Kind.CUT_AFTER:
                return [Hangup()]
            case Kind.POWER_CUT_AFTER:
                return self._cut_power(seconds)
            case Kind.REPLY_LATE:
                return [Send(reply, seconds or 1.5)]
            case Kind.BUSY:
                return self._after_working(seconds or _OUTAGE, reply, transit)
            case Kind.REPLY_DAMAGED:
                reply = self._damage(reply)
            case Kind.REPLY_DOUBLED:
                reply *= 2
            case Kind.ECHO:
                reply = event.raw + reply
            case Kind.NOISE:
                reply = self._random.randbytes(40) + reply
        return self._after_working(delay, reply, transit)

    def _after_working(self, seconds: float, reply: bytes, transit: float) -> list[Output]:
        if not self._attached.busy_signal:
            return [Send(reply, seconds + transit)]
        signals, rest = divmod(seconds, _BUSY_INTERVAL)
        return [
            *[Send(self._attached.busy_signal, _BUSY_INTERVAL)] * int(signals),
            Send(reply, rest + transit),
        ]

    def _damage(self, frame: bytes) -> bytes:
        if not frame:
            return frame
        damaged = bytearray(frame)
        damaged[self._random.randrange(len(frame))] ^= 1 << self._random.randrange(8)
        return bytes(damaged)

    def _strike(self, fault: Fault) -> list[Output]:
        simulator, outputs = self.simulator, list[Output]()
        self.struck[fault.kind] += 1
        try:
            match fault.kind:
                case Kind.VANISH:
                    self._dead_until = self._clock() + (fault.seconds or _OUTAGE)
                    return [Hangup(fault.seconds or _OUTAGE)]
                case Kind.POWER_CUT:
                    return self._cut_power(fault.seconds)
                case Kind.CLOCK_SHIFT:
                    simulator.core.state.clock_offset += fault.seconds or 0
                case Kind.KEYPAD_Z:
                    simulator.keypad_z_report()
                case Kind.KEYPAD_SALE:
                    simulator.keypad_open(fault.cents)
                    simulator.keypad_close()
                case Kind.OPEN_RECEIPT:
                    simulator.keypad_open(fault.cents)
                case Kind.OTHER_DEVICE:
                    outputs = self._attach(
                        type(simulator)(serial_digits=simulator.core.state.serial_digits ^ 1)
                    )
                case _:
                    simulator.core.state.conditions.add(fault.kind.value)
        except Refusal:
            # A person at the keypad meets the same refusals as a host, and then nothing happens.
            self.struck[fault.kind] -= 1
        self._ends_at.pop(fault.kind, None)
        if fault.seconds and fault.kind in {*CONDITIONS, Kind.OPEN_RECEIPT, Kind.OTHER_DEVICE}:
            self._ends_at[fault.kind] = self._clock() + fault.seconds
        simulator.storage.save()
        return outputs

    def _keypad_receipt_is_open(self) -> bool:
        receipt = self.simulator.core.state.open
        return receipt is not None and [sale.name for sale in receipt.sales] == ["KEYPAD SALE"]

    def _cut_power(self, seconds: float | None) -> list[Output]:
        self._attached.power_on()
        return self._go_dead(seconds or _OUTAGE)

    def _attach(self, simulator: Simulator) -> list[Output]:
        """Moves the cable, which takes a person a moment."""
        if simulator is self._attached:
            return []
        self._attached = simulator
        return self._go_dead(_OUTAGE)

    def _go_dead(self, seconds: float) -> list[Output]:
        self._dead_until = self._clock() + seconds
        self.connected(network=self._network)
        return [Hangup()] if self._network else []
