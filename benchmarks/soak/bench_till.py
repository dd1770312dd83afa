"""A till in this process, on its simulator's clock. Each job meets several faults."""

from abc import abstractmethod
from collections import Counter
from itertools import count

from benchmarks.soak.faults import AT_THE_KEYPAD, COMMON, RARE
from benchmarks.soak.till import Till, is_ours
from devices.conformance.base import MORNING
from devices.conformance.runner import Crash
from devices.registry import get_driver, get_simulator
from devices.simulators.bench import Bench
from devices.simulators.faults import Fault, Kind
from tests.support.families import COUNTRIES, FAMILIES

_TRIES = 200
_THRICE_JOBS, _RARE_JOBS, _DYING_JOBS, _KEYPAD_PAUSES = 0.5, 0.25, 0.25, 0.02


class BenchPrinter:
    """The families in turn, each on a serial line and on a network in turn."""

    def __init__(self, number):
        self.driver = FAMILIES[number % len(FAMILIES)]
        self.code, self.rates = f"{self.driver}-{number}", COUNTRIES[get_driver(self.driver).country].rates
        self._devices = devices = []

        class Listed(get_simulator(self.driver)):
            """The fault `other_device` makes a simulator of the same class, and keeps it to itself."""

            def load(self):
                super().load()
                devices.append(self)

        self.bench = Bench(Listed, network=number % 2 == 1, start=MORNING)

    def tape(self):
        return self.bench.simulator.tape()

    def strays(self):
        """The documents that went to another device on the link."""
        tapes = (entry for device in self._devices[1:] for entry in device.tape())
        return [entry for entry in tapes if is_ours(entry) or entry["kind"] == "z_report"]

    def inject(self, kind, frame=None, seconds=None):
        self.bench.inject(Fault(kind, frame, seconds))

    def clear(self):
        self.bench.clear()


class BenchTill(Till):
    def __init__(self, number, seed):
        printer = BenchPrinter(number)
        super().__init__(printer, printer.bench.wire, printer.driver, seed)
        self.bench, self.deaths = printer.bench, 0
        self.blows = Counter()
        """Jobs, by how many common faults struck them."""

    @abstractmethod
    def _submit(self, work): ...

    @abstractmethod
    def _try(self, work):
        """One try, after its pause. Keeps `work.job` up to date."""

    @abstractmethod
    def _restart(self):
        """A new worker takes over, with nothing but what was committed."""

    def _arm(self, work):
        """Aims at the frames that the job takes on any family, and at the recovery from the first fault."""
        chance = self._random
        frames = len(work.body.get("lines", ())) + len(work.body.get("payments", ())) + 3
        frames += {"receipts": 2, "invoices": 2, "refunds": 4}.get(work.route, 0)
        first = chance.randint(1, frames)
        self._deal(chance.choice(COMMON), first)
        self._deal(chance.choice(COMMON), chance.randint(1, frames))
        if chance.random() < _THRICE_JOBS:
            self._deal(chance.choice(COMMON), first + chance.randint(1, 6))
        if chance.random() < _RARE_JOBS:
            self._deal(chance.choice(RARE), chance.randint(1, frames))
        # A worker dies just before or just after one of its writes.
        moments, fatal = count(1), chance.randint(1, 2 * frames + 10)

        def on_write(_):
            if next(moments) == fatal:
                raise Crash

        self.bench.on_write = on_write if chance.random() < _DYING_JOBS else None

    def _see_through(self, work):
        # The printer's own Z-report, in the middle of ours, is rightly taken for ours.
        keypad = [kind for kind in AT_THE_KEYPAD if work.total or kind is not Kind.KEYPAD_Z]
        before = self._blows()
        self._submit(work)
        for _ in range(_TRIES):
            try:
                self._try(work)
            except Crash:
                self.deaths += 1
                self._restart()
            if work.job["state"] == "needs_review":
                self.bench.on_write = None
                self._review(work)
            if work.job["state"] in ("succeeded", "failed"):
                self.blows[self._blows() - before] += 1
                self.wire.pending.clear()
                return True
            if self._random.random() < _KEYPAD_PAUSES:
                self._use_keypad(keypad)
                work.meddled = True
        return False

    def _blows(self):
        return sum(self.wire.struck[kind] for kind in COMMON)

    def add_to(self, tally):
        tally.audit(self)
        for entry in self.printer.strays():
            tally.breach("duplicates", self.driver, f"another device than {self.printer.code} has {entry}")
        tally.counts["deaths"][self.driver] += self.deaths
        tally.counts["blows"].update(self.blows)
