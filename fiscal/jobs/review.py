"""What a person can decide about a job."""

from enum import StrEnum, auto

from django.db import transaction
from django.utils import timezone

from fiscal import errors
from fiscal.errors import Conflict, JobError, Rejected
from fiscal.jobs.checkpoints import last_checkpoint
from fiscal.jobs.states import Overtaken, move
from fiscal.jobs.submitting import Actor
from fiscal.jobs.waking import wake
from fiscal.journal.chain import Entry, append
from fiscal.journal.entries import new_document
from fiscal.models import DocumentKind, Job, JobState, Source
from fiscal.operations.base import operation_for

_IN_REVIEW = {"state": (JobState.NEEDS_REVIEW,)}


class Finding(StrEnum):
    PRINTED = auto()
    NOT_PRINTED = auto()


def cancel(job: Job, error: JobError = errors.CANCELLED) -> Job:
    """A worker must commit a checkpoint before it changes anything, and cannot once this has committed."""
    with transaction.atomic():
        job = _locked(job)
        if job.state == JobState.CANCELLED:
            return job
        try:
            move(job, JobState.CANCELLED, {"in_flight": False}, error)
        except Overtaken:
            raise Conflict(
                "already_started", "The job has started or ended, so it cannot be cancelled."
            ) from None
        wake(job.printer)
    return job


def expire_overdue() -> None:
    """For the jobs that no worker has got to."""
    overdue = Job.objects.unfinished().filter(expires_at__lte=timezone.now(), in_flight=False)
    for job in overdue.exclude(state=JobState.NEEDS_REVIEW).only("id"):
        try:
            cancel(job, errors.EXPIRED)
        except Conflict:
            continue


def resolve(job: Job, finding: Finding, reason: str, by: Actor, number: int | None = None) -> Job:
    """Journals the person's finding and reason. `number` is the document's, as it stands on the paper."""
    if not reason.strip():
        raise Rejected("invalid", "Say how you know: the reason goes into the journal.", "reason")
    with transaction.atomic():
        job = _in_review(job)
        printed = finding is Finding.PRINTED
        entry = operation_for(job.kind).as_printed(job, number) if printed else None
        if not printed:
            entry = Entry(new_document(job.printer, DocumentKind.NOT_PRINTED, job=job))
        document = append(_stated(entry, job, reason, by, printed)) if entry else None
        result = {**(job.result or {}), "review": {"finding": finding.value, "reason": reason, "by": by.name}}
        if printed:
            move(job, JobState.SUCCEEDED, _IN_REVIEW, document=document, result=result)
        else:
            move(job, JobState.FAILED, _IN_REVIEW, errors.NOT_PRINTED, result=result)
        wake(job.printer)
    return job


def ask_again(job: Job) -> Job:
    """Lets recovery look once more, such as after someone has closed a stuck receipt at the keypad."""
    with transaction.atomic():
        job = _in_review(job)
        stamp = last_checkpoint(job)
        if not stamp or stamp.run != job.printer.device.run or job.notes.get("untrusted"):
            raise Conflict(
                "cannot_ask", "The printer can tell nothing more about this job. Look at the paper."
            )
        error = JobError("interrupted", "The printer is being asked again.")
        move(job, JobState.WAITING, _IN_REVIEW, error, retry_at=None, setbacks=0)
        wake(job.printer)
    return job


def _stated(entry: Entry, job: Job, reason: str, by: Actor, printed: bool) -> Entry:
    document = entry.document
    document.source = Source.PERSON
    document.details |= {"review": {"reason": reason, "by": by.name, "at": timezone.now().isoformat()}}
    if stamp := last_checkpoint(job):
        document.serial_number, document.run = stamp.serial_number, stamp.run
        if printed:
            document.issued_at = stamp.at
            document.business_day = min(document.business_day, job.store.business_day(stamp.at))
    return entry


def _locked(job: Job) -> Job:
    jobs = Job.objects.select_related("printer__store", "printer__device", "printer__lease", "store")
    return jobs.select_for_update(of=["self"], no_key=True).get(pk=job.pk)


def _in_review(job: Job) -> Job:
    job = _locked(job)
    if job.state != JobState.NEEDS_REVIEW:
        raise Conflict("not_in_review", f"The job does not need review: it is {job.state}.")
    return job
