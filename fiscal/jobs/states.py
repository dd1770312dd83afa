"""The job state machine. Each move is one conditional UPDATE, so two writers can never both win."""

from collections.abc import Mapping
from typing import Any

from django.utils import timezone

from fiscal.db import statements
from fiscal.errors import JobError
from fiscal.models import Job
from fiscal.models import JobState as S

FINAL = frozenset({S.SUCCEEDED, S.FAILED, S.CANCELLED})
SOURCES = {
    S.QUEUED: (S.RUNNING, S.WAITING),
    S.RUNNING: (S.QUEUED, S.RUNNING, S.WAITING),
    S.WAITING: (S.RUNNING, S.WAITING, S.NEEDS_REVIEW),
    S.NEEDS_REVIEW: (S.QUEUED, S.RUNNING, S.WAITING),
    S.SUCCEEDED: (S.RUNNING, S.WAITING, S.NEEDS_REVIEW),
    S.FAILED: (S.RUNNING, S.WAITING, S.NEEDS_REVIEW),
    S.CANCELLED: (S.QUEUED, S.RUNNING, S.WAITING),
}
"""The states from which each state can be reached. A job goes back to `queued` between two slices."""
_NOTHING_PRINTED = (S.FAILED, S.CANCELLED)
"""A job that is in flight reaches these only by a review's finding."""
TIMELINE_LENGTH = 200


class Overtaken(Exception):
    """Someone else has moved the job meanwhile."""


def move(
    job: Job,
    state: S,
    only_if: Mapping[str, Any],
    error: JobError | None = None,
    *,
    durable: bool = True,
    **fields: Any,
) -> None:
    """Changes the row and then `job`. Call it in a transaction if the state is final or `needs_review`.

    `only_if` has the values that columns must still have; for `state`, a tuple of them.
    """
    now, error = timezone.now(), error or JobError("", "")
    fields |= {"state": state, "updated_at": now, "error_code": error.code, "error_message": error.message}
    fields["vendor_code"] = error.vendor_code[:200]
    between_slices = job.started_at and {state, job.state} == {S.QUEUED, S.RUNNING}
    if (state, error.code) != (job.state, job.error_code) and not between_slices:
        step = {"at": now.isoformat(), "state": state.value, "code": error.code, "message": error.message}
        fields["timeline"] = [*job.timeline[1 - TIMELINE_LENGTH :], step]
    if state in FINAL:
        fields |= {"finished_at": now, "retry_at": None, "in_flight": False, "sealed_request": ""}
    sources = tuple(each for each in SOURCES[state] if each in only_if.get("state", S))
    if state in _NOTHING_PRINTED and sources != (S.NEEDS_REVIEW,):
        # The row decides, as `job` may hold what a transaction wrote before it was rolled back.
        only_if = {**only_if, "in_flight": False}
    if not statements.update(Job, {**only_if, "pk": job.pk, "state": sources}, fields, durable=durable):
        raise Overtaken
    for name, value in fields.items():
        setattr(job, name, value)
    if state in FINAL or state == S.NEEDS_REVIEW:
        from fiscal import events  # Its steps are in the layers above the jobs.

        events.job_ended(job)
