"""Ends a printer's hold, once a person has seen what it printed after the backup."""

from datetime import UTC, time, timedelta

from django.db import transaction
from django.utils import timezone

from devices.capabilities import Capability
from devices.readings import Snapshot
from fiscal import events
from fiscal.closing.reconciliation import locked_day
from fiscal.closing.timetable import grace, schedule_of
from fiscal.db.jsonable import to_jsonable
from fiscal.errors import Conflict, JobError, Rejected
from fiscal.jobs.operation import operation_for
from fiscal.jobs.review import cancel
from fiscal.jobs.submitting import Actor
from fiscal.jobs.waking import wake
from fiscal.journal.chain import Entry, append
from fiscal.journal.entries import new_document
from fiscal.models import Device, Document, DocumentKind, Job, OpenDay, Printer, Restoration, Source
from fiscal.operations.sales import LAST_SALE_COUNTER
from fiscal.operations.survey import Survey, restoration_of, survey_of
from fiscal.restoring.assumptions import Z_REPORT, assume
from fiscal.restoring.difference import Difference, difference_of
from fiscal.restoring.holding import distrust
from fiscal.stores.ownership import relayed

SENT_AGAIN = JobError(
    "restored",
    "This came while the printer was held, and may repeat a job that printed after the backup. "
    "Look at the paper.",
)
CLOSED_SINCE = JobError(
    "closed_since_backup", "The printer has closed the day since the backup. Send it again if it is wanted."
)
_SALES_A_DAY, _CANCELLED_A_DAY = 10_000, 1000
"""More than a till makes."""


@relayed("release")
def release(
    printer: Printer, reason: str, by: Actor, *, print_waiting: bool = False, sale_counter: int | None = None
) -> Document:
    """Journals the difference, and who accepted it.

    `print_waiting` states that no job sent since the restore repeats an earlier one. `sale_counter` is the
    end of the unique sale number on the printer's last receipt; without it, enough numbers are skipped.
    """
    if not reason.strip():
        raise Rejected("invalid", "Say what you checked: the reason goes into the journal.", "reason")
    with transaction.atomic():
        # Jobs before the device, in the order in which a worker locks them.
        jobs = list(printer.jobs.unfinished().order_by("id").select_for_update(no_key=True))
        locked_day(printer)
        printer = Printer.objects.select_related("store", "device", "lease").get(pk=printer.pk)
        restoration, difference = restoration_of(printer), difference_of(printer)
        survey = survey_of(restoration)
        if not (survey and difference.fresh):
            raise Conflict("not_read", "The printer has not been read in the last hour. Read it first.")
        if difference.in_review:
            raise Conflict("in_review", f"Job {difference.in_review[0]} needs review. Resolve it first.")
        counter = _sale_counter(restoration, survey, sale_counter)
        schedule_is_met = _meet_schedule(restoration, survey, difference)
        for job in jobs:
            if job.pk not in difference.waiting:
                continue
            if job.kind == Z_REPORT:
                repeats = difference.days[0].closed and not print_waiting
                if schedule_is_met if job.request.get("scheduled") else repeats:
                    cancel(job, CLOSED_SINCE)
            elif not print_waiting and _may_repeat(job, difference):
                distrust(job, SENT_AGAIN)
                assume(job, printer, job.created_at, Snapshot(survey.day.z_number), survey.groups)
        restoration.delete()
        Device.objects.filter(pk=printer.pk).update(hold="", sale_counter=counter)
        # The lost hours may have changed its tables too.
        events.printer_programmed(printer, "", None)
        wake(printer)
        details = {"reason": reason, "by": by.name, "restore": to_jsonable(difference)}
        return append(
            Entry(new_document(printer, DocumentKind.RELEASE, source=Source.PERSON, details=details))
        )


def _may_repeat(job: Job, difference: Difference) -> bool:
    """A till that got no answer sends its job again, and the backup does not know the key."""
    # A sale always shows in the printer's figures. Cash and returns do not on every family.
    shown = job.kind in ("receipt", "invoice")
    return bool(job.submitter) and operation_for(job.kind).needs_key and not (shown and difference.agrees)


def _sale_counter(restoration: Restoration, survey: Survey, stated: int | None) -> int:
    """No printer tells the last unique sale number, and none may be used twice."""
    printer = restoration.printer
    known = printer.device.sale_counter
    if Capability.SALE_NUMBERS not in printer.family.capabilities:
        return known
    if stated is None:
        days = max(0, survey.day.z_number + 1 - (restoration.open_day or 1))
        today = _SALES_A_DAY if survey.day.receipts is None else survey.day.receipts
        return known + days * _SALES_A_DAY + today + _CANCELLED_A_DAY
    if not known <= stated <= LAST_SALE_COUNTER:
        message = f"It has seven digits at most, and the journal has already come to {known}."
        raise Rejected("invalid", message, "sale_counter")
    return stated


def _meet_schedule(restoration: Restoration, survey: Survey, difference: Difference) -> bool:
    """Tells the schedule if its latest closure was made after the backup, so that it does not catch up."""
    printer, now = restoration.printer, timezone.now()
    schedule = schedule_of(printer)
    made = sum(day.closed for day in difference.days)
    if not (schedule and made and (day := schedule.last_day(now))):
        return False
    due_at, record = schedule.due_at(day), survey.record(survey.day.z_number)
    # Some records have no time of day, and some no date.
    if record and record.at and record.at.time() != time.min:
        met = record.at.replace(tzinfo=printer.store.zone).astimezone(UTC) >= due_at - grace()
    else:
        days = (day - timedelta(back) for back in range((now - restoration.known_until).days + 2))
        met = made >= sum(
            schedule.runs_on(each) and schedule.due_at(each) > restoration.known_until for each in days
        )
    if met:
        OpenDay.objects.filter(pk=printer.pk).exclude(scheduled_day__gt=day).update(scheduled_day=day)
        printer.due_closures.filter(business_day=day, settled_at=None).update(settled_at=due_at)
    return met
