"""Which schedule a printer follows, and by when a sale should be in a Z-report."""

from datetime import UTC, datetime, timedelta

from django.conf import settings
from django.db.models import QuerySet

from fiscal.db import reading
from fiscal.models import Printer, Schedule, Store

_DAY = timedelta(days=1)


def grace() -> timedelta:
    """How long after its time a closure is still not late."""
    return timedelta(minutes=settings.CLOSING_GRACE_MINUTES)


class Timetable:
    """These printers, each with its store and open day, and their schedules, in two queries."""

    def __init__(self, printers: QuerySet[Printer]) -> None:
        self.printers = {each.pk: each for each in printers.select_related("store", "open_day")}
        schedules = Schedule.objects.filter(store__in=printers.values("store")).select_related("store")
        self._schedules = {(each.store_id, each.printer_id): each for each in schedules}

    @classmethod
    def of(cls, printer: Printer) -> "Timetable":
        return cls(Printer.objects.filter(pk=printer.pk))

    def schedule(self, printer: Printer) -> Schedule | None:
        own = self._schedules.get((printer.store_id, printer.pk))
        schedule = own or self._schedules.get((printer.store_id, None))
        return schedule if schedule and schedule.active else None

    def deadline(self, printer: Printer, sold_at: datetime) -> datetime:
        return deadline(printer.store, self.schedule(printer), sold_at)


def schedule_of(printer: Printer) -> Schedule | None:
    """As a `Timetable` finds it, for one printer."""
    source = """
        FROM fiscal_schedule s WHERE s.store_id = %s AND (s.printer_id = %s OR s.printer_id IS NULL)
        ORDER BY s.printer_id IS NULL LIMIT 1
    """
    for [schedule] in reading.instances(source, [printer.store_id, printer.pk], s=Schedule):
        schedule.store = printer.store
        return schedule if schedule.active else None
    return None


def deadline(store: Store, schedule: Schedule | None, sold_at: datetime) -> datetime:
    """The schedule's next time or, on a day that it leaves to the staff, the end of the business day."""
    day = store.business_day(sold_at)
    if schedule and schedule.runs_on(day):
        due = schedule.due_at(day)
        return (due if due >= max(sold_at, schedule.since) else schedule.due_at(day + _DAY)) + grace()
    return datetime.combine(day + _DAY, store.day_ends_at, store.zone).astimezone(UTC) + grace()
