"""Submits the closures and monthly reports whose time has come."""

import logging
from datetime import date, datetime, timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from devices.capabilities import Capability
from devices.errors import InvalidRequest
from fiscal.closing.days import open_sales
from fiscal.closing.reconciliation import locked_day
from fiscal.closing.timetable import Timetable
from fiscal.errors import Rejected
from fiscal.jobs.submitting import submit
from fiscal.models import DueClosure, EmptyDay, Job, OpenDay, Printer, Schedule

log = logging.getLogger(__name__)

_DAY = timedelta(days=1)


def close_due_days(now: datetime | None = None) -> None:
    """Two queries when nothing is due. Any number of schedulers may run it at once."""
    now = now or timezone.now()
    timetable = Timetable(Printer.objects.filter(active=True))
    for printer in timetable.printers.values():
        if schedule := timetable.schedule(printer):
            since = max(schedule.since, printer.open_day.in_service_since or now)
            try:
                _close(printer, schedule, since, now)
                _report_month(printer, schedule, since, now)
            except (Rejected, InvalidRequest) as error:
                log.warning("Printer %s cannot be closed on schedule: %s", printer, error)


def _close(printer: Printer, schedule: Schedule, since: datetime, now: datetime) -> None:
    """After an outage, only the latest day gets a job: one Z-report closes all that is open."""
    day, done = schedule.last_day(now), printer.open_day.scheduled_day
    if day is None or (done and done >= day) or (due_at := schedule.due_at(day)) < since:
        return
    with transaction.atomic():
        if not _claim(printer, "scheduled_day", day):
            return
        due = DueClosure(printer=printer, business_day=day, due_at=due_at)
        later = printer.closures.filter(closed_at__gte=due_at, last_day__gte=day - 31 * _DAY)
        if made := later.order_by("closed_at").values_list("closed_at", flat=True).first():
            due.settled_at = made
        else:
            due.job = _job_for(printer, day)
            # The job still looks for keypad sales, but a printer that is off by now has missed nothing.
            if not open_sales().filter(printer=printer).exists() and why_not_close(printer, schedule, day):
                due.settled_at = due_at
        due.save()


def why_not_close(printer: Printer, schedule: Schedule | None, day: date) -> str:
    """For a printer with no sales since its last Z-report. Empty if it is to be closed all the same."""
    if printer.closures.filter(last_day__gte=day, business_day__gte=day).exists():
        return "already_closed"
    return "no_sales" if schedule and schedule.empty_day == EmptyDay.SKIP else ""


def _job_for(printer: Printer, day: date) -> Job:
    waiting = printer.jobs.unfinished().filter(kind="z_report", due_closures__isnull=False).brief().first()
    key = f"tillhouse:closure:{printer.pk}:{day}"
    return waiting or submit(printer, "z_report", {"business_day": day, "scheduled": True}, key=key)


def _report_month(printer: Printer, schedule: Schedule, since: datetime, now: datetime) -> None:
    """Once the month is over and its last closure is ahead in the queue."""
    last = printer.store.business_day(now).replace(day=1) - _DAY
    month, done, due_at = last.replace(day=1), printer.open_day.reported_month, schedule.due_at(last)
    if not schedule.monthly_report or (done and done >= month) or not since <= due_at <= now:
        return
    short = Capability.SHORT_MEMORY_REPORT_BY_DATE in printer.family.capabilities
    with transaction.atomic():
        if _claim(printer, "reported_month", month):
            asked = {"first_date": month, "last_date": last, "detailed": not short}
            submit(printer, "memory_report", asked, key=f"tillhouse:month:{printer.pk}:{month:%Y-%m}")


def _claim(printer: Printer, field: str, day: date) -> bool:
    locked_day(printer)
    behind = Q(**{f"{field}__isnull": True}) | Q(**{f"{field}__lt": day})
    return bool(OpenDay.objects.filter(behind, pk=printer.pk).update(**{field: day}))
