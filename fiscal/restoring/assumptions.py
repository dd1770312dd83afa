"""A job that had not started has no checkpoint, so nothing says which day and VAT groups it would have had.

It gets an assumed one. Jobs run in order, so it printed, if at all, in the day that was open at the backup,
or one later for each Z-report ahead of it in the queue, with the VAT groups that the printer then had.
"""

from datetime import datetime
from decimal import Decimal

from devices.issuing import Checkpoint, Stage
from devices.readings import Snapshot, VatGroup, without_zeros
from fiscal.closing.comparison import by_group
from fiscal.db.jsonable import from_jsonable, to_jsonable
from fiscal.jobs.checkpoints import Stamped
from fiscal.jobs.notes import Notes, notes_of
from fiscal.journal.loading import Covered
from fiscal.models import Closure, Job, JobState, Printer, Restoration
from fiscal.operations.survey import ReadSinceBackup, Survey, survey_of

ASSUMED = "assumed_checkpoint"
Z_REPORT = "z_report"


def job_ended(job: Job) -> None:
    """Each finding, and each reading, can change what is to be assumed of the other jobs."""
    if job.is_final and (job.kind == ReadSinceBackup.kind or notes_of(job).get("untrusted")):
        for restoration in Restoration.objects.filter(pk=job.printer_id).select_related("printer__device"):
            revise(restoration)


def revise(restoration: Restoration) -> None:
    printer, survey = restoration.printer, survey_of(restoration)
    if restoration.run != printer.device.run:
        return
    in_review = printer.jobs.unfinished().filter(notes__has_key="untrusted")
    since = printer.jobs.filter(finished_at__gte=restoration.known_until, notes__has_key="untrusted")
    closed = since.filter(kind=Z_REPORT, state=JobState.SUCCEEDED)
    jobs = sorted([*in_review, *closed], key=lambda job: job.pk)
    day = restoration.open_day
    if day is None and survey:
        day = max(1, survey.day.z_number + 1 - sum(job.kind == Z_REPORT for job in jobs))
    groups = from_jsonable(printer.device.vat_groups, tuple[VatGroup, ...]) or (
        survey.groups if survey else ()
    )
    if day is None or not groups:
        return
    for job in jobs:
        # No person can have seen a Z-report that the printer has not made.
        possible = job.kind != Z_REPORT or not survey or day <= survey.day.z_number
        if not job.is_final and (ASSUMED in job.notes or not job.checkpoints):
            before = _day_closed(printer, day, survey) if job.kind == Z_REPORT else Snapshot(day - 1)
            at = max(job.created_at, restoration.known_until)
            assume(job, printer, at, before if possible else None, _groups_of(job) or groups)
        day += job.kind == Z_REPORT and possible


def assume(
    job: Job, printer: Printer, at: datetime, before: Snapshot | None, groups: tuple[VatGroup, ...]
) -> None:
    device = printer.device
    stamp = before and Stamped(
        at, device.serial_number, device.run, Checkpoint(Stage.STARTED, before, groups)
    )
    Job.objects.filter(pk=job.pk).update(
        checkpoints=[to_jsonable(stamp)] if stamp else [],
        notes=job.notes | Notes(assumed_checkpoint=to_jsonable(groups)),
    )


def _groups_of(job: Job) -> tuple[VatGroup, ...]:
    """As first assumed: a reading replaces the device's with today's, which may have other rates."""
    return from_jsonable(notes_of(job).get("assumed_checkpoint", []), tuple[VatGroup, ...])


def _day_closed(printer: Printer, number: int, survey: Survey | None) -> Snapshot:
    """From the fiscal memory where it can be read, and otherwise from the journal."""
    if record := survey and survey.record(number):
        return Snapshot(number - 1, gross=record.gross, invoiced=record.invoiced)
    return Snapshot(number - 1, gross=journaled_gross(printer, number))


def journaled_gross(printer: Printer, number: int) -> dict[str, Decimal]:
    """By VAT group, counted as the printer counts a day's sales."""
    figures = by_group(Closure(printer=printer), Covered.by(printer, printer.device.run, number), {})
    return without_zeros({figure.name: figure.journal for figure in figures})
