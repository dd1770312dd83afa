"""Corrects a printer's clock as far as its rules allow."""

from datetime import datetime, timedelta

from django.utils import timezone

from devices.errors import Code, Refused
from devices.programming import program_clock
from fiscal.models import Health, Part, Printer, SyncCue
from fiscal.sync.items import Item
from fiscal.sync.slices import Slice

TOLERANCE = 90
"""In seconds. Some clocks show only minutes."""
_HOUR = timedelta(hours=1)


def drift_of(printer: Printer) -> int | None:
    """Seconds by which the printer was ahead when it was last asked."""
    return Health.objects.filter(pk=printer.pk).values_list("clock_drift", flat=True).first()


class Clock(Item):
    """`wanted` is the drift in hours, so that summer time is offered even where minutes were refused."""

    def send(self, turn: Slice) -> bool:
        drift = self._measure(turn)
        if abs(drift.total_seconds()) <= TOLERANCE:
            return False
        try:
            program_clock(turn.driver, self._now(turn))
        except Refused as refusal:
            if refusal.code not in (Code.CLOCK, Code.SERVICE_ONLY):
                raise
            self._do_what_is_allowed(turn, drift, refusal)
        else:
            self._measure(turn)
        return True

    def _do_what_is_allowed(self, turn: Slice, drift: timedelta, refusal: Refused) -> None:
        if abs(drift) > _HOUR * 0.75:
            step = -_HOUR if drift > timedelta() else _HOUR
            moment = (turn.driver.clock().replace(second=0) + step).replace(tzinfo=turn.printer.store.zone)
            try:
                program_clock(turn.driver, moment)
            except Refused as second:
                if second.code.clears:
                    raise
            drift = self._measure(turn)
            if abs(drift.total_seconds()) <= TOLERANCE:
                return
        # No clock goes back to before the last Z-report, so a fast one is tried again once that is past.
        if drift > timedelta() and turn.notes.get("after_z"):
            later = timezone.now() + drift + timedelta(minutes=1)
            turn.keep(SyncCue.objects.create, printer_id=turn.printer.pk, at=later, retry=True)
        raise refusal

    def _now(self, turn: Slice) -> datetime:
        return timezone.now().astimezone(turn.printer.store.zone)

    def _measure(self, turn: Slice) -> timedelta:
        drift = turn.driver.clock() - self._now(turn).replace(tzinfo=None)
        turn.keep(Health.objects.filter(pk=turn.printer.pk).update, clock_drift=round(drift.total_seconds()))
        self.wanted = round(drift / _HOUR)
        return drift


def item_for(drift: int) -> Clock:
    return Clock(Part.CLOCK, wanted=round(drift / _HOUR.total_seconds()))
