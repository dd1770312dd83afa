"""The archived electronic journals: when they are read, and what a search finds in them."""

import re
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.db.models import Max, QuerySet
from django.utils import timezone

from devices.capabilities import Capability
from fiscal.closing.timetable import schedule_of
from fiscal.db.searching import containing, pattern
from fiscal.jobs.submitting import submit
from fiscal.models import ArchivedJournal, Document

_LONGEST_CATCH_UP = timedelta(days=31)
_GIVE_UP_AFTER = timedelta(hours=12)
MOST_MATCHES = 10


def archive_after(report: Document) -> None:
    """From the last day archived, which may have grown since, to today."""
    printer, now = report.printer, timezone.now()
    if Capability.ELECTRONIC_JOURNAL not in printer.family.capabilities or not printer.active:
        return
    schedule = schedule_of(printer)
    if schedule and schedule.archive_journal:
        today = now.astimezone(printer.store.zone).date()
        first = printer.archived_journals.aggregate(day=Max("day"))["day"] or report.business_day
        asked = {"first_date": min(max(first, today - _LONGEST_CATCH_UP), today), "last_date": today}
        submit(printer, "archive_journal", asked, expires_at=now + _GIVE_UP_AFTER)


def search(journals: QuerySet[ArchivedJournal], words: str) -> QuerySet[ArchivedJournal]:
    return journals.filter(containing(words, "text"))


def note_matches(journals: Iterable[Any], words: str) -> None:
    """Gives each journal its `matches`: the first rows that have these words. One text is held at a time."""
    by_id, sought = {journal.pk: journal for journal in journals}, re.compile(pattern(words))
    for journal in by_id.values():
        journal.matches = []
    texts = ArchivedJournal.objects.filter(pk__in=by_id if words else ()).values_list("pk", "text")
    for pk, text in texts.iterator(chunk_size=1):
        by_id[pk].matches = [row.strip() for row in text.splitlines() if sought.search(row)][:MOST_MATCHES]
