"""A short turn on a printer's link, which ends as soon as a receipt wants it."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any, Literal, TypedDict, cast

from django.db import transaction

from devices.errors import Code, DeviceError, NoAnswer, Refused
from devices.readings import Condition
from fiscal.db import reading
from fiscal.db.connections import give_back
from fiscal.jobs.operation import Outcome, Run
from fiscal.models import Lane
from fiscal.sync.pacing import PACER

SECONDS = 0.75
"""With the broker down nothing announces a receipt at once, so this alone keeps its wait under a second."""
LONGEST_SECONDS = 6.0
"""Of work in a slice that goes on because no job waits for it. Then its progress is saved."""
_UNFINISHED = f"""
    SELECT id FROM fiscal_job
    WHERE finished_at IS NULL AND printer_id = %s AND (lane <> {Lane.BACKGROUND:d} OR id = %s) LIMIT 2
"""
_TRACE_HEAD, _TRACE_TAIL = 100, 100
_OF_THE_PRINTER = frozenset({Code.LOCKED, Code.MEMORY_FAULT, Code.DEVICE_FAULT})


Count = Literal["total", "done", "sent", "deleted", "held", "blocked", "found", "restarts"]


class SliceNotes(TypedDict, total=False):
    """How far a job that runs in slices has come. The keys are stored, so none is ever renamed."""

    total: int
    done: int
    past: int
    """The last PLU number that is dealt with."""

    # A sync.
    cued: int
    """The printer's count of cues when the sync began."""
    after_z: bool
    offered: list[Any]
    items_sent: bool
    removed: bool
    round: Literal["first of two", "second"]
    batch: int
    sent: int
    deleted: int
    held: int
    """How many PLUs the printer holds."""
    full: bool
    made_room: bool

    # An audit.
    settings: list[Any]
    """The part and number of each setting that is still to be read."""
    listing: bool
    restarts: int
    unlisted: list[int]
    found: int
    findings: list[dict[str, Any]]

    # A check of names before a VAT change.
    names: list[Any]
    blocked: int


def stops_everything(error: DeviceError) -> bool:
    """Otherwise the error is about one item, and the rest can go on."""
    return isinstance(error, NoAnswer) or error.code.clears or error.code in _OF_THE_PRINTER


class Slice:
    def __init__(self, run: Run) -> None:
        self.run, self.printer, self.notes = run, run.job.printer, cast(SliceNotes, run.job.notes)
        self.driver = run.driver
        began = self.driver.link.now()
        self._ends, self._latest = began + SECONDS, began + LONGEST_SECONDS
        self._writes: list[Callable[[], object]] = []
        self._seen_idle = False
        self._worked = time.thread_time()
        # The engine rewrites the whole trace after each slice.
        run.job.trace = run.job.trace[:_TRACE_HEAD] + run.job.trace[_TRACE_HEAD:][-_TRACE_TAIL:]

    @property
    def over(self) -> bool:
        return self.run.wanted() or self.driver.link.now() >= self._ends

    def _goes_on(self) -> bool:
        """The opposite of `over`, but a slice whose time is up gets more while no job waits for it.

        To ask the database is far less work than ending one slice and starting another.
        """
        now = self.driver.link.now()
        if self._ends <= now < self._latest and self._is_alone():
            self._ends = min(now + SECONDS, self._latest)
        return not self.run.wanted() and now < self._ends

    def book(self, work: float) -> bool:
        """Waits for a turn at this many processor seconds. False if the slice should end instead."""
        going = self._pace(work)
        self._worked += work
        return going

    def _pace(self, work: float) -> bool:
        began, latest = self.driver.link.now(), self._latest
        # To wait is no work, and leaves no progress to save.
        self._latest = float("inf")
        try:
            return PACER.wait(work, self._waits_on)
        finally:
            self._latest = latest + self.driver.link.now() - began
            self._worked = time.thread_time()

    def after_item(self) -> bool:
        """Whether another item may follow the one that has just been dealt with."""
        return self._goes_on() and self._pace(max(time.thread_time() - self._worked, 0))

    def _waits_on(self) -> bool:
        going = self._goes_on()
        give_back()
        return going

    def _is_alone(self) -> bool:
        """False too once the job has been cancelled."""
        job = self.run.job.pk
        return reading.rows(_UNFINISHED, self.printer.pk, job) == [(job,)]

    def require_idle(self) -> None:
        """With a receipt open at the keypad, some printers refuse each item as if it were at fault."""
        if not self._seen_idle:
            if self.driver.status().conditions & {Condition.RECEIPT_OPEN, Condition.SLIP_OPEN}:
                raise Refused(Code.DOCUMENT_OPEN, "a document is open")
            self._seen_idle = True

    def count(self, what: Count, more: int = 1) -> None:
        self.notes[what] = self.notes.get(what, 0) + more

    def counts(self, *which: Count) -> dict[str, int]:
        return {what: self.notes.get(what, 0) for what in which}

    def keep(self, write: Callable[..., object], *args: object, **kwargs: object) -> None:
        """The write happens with the next commit, which needs a valid lease."""
        self._writes.append(partial(write, *args, **kwargs))

    def commit(self, *, in_flight: bool | None = None) -> None:
        if self._writes or in_flight is not None:
            with transaction.atomic():
                self.run.save(in_flight=in_flight)
                self._write()

    def take(self, work: Callable[[], bool], report: Callable[[bool], object]) -> Outcome:
        """`work` says whether the job is done. What it has learned is kept even if the printer then fails."""
        try:
            done = work()
        except DeviceError:
            self.commit()
            raise
        return Outcome(result=report(done), store=self._write, more=not done)

    def _write(self) -> None:
        writes, self._writes = self._writes, []
        for write in writes:
            write()
