"""Celery beat, which says in the database that it is alive."""

import logging
import time
from datetime import timedelta
from typing import Any

from celery import beat
from django.db import DatabaseError, InterfaceError, connection
from django.db.models.functions import Now

from backoffice.models import SchedulerBeat

log = logging.getLogger(__name__)

_SECONDS = 15
SILENT_AFTER = timedelta(minutes=1)


def is_scheduling() -> bool:
    return SchedulerBeat.objects.filter(last_seen__gt=Now() - SILENT_AFTER).exists()


def note_alive() -> None:
    beats = [SchedulerBeat(pk=1, last_seen=Now())]
    SchedulerBeat.objects.bulk_create(
        beats, update_conflicts=True, update_fields=["last_seen"], unique_fields=["id"]
    )


class Scheduler(beat.Scheduler):
    """It speaks from its own loop, so one that is stuck falls silent."""

    _due = 0.0

    def tick(self, *args: Any, **kwargs: Any) -> Any:
        if time.monotonic() >= self._due:
            try:
                note_alive()
            except (DatabaseError, InterfaceError) as error:
                log.warning("The database cannot be reached: %s", error)
                connection.close()
            self._due = time.monotonic() + _SECONDS
        return super().tick(*args, **kwargs)
