"""What a person can decide about a job."""

from enum import StrEnum, auto

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from fiscal import errors
from fiscal.db.jsonable import to_jsonable
from fiscal.errors import Conflict, JobError, Rejected
from fiscal.jobs import findings
from fiscal.jobs.checkpoints import last_checkpoint
from fiscal.jobs.delays import has_live_worker
from fiscal.jobs.notes import Notes, notes_of
from fiscal.jobs.operation import operation_for
from fiscal.jobs.sightings import Seen, Sighting
from fiscal.jobs.states import Overtaken, move
from fiscal.jobs.submitting import Actor
from fiscal.jobs.waking import wake
from fiscal.journal.chain import Entry, append
from fiscal.journal.entries import new_document
from fiscal.models import Device, DocumentKind, Job, JobState, Source
from fiscal.stores.ownership import held_here, relayed

_IN_REVIEW = {"state": (JobState.NEEDS_REVIEW,)}


class Finding(StrEnum):
    PRINTED = auto()
    NOT_PRINTED = auto()


@relayed("cancel")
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
    overdue = held_here(Job.objects.unfinished()).filter(expires_at__lte=timezone.now(), in_flight=False)
    for job in overdue.exclude(state=JobState.NEEDS_REVIEW).only("id"):
        try:
            cancel(job, errors.EXPIRED)
        except (Conflict, Job.DoesNotExist):
            continue  # It has ended meanwhile. A health poll is deleted as it ends.


@relayed("give_up")
def give_up(job: Job, reason: str, by: Actor) -> Job:
    """Sends a job that has begun, and waits for a printer that will not come back, to review."""
    if not reason.strip():
        raise Rejected("invalid", "Say what happened to the printer: it goes into the journal.", "reason")
    with transaction.atomic():
        job = _locked(job)
        if job.state == JobState.NEEDS_REVIEW:
            return job
        if job.is_final:
            raise Conflict("not_waiting", f"The job has ended: it is {job.state}.")
        if not job.in_flight:
            raise Conflict("not_started", "The job has changed nothing on the printer. Cancel it instead.")
        if job.state != JobState.WAITING and has_live_worker(job.printer.site):
            raise Conflict("not_waiting", "The job is being printed now. Wait to see how it ends.")
        if job.memory is not None:
            Device.objects.filter(pk=job.printer_id).update(memory=job.memory)
        sighting = Sighting(timezone.now(), trouble=job.error_code)
        # One that only lacks paper is not dead, even if a line fault hides it from the next look.
        stated = Notes(
            given_up={"reason": reason, "by": by.name}, given_up_for_dead=sighting.seen is not Seen.OPEN
        )
        move(
            job,
            JobState.NEEDS_REVIEW,
            {},
            JobError("given_up", f"{by.name} stopped waiting for the printer: {reason}"),
            notes=job.notes | stated,
            evidence=to_jsonable(sighting),
            memory=None,
            retry_at=None,
        )
        wake(job.printer)
    return job


@relayed("resolve")
def resolve(
    job: Job, finding: Finding, reason: str, by: Actor, number: int | None = None, *, override: bool = False
) -> Job:
    """Journals the person's finding and reason. `number` is the document's, as it stands on the paper.

    Unless the printer has been seen idle since the job stopped, a worker reads it first. `override` is the
    person's word that a printer which cannot be read is dead, or that the paper proves its figures wrong.
    """
    if not reason.strip():
        raise Rejected("invalid", "Say how you know: the reason goes into the journal.", "reason")
    job = _with_printer().get(pk=job.pk)
    looked = (
        job.state == JobState.NEEDS_REVIEW and findings.needs_look(job) and findings.can_wait_for_look(job)
    )
    if looked:
        findings.look(job, findings.LOOK_SECONDS)
    try:
        return _record(job, finding, reason, by, number, override)
    except findings.LookFirst:
        if not looked:
            findings.look(job, 0)
        raise


def _record(job: Job, finding: Finding, reason: str, by: Actor, number: int | None, override: bool) -> Job:
    with transaction.atomic():
        job = _in_review(job)
        printed = finding is Finding.PRINTED
        overridden = findings.check_finding(job, printed, override)
        stated: dict[str, object] = {"reason": reason, "by": by.name}
        stated |= {"override": overridden} if overridden else {}
        if given_up := notes_of(job).get("given_up"):
            stated["given_up"] = given_up
        entry = operation_for(job.kind).as_printed(job, number) if printed else None
        if not printed:
            entry = Entry(new_document(job.printer, DocumentKind.NOT_PRINTED, job=job))
        document = None
        if entry:
            findings.check_number(job, _stated(entry, job, stated, printed).document)
            document = append(entry)
        result = {**(job.result or {}), "review": {"finding": finding.value, **stated}}
        if printed:
            move(job, JobState.SUCCEEDED, _IN_REVIEW, document=document, result=result)
        else:
            move(job, JobState.FAILED, _IN_REVIEW, errors.NOT_PRINTED, result=result)
        wake(job.printer)
    return job


@relayed("ask_again")
def ask_again(job: Job) -> Job:
    """Lets recovery look once more, such as after someone has closed a stuck receipt at the keypad."""
    with transaction.atomic():
        job = _in_review(job)
        stamp = last_checkpoint(job)
        if not stamp or stamp.run != job.printer.device.run or notes_of(job).get("untrusted"):
            raise Conflict(
                "cannot_ask", "The printer can tell nothing more about this job. Look at the paper."
            )
        error = JobError("interrupted", "The printer is being asked again.")
        notes = {name: value for name, value in job.notes.items() if not name.startswith("given_up")}
        move(job, JobState.WAITING, _IN_REVIEW, error, retry_at=None, setbacks=0, evidence=None, notes=notes)
        wake(job.printer)
    return job


def _stated(entry: Entry, job: Job, stated: dict[str, object], printed: bool) -> Entry:
    document = entry.document
    document.source = Source.PERSON
    document.details |= {"review": {**stated, "at": timezone.now().isoformat()}}
    if stamp := last_checkpoint(job):
        document.serial_number, document.run = stamp.serial_number, stamp.run
        if printed:
            document.issued_at = stamp.at
            document.business_day = min(document.business_day, job.store.business_day(stamp.at))
    return entry


def _with_printer() -> QuerySet[Job]:
    return Job.objects.select_related("printer__store", "printer__device", "printer__lease", "store")


def _locked(job: Job) -> Job:
    return _with_printer().select_for_update(of=["self"], no_key=True).get(pk=job.pk)


def _in_review(job: Job) -> Job:
    job = _locked(job)
    if job.state != JobState.NEEDS_REVIEW:
        raise Conflict("not_in_review", f"The job does not need review: it is {job.state}.")
    return job
