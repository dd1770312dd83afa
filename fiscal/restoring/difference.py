"""What a held printer has that the journal lacks."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from django.utils import timezone

from devices.money import ZERO
from fiscal.journal.entries import covered_by
from fiscal.models import DocumentKind, JobState, Lane, OpenDay, Printer, Restoration
from fiscal.operations.survey import Survey, restoration_of, survey_of
from fiscal.restoring.assumptions import journaled_gross

READING_LASTS = timedelta(hours=1)


@dataclass(frozen=True)
class Day:
    """A day of the printer's that is still open, or whose Z-report the journal lacks."""

    z_number: int
    closed: bool
    printer: Decimal | None
    """Its sales. None where the printer cannot tell those of a past day."""
    journal: Decimal
    lacking: dict[str, Decimal]
    """By VAT group, the printer's sales less the journal's."""


@dataclass(frozen=True)
class Difference:
    known_until: datetime
    currency: str
    in_review: list[int]
    waiting: list[int]
    """The jobs that have been sent since the restore."""
    read_at: datetime | None
    days: list[Day]
    cash: Decimal | None = None
    """The open day's cash in less cash out that the journal lacks, if any, where the printer can tell."""
    document_open: bool = False
    behind: bool = False
    """The printer has made fewer Z-reports than the journal has."""

    @property
    def agrees(self) -> bool:
        lacking = any(day.closed or day.lacking for day in self.days)
        return bool(self.read_at) and not (lacking or self.cash or self.behind)

    @property
    def fresh(self) -> bool:
        return self.read_at is not None and timezone.now() - self.read_at < READING_LASTS


def difference_of(printer: Printer) -> Difference:
    """From the last reading and the journal as it is now, so it shrinks as jobs are found to have printed."""
    restoration = restoration_of(printer)
    jobs = list(printer.jobs.unfinished().order_by("id").values_list("id", "state", "lane"))
    in_review = [pk for pk, state, _ in jobs if state == JobState.NEEDS_REVIEW]
    waiting = [pk for pk, state, lane in jobs if lane == Lane.ORDERED and state != JobState.NEEDS_REVIEW]
    known = (restoration.known_until, printer.store.currency, in_review, waiting)
    if (survey := survey_of(restoration)) is None:
        return Difference(*known, None, [])
    today = survey.day.z_number + 1
    first = _first_unclosed(restoration) or today
    days = [_day(printer, survey, number) for number in range(min(first, today), today + 1)]
    return Difference(
        *known, survey.at, days, _cash(printer, survey), survey.day.document_open, first > today
    )


def _first_unclosed(restoration: Restoration) -> int | None:
    run = restoration.printer.device.run
    day = OpenDay.objects.filter(pk=restoration.pk, run=run).values_list("z_number", flat=True).first()
    return day or (restoration.open_day if restoration.run == run else None)


def _day(printer: Printer, survey: Survey, number: int) -> Day:
    closed, ours = number <= survey.day.z_number, journaled_gross(printer, number)
    record = survey.record(number)
    theirs = (record.gross if record else None) if closed else survey.day.gross or {}
    journal = sum(ours.values(), ZERO)
    if theirs is None:
        return Day(number, closed, None, journal, {})
    gaps = {group: theirs.get(group, ZERO) - ours.get(group, ZERO) for group in sorted({*theirs, *ours})}
    lacking = {group: amount for group, amount in gaps.items() if amount}
    return Day(number, closed, sum(theirs.values(), ZERO), journal, lacking)


def _cash(printer: Printer, survey: Survey) -> Decimal | None:
    day = survey.day
    if day.cash_in is None or day.cash_out is None:
        return None
    documents = covered_by(printer, survey.run, day.z_number + 1)
    moved = documents.filter(kind__in=(DocumentKind.CASH_IN, DocumentKind.CASH_OUT, DocumentKind.RETURN))
    amounts = moved.filter(payments__method="cash").values_list("payments__amount", flat=True)
    return (day.cash_in - day.cash_out - sum(amounts, ZERO)) or None
