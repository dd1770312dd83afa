"""The jobs that close a day, and those that read back what the printer remembers."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date, timedelta
from typing import Any, Literal

from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from devices import issuing
from devices.capabilities import Capability
from devices.driver import Driver
from devices.errors import Code, InvalidRequest, Refused
from devices.issuing import Issued, Kind
from devices.issuing.preflight import look
from devices.readings import Condition, Snapshot, without_zeros
from devices.script import Purpose, Verdict
from fiscal.closing import records
from fiscal.closing.days import open_sales
from fiscal.closing.scheduler import why_not_close
from fiscal.closing.timetable import grace, schedule_of
from fiscal.db.ids import FIRST_NODE_ID, range_of
from fiscal.db.jsonable import to_jsonable
from fiscal.jobs.notes import notes_of
from fiscal.jobs.operation import Accepted, Operation, Outcome, Run, checkpoint_of
from fiscal.journal.chain import Entry
from fiscal.journal.drawer import carried_forward
from fiscal.journal.entries import report_entry
from fiscal.models import ArchivedJournal, Job, Lane, Printer, Result
from fiscal.operations.printouts import checked_range
from fiscal.stores.ownership import is_node

MOST_JOURNAL_DAYS = 366
_RECORDS_A_SLICE = 50
_ON_TIME = timedelta(minutes=1)


class ZReport(Operation):
    """`business_day` is the latest day that it may belong to. A `scheduled` one prints only if it has to.

    With `once`, it prints nothing if the day is closed while it waits and nothing is sold after that.
    """

    kind = "z_report"
    title = _("Z-report")
    needs_key = True
    clears = frozenset({Code.DAY_OVERDUE})

    def accept(self, printer: Printer, asked: Mapping[str, Any]) -> Accepted:
        request = {"business_day": asked.get("business_day"), "scheduled": bool(asked.get("scheduled"))}
        if asked.get("once"):
            own = printer.closures.all() if is_node() else printer.closures.filter(pk__lt=FIRST_NODE_ID)
            request["after_closure"] = own.aggregate(last=Max("id"))["last"] or 0
        return Accepted(request)

    def run(self, run: Run) -> Outcome:
        job, scheduled = run.job, run.job.request.get("scheduled")
        if not job.in_flight:
            shown = look(run.driver, Purpose.SALE)
            # Some printers tell only their newest record, which ours is about to replace.
            records.notice(job.printer, run.driver, shown)
            if scheduled and (reason := self._needless(job, shown)):
                return self._skip(job, reason)
            if _closed_meanwhile(job, shown):
                return self._skip(job, "already_closed")
        try:
            return Outcome(self._entry(job, issuing.issue_z_report(run.driver, run.ledger)))
        except Refused as refusal:
            if scheduled and refusal.code is Code.NOTHING_TO_CLOSE:
                return self._skip(job, "no_sales")
            raise

    def as_printed(self, job: Job, number: int | None) -> Entry:
        checkpoint = checkpoint_of(job)
        return self._entry(job, issuing.day_as_issued(Kind.Z_REPORT, checkpoint.before, checkpoint.groups))

    def verdict(self, job: Job, driver: Driver) -> Verdict:
        return issuing.z_report_verdict(checkpoint_of(job).before, driver.snapshot(Purpose.SALE))

    def _needless(self, job: Job, shown: Snapshot) -> str:
        printer, day = job.printer, self._day(job)
        if day is None or Condition.DAY_OVERDUE in shown.conditions:
            return ""
        if _in_use(printer, shown):
            return "already_closed" if _overtaken(job, day) else ""
        return why_not_close(printer, schedule_of(printer), day)

    def _skip(self, job: Job, reason: str) -> Outcome:
        waiting = job.due_closures.filter(settled_at=None)
        return Outcome(result={"skipped": reason}, store=lambda: waiting.update(settled_at=timezone.now()))

    def _entry(self, job: Job, issued: Issued) -> Entry:
        entry = report_entry(job, issued, self._day(job))
        entry.document.details |= carried_forward(job.printer)
        return entry

    def _day(self, job: Job) -> date | None:
        """A job that has waited for days stands for the last of them."""
        asked = job.request.get("business_day")
        return asked and (
            job.due_closures.aggregate(day=Max("business_day"))["day"] or date.fromisoformat(asked)
        )


def waiting_z_report(printer: Printer) -> Job | None:
    return printer.jobs.unfinished().brief().filter(kind=ZReport.kind).order_by("id").first()


def _in_use(printer: Printer, shown: Snapshot) -> bool:
    return bool(without_zeros(shown.gross)) or open_sales().filter(printer=printer).exists()


def _closed_meanwhile(job: Job, shown: Snapshot) -> bool:
    after = job.request.get("after_closure")
    if after is None or Condition.DAY_OVERDUE in shown.conditions or _in_use(job.printer, shown):
        return False
    later = job.printer.closures.filter(pk__gt=after, pk__lt=range_of(job.pk).stop)
    return later.exclude(result=Result.HISTORY).exists()


def _overtaken(job: Job, day: date) -> bool:
    """Whether someone closed `day` while this job waited, so that the open sales are a later closure's."""
    printer, now = job.printer, timezone.now()
    due_at = job.due_closures.aggregate(at=Max("due_at"))["at"]
    # A record with no time of its own gets the time at which it was read, which proves nothing this soon.
    if due_at is None or now < due_at + _ON_TIME:
        return False
    if open_sales().filter(printer=printer, issued_at__lte=due_at).exists():
        return False
    closures = printer.closures.exclude(result=Result.HISTORY)
    if closures.filter(closed_at__gte=due_at).exists():
        return True
    next_day = now > due_at + grace() and printer.store.business_day(now) > day
    return next_day and closures.filter(last_day__gte=day, business_day__gte=day).exists()


class LoadHistory(Operation):
    """Reads every Z record from `first` up that is not known yet: those from before Tillhouse, and gaps."""

    kind = "load_history"
    title = _("Load past Z-reports")
    lane = Lane.BACKGROUND
    needs = records.READABLE

    def accept(self, printer: Printer, asked: Mapping[str, Any]) -> Accepted:
        return Accepted({"first": asked.get("first", 1)})

    def run(self, run: Run) -> Outcome:
        printer, driver, notes = run.job.printer, run.driver, notes_of(run.job)
        shown = look(driver, Purpose.SALE)
        records.notice(printer, driver, shown)
        oldest = 1 if Capability.Z_RECORDS in driver.capabilities else max(shown.z_number, 1)
        first = max(oldest, notes.get("next", run.job.request["first"]))
        closures = printer.closures.filter(run=printer.device.run).exclude(result=Result.GAP)
        left = sorted(set(range(first, shown.z_number + 1)) - set(closures.values_list("number", flat=True)))
        for _record in range(_RECORDS_A_SLICE):
            if left:
                count: Literal["loaded", "unreadable"] = (
                    "loaded" if records.read_back(printer, driver, left[0]) else "unreadable"
                )
                notes[count], notes["next"] = notes.get(count, 0) + 1, left.pop(0) + 1
            if run.wanted():
                break
        progress = {
            "loaded": notes.get("loaded", 0),
            "unreadable": notes.get("unreadable", 0),
            "left": len(left),
        }
        return Outcome(result=progress, more=bool(left))


class ArchiveJournal(Operation):
    """Stores the electronic journal from `first_date` to `last_date`, a day a slice."""

    kind = "archive_journal"
    title = _("Archive the electronic journal")
    lane = Lane.BACKGROUND
    needs = (Capability.ELECTRONIC_JOURNAL,)

    def accept(self, printer: Printer, asked: Mapping[str, Any]) -> Accepted:
        first, last = checked_range(asked, "first_date", "last_date")
        if (last - first).days >= MOST_JOURNAL_DAYS:
            raise InvalidRequest("last_date", f"one job archives at most {MOST_JOURNAL_DAYS} days")
        return Accepted({"first_date": first, "last_date": last})

    def run(self, run: Run) -> Outcome:
        job = run.job
        first, last = (date.fromisoformat(job.request[name]) for name in ("first_date", "last_date"))
        done = (job.result or {}).get("days_read", 0)
        day = first + timedelta(days=done)
        look(run.driver, Purpose.SALE)
        try:
            with _giving_way(run):
                text = to_jsonable("\n".join(run.driver.electronic_journal(day, day)))
        except _Wanted:
            run.close_link()
            return Outcome(result={"days_read": done}, more=True)
        return Outcome(
            result={"days_read": done + 1}, store=lambda: _archive(job, day, text), more=day < last
        )


def _archive(job: Job, day: date, text: str) -> None:
    """A day only grows, so a shorter reading, as from a new memory card, never replaces what is kept."""
    which = {"printer": job.printer, "serial_number": job.printer.device.serial_number, "day": day}
    kept = ArchivedJournal.objects.filter(**which).first() or ArchivedJournal(**which, store=job.store)
    if text and len(text) >= len(kept.text):
        kept.text, kept.read_at = text, timezone.now()
        kept.save()


class _Wanted(Exception):
    """Another job has come."""


@contextmanager
def _giving_way(run: Run) -> Iterator[None]:
    """A day's journal can take minutes, so it is given up before the next frame and read again later."""
    link = run.driver.link
    guard = link.guard

    def give_way() -> None:
        if run.wanted():
            raise _Wanted
        if guard:
            guard()

    link.guard = give_way
    try:
        yield
    finally:
        link.guard = guard
