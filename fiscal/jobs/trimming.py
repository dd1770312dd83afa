"""Drops what only served recovery from old jobs that ended cleanly. No row is deleted.

Head office and a node each trim their own copy of a job.
"""

import time
from collections import defaultdict
from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import connection
from django.db.models import F, OuterRef, QuerySet, Subquery
from django.utils import timezone

from fiscal.db.connections import give_back
from fiscal.jobs.sightings import READ_FOR_REVIEW
from fiscal.jobs.states import TIMELINE_LENGTH
from fiscal.journal.entries import FISCAL
from fiscal.models import Document, Job, JobState, OpenDay, Printer, Source

BATCH = 100
_BATCHES_A_ROUND = 50
_PAUSE = 0.1
"""Seconds between two batches, in which receipts have the database to themselves."""
_SALES = ("receipt", "invoice")
"""The journal has what these asked for. A refund's request stays: it counts against the refund limits."""
_EMPTY: dict[str, Any] = {"trace": [], "checkpoints": [], "request": {}, "timeline": []}


def trim_old_jobs() -> None:
    if not settings.TRIM_DAYS:
        return
    ended_before = timezone.now() - timedelta(days=settings.TRIM_DAYS)
    for _ in range(_BATCHES_A_ROUND):
        if trim_batch(ended_before) < BATCH:
            return
        give_back()
        time.sleep(_PAUSE)


def due(ended_before: datetime) -> QuerySet[Job]:
    # These are the partial index's own conditions, which SQLite needs to see.
    jobs = Job.objects.filter(finished_at__isnull=False, trimmed__isnull=True)
    return jobs.filter(finished_at__lt=ended_before).order_by("finished_at")


def trim_batch(ended_before: datetime) -> int:
    """Returns how many jobs it has looked at. A final job never changes, so nothing is locked meanwhile."""
    read = ("printer", "kind", "state", "document", "cancellations", "evidence", "timeline")
    if not (jobs := list(due(ended_before).only(*read)[:BATCH])):
        return 0
    still_read = _checkpoints_still_read({job.printer_id for job in jobs})
    alike = defaultdict(list)
    for job in jobs:
        alike[_dropped(job, still_read)].append(job.pk)
    for columns, ids in alike.items():
        emptied = {name: _EMPTY[name] for name in columns}
        if columns and connection.vendor == "sqlite":
            # SQLite shrinks a row where it lies, and never uses the room again. A row whose id is set is
            # taken out and put back, which merges its page with its neighbours and frees the rest.
            emptied["id"] = F("id")
        Job.objects.filter(pk__in=ids).update(trimmed=bool(columns), **emptied)
    return len(jobs)


def _dropped(job: Job, still_read: Collection[int | None]) -> tuple[str, ...]:
    if not _ended_cleanly(job):
        return ()
    columns = ["trace"]
    if job.pk not in still_read:
        columns.append("checkpoints")
    if job.kind in _SALES and job.document_id:
        columns.append("request")
    # With no setback in it, a timeline only repeats `started_at` and `finished_at`.
    if not any(step["code"] for step in job.timeline):
        columns.append("timeline")
    return tuple(columns)


def _ended_cleanly(job: Job) -> bool:
    # A full timeline has lost its first steps, and one of them may have been a review.
    reviewed = len(job.timeline) >= TIMELINE_LENGTH or any(
        step["state"] == JobState.NEEDS_REVIEW for step in job.timeline
    )
    is_evidence = reviewed or job.evidence is not None or job.kind == READ_FOR_REVIEW
    return job.state == JobState.SUCCEEDED and not job.cancellations and not is_evidence


def _checkpoints_still_read(printers: Collection[int]) -> set[int | None]:
    """The jobs whose checkpoints have a use after their end.

    A duplicate is checked against those of the printer's last sale. Until a printer's first day has been
    noted, those of its first document say what it had sold before Tillhouse came.
    """
    documents = Document.objects.filter(printer=OuterRef("pk")).values("job")
    last = documents.filter(kind__in=FISCAL).order_by("-sequence")
    first = documents.filter(run=OuterRef("run")).exclude(source=Source.FISCAL_MEMORY).order_by("sequence")
    not_begun = OpenDay.objects.filter(pk__in=printers, z_number=0)
    return {
        *Printer.objects.filter(pk__in=printers).order_by().values_list(Subquery(last[:1]), flat=True),
        *not_begun.order_by().values_list(Subquery(first[:1]), flat=True),
    }
