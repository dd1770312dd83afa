"""Stops the printers of a database that has just been restored, or has just been left behind."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from fiscal.errors import JobError
from fiscal.jobs.checkpoints import last_checkpoint
from fiscal.jobs.notes import Notes
from fiscal.jobs.states import move
from fiscal.models import Device, DocumentKind, Job, JobState, Lane, Lease, OpenDay, Printer, Restoration
from fiscal.restoring import assumptions
from fiscal.stores.ownership import held_here

RESTORED = JobError(
    "restored",
    "The database was restored from a backup, and this may have printed since. "
    "Read the printer on its page, and look at the paper.",
)
_COULD_PRINT = Q(lane=Lane.ORDERED) | Q(in_flight=True)


@dataclass(frozen=True)
class Held:
    printers: int
    jobs: int


def after_restoring(made_at: datetime, *, moved: bool = False) -> Held:
    """Call it in the transaction that restores. `moved` is a promise that nothing has printed since."""
    Lease.objects.update(owner="", expires_at=None)
    # A node sends again what the backup lacks, so its printers go on.
    jobs, printers = Job.objects.unfinished().filter(_COULD_PRINT), held_here(Printer.objects.all())
    if moved:
        under_way = jobs.exclude(state=JobState.NEEDS_REVIEW).values_list("printer", flat=True)
        printers = printers.filter(pk__in=set(under_way))
    reason = f"The database was restored from a backup of {made_at:%Y-%m-%d %H:%M} UTC."
    return hold(printers, made_at, reason)


def hold(printers: QuerySet[Printer], known_until: datetime, reason: str) -> Held:
    """For printers that may have printed more since `known_until` than this database knows."""
    jobs = Job.objects.unfinished().filter(_COULD_PRINT)
    held = doubted = 0
    for printer in printers.select_related("store", "device"):
        for job in jobs.filter(printer=printer).select_related("printer", "store").order_by("id"):
            distrust(job, RESTORED)
            doubted += 1
        assumptions.revise(_hold(printer, known_until, reason))
        held += 1
    return Held(held, doubted)


def hold_for_good() -> None:
    """For the database that a planned move leaves, in case someone starts it again."""
    now = timezone.now()
    for printer in held_here(Printer.objects.select_related("device")):
        _hold(printer, now, f"The installation was moved to another database on {now:%Y-%m-%d}.")


def distrust(job: Job, error: JobError) -> None:
    """Recovery would take the printer's figures for this job's doing, so only a person may end it."""
    if job.memory is not None:
        Device.objects.filter(pk=job.printer_id).update(memory=job.memory)
    notes = job.notes | Notes(untrusted=True)
    fields: dict[str, Any] = {"notes": notes, "memory": None, "in_flight": True, "retry_at": None}
    if job.state == JobState.NEEDS_REVIEW:
        Job.objects.filter(pk=job.pk).update(**fields)
    else:
        move(job, JobState.NEEDS_REVIEW, {}, error, **fields)


def _hold(printer: Printer, known_until: datetime, reason: str) -> Restoration:
    Device.objects.filter(pk=printer.pk).update(hold=f"{reason} Reconcile the printer to release it.")
    # A backup of a printer that was still held knows no more than the backup before it.
    known = {"known_until": known_until, "run": printer.device.run, "open_day": _open_day(printer)}
    restoration, _ = Restoration.objects.update_or_create({"reading": None}, known, printer=printer)
    restoration.printer = printer
    return restoration


def _open_day(printer: Printer) -> int | None:
    run = printer.device.run
    numbers = list(OpenDay.objects.filter(pk=printer.pk, run=run).values_list("z_number", flat=True))
    newest = printer.documents.filter(run=run, z_number__isnull=False).order_by("-z_number", "-id").first()
    if newest and newest.z_number:
        numbers.append(newest.z_number + (newest.kind == DocumentKind.Z_REPORT))
    for job in printer.jobs.unfinished().exclude(notes__has_key=assumptions.ASSUMED):
        if (stamp := last_checkpoint(job)) and stamp.run == run:
            numbers.append(stamp.checkpoint.before.z_number + 1)
    return max(numbers, default=0) or None
