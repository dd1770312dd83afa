"""One try at one job: claim it, run its operation, and commit what came of it."""

import logging
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.functional import cached_property

from devices.aliases import renamed_arguments
from devices.driver import Driver
from devices.errors import Code, DeviceError, NeedsReview, NoAnswer, Refused
from devices.links import Link
from devices.receipt import Operator
from devices.script import Purpose
from fiscal import errors, events
from fiscal.db import statements, turns, vault
from fiscal.db.connections import UNREACHABLE
from fiscal.db.jsonable import to_jsonable
from fiscal.errors import JobError, Rejected
from fiscal.jobs.loading import unfinished_job
from fiscal.jobs.notes import notes_of
from fiscal.jobs.operation import Outcome, operation_for
from fiscal.jobs.states import Overtaken, move
from fiscal.journal.chain import append
from fiscal.models import Device, Job, JobState, Lane, Runner
from fiscal.stores.operators import operator_on
from fiscal.worker.connection import Connection
from fiscal.worker.lease import LeaseLost
from fiscal.worker.ledger import JobLedger, still_ours
from fiscal.worker.log_context import log_context

log = logging.getLogger(__name__)

PAUSES = (0, 0.25, 0.5, 1, 2, 3, 5)
"""Seconds before each further try."""
_CHECKPOINT_FIRST = ("receipt", "invoice", "refund", "cash", "z_report")
_LINK_PASSWORD = 0
_TRACE_HEAD, _TRACE_TAIL = 500, 2500


class WrongSite(Exception):
    """The printer has been given to another site's workers."""


def never_wanted() -> bool:
    """For a caller that has no other work to give the printer meanwhile."""
    return False


@renamed_arguments(line="connection")
def attempt(
    job_id: int, connection: Connection, site: str, wanted: Callable[[], bool] = never_wanted
) -> None:
    """Raises if the lease is lost or the database is unreachable, and leaves the job as last committed."""
    if not (job := unfinished_job(job_id)):
        return
    job.store = job.printer.store
    log_context.set((job.printer.code, job.pk))
    if job.fence > connection.held_lease.fence:
        raise LeaseLost
    if job.printer.site != site or job.store.runner == Runner.ELSEWHERE:
        raise WrongSite
    turns.awaited.set(wanted)
    before = turns.in_background.set(job.lane == Lane.BACKGROUND)
    try:
        Attempt(job, connection, wanted).make()
    except Overtaken:
        connection.close()
    finally:
        turns.in_background.reset(before)


class Attempt:
    @renamed_arguments(line="connection")
    def __init__(self, job: Job, connection: Connection, wanted: Callable[[], bool]) -> None:
        self.job, self._connection, self.wanted = job, connection, wanted
        self._device: Device = job.printer.device
        self._password_in_use: int | None = None
        self._waited_on = job.error_code
        connection.forget()

    @property
    def driver(self) -> Driver:
        printer, operator = self.job.printer, self._password_in_use
        if self._connection.driver and self._connection.serves(printer):
            return self._connection.driver
        self._use_password(_LINK_PASSWORD)
        driver = self._connection.open(
            printer, self._device.memory if self.job.memory is None else self.job.memory
        )
        self._password_in_use = operator
        self._device.identity = to_jsonable(driver.identity)
        return driver

    @cached_property
    def ledger(self) -> JobLedger:
        return JobLedger(self.job, self._connection)

    @property
    def secrets(self) -> dict[str, Any]:
        return vault.unseal(self.job.sealed_request) or {}

    def operator(self, number: int | None) -> Operator:
        operator = operator_on(self.job.printer, number)
        self._use_password(operator.number)
        return operator

    def save(self, *, in_flight: bool | None = None) -> None:
        in_flight = self.job.in_flight if in_flight is None else in_flight
        move(self.job, JobState.RUNNING, still_ours(self.job), notes=self.job.notes, in_flight=in_flight)

    def bare_link(self, baud: int) -> Link:
        self._connection.close()
        return self._connection.guarded_link(self.job.printer.url, baud)

    def close_link(self) -> None:
        self._connection.close()

    def make(self) -> None:
        job, now = self.job, timezone.now()
        # The claim holds only if the last owner has written nothing since we read. After it, it cannot.
        as_read = still_ours(job) | {"updated_at": job.updated_at}
        fence = self._connection.held_lease.fence
        if job.expires_at and job.expires_at <= now and not job.in_flight:
            with transaction.atomic():
                move(job, JobState.CANCELLED, as_read, errors.EXPIRED)
            return
        # A job that waits goes on showing its reason until it gets further.
        if job.state != JobState.WAITING:
            # A fresh document's first checkpoint takes the claim to the disk with it, before any change.
            durable = job.started_at is not None or job.kind not in _CHECKPOINT_FIRST
            started_at = job.started_at or now
            move(job, JobState.RUNNING, as_read, durable=durable, fence=fence, started_at=started_at)
        elif statements.update(Job, as_read, {"fence": fence}):
            job.fence = fence
        else:
            raise Overtaken
        try:
            self._require_same_currency()
            self._succeed(operation_for(job.kind).run(self))
        except (LeaseLost, Overtaken, *UNREACHABLE):
            raise
        except NeedsReview as error:
            self._reload()
            self._review(JobError.of(error), error.evidence)
        except (DeviceError, Rejected) as error:
            self._reload()
            self._setback(error)
        except Exception:
            log.exception("The job failed inside Tillhouse.")
            self._connection.close()
            self._reload()
            self._stop(errors.INTERNAL)

    def _require_same_currency(self) -> None:
        """An edit checks that no job is unfinished, but one may have been accepted in that instant."""
        job = self.job
        if operation_for(job.kind).needs_key and not job.in_flight and job.currency != job.store.currency:
            raise Rejected("other_currency", "The store's currency was changed as this job was accepted.")

    def _reload(self) -> None:
        """Drops what a transaction that was rolled back has left in `job`."""
        self.job.refresh_from_db(fields=["state", "in_flight", "error_code", "timeline", "trace", "memory"])

    def _use_password(self, whose: int) -> None:
        if whose in self._device.refused_passwords and not self.job.in_flight:
            self._password_in_use = None
            name = f"operator {whose}" if whose else "the link"
            raise Refused(Code.WRONG_PASSWORD, f"the printer has refused the password of {name}")
        self._password_in_use = whose

    def _succeed(self, outcome: Outcome) -> None:
        job = self.job
        with transaction.atomic():
            if outcome.entry or outcome.store or outcome.programmed:
                # The job's row is locked first, by everyone, so no two writers can wait for each other.
                if not statements.update(Job, still_ours(job), {"fence": job.fence}):
                    raise Overtaken
                if outcome.store:
                    outcome.store()
                if outcome.programmed:
                    events.printer_programmed(job.printer, *outcome.programmed)
            document = append(outcome.entry) if outcome.entry else None
            state = JobState.QUEUED if outcome.more else JobState.SUCCEEDED
            self._end(state, document=document, result=to_jsonable(outcome.result), setbacks=0, retry_at=None)

    def _setback(self, error: DeviceError | Rejected) -> None:
        job, doubt = self.job, isinstance(error, NoAnswer)
        if doubt or error.code == Code.WRONG_DEVICE:
            self._connection.close()
        if error.code == Code.WRONG_PASSWORD and self._password_in_use is not None:
            refused = sorted({*self._device.refused_passwords, self._password_in_use})
            Device.objects.filter(pk=job.printer_id).update(refused_passwords=refused)
        passing = isinstance(error, vault.WrongKey) or (isinstance(error, DeviceError) and error.code.clears)
        if not (doubt or passing):
            self._stop(JobError.of(error))
            return
        pause = timedelta(seconds=PAUSES[min(job.setbacks, len(PAUSES) - 1)])
        with transaction.atomic():
            self._end(
                JobState.WAITING,
                JobError.of(error),
                setbacks=job.setbacks + 1,
                retry_at=timezone.now() + pause,
            )

    def _stop(self, error: JobError) -> None:
        """`failed` promises that nothing was fiscalised, which only a job that is not in flight can."""
        if self.job.in_flight:
            self._review(error, None)
        else:
            with transaction.atomic():
                self._end(JobState.FAILED, error)

    def _review(self, error: JobError, shown: object) -> None:
        evidence = {"at": timezone.now(), "shown": shown}
        if self._connection.driver:
            with suppress(DeviceError):
                evidence["registers"] = self._connection.driver.snapshot(Purpose.Z_REPORT)
        self._connection.close()
        with transaction.atomic():
            self._end(
                JobState.NEEDS_REVIEW, error, evidence=to_jsonable(evidence), in_flight=True, retry_at=None
            )

    def _end(self, state: JobState, error: JobError | None = None, **fields: Any) -> None:
        job, frames = self.job, self._connection.take_trace()
        # A printer that is off for a weekend must not fill the trace with the same few frames.
        if not (
            state == JobState.WAITING and error and error.code == self._waited_on and not self.ledger.advanced
        ):
            trace = job.trace + to_jsonable(frames)
            fields["trace"] = trace[:_TRACE_HEAD] + trace[_TRACE_HEAD:][-_TRACE_TAIL:]
            if error:
                log.warning("The job is %s: %s", state.label.lower(), error.message)
        memory = self._connection.memory or job.memory
        move(job, state, still_ours(job), error, notes=job.notes, memory=None, **fields)
        learned: dict[str, Any] = {"trouble": error.code if error and state == JobState.WAITING else ""}
        if memory is not None:
            learned["memory"] = memory
        if counter := notes_of(job).get("sale_counter") if job.checkpoints else None:
            learned["sale_counter"] = counter
        if driver := self._connection.driver:
            learned |= {"identity": to_jsonable(driver.identity), "vat_groups": to_jsonable(driver.groups)}
            learned["last_contact"] = timezone.now()
        statements.update(Device, {"pk": job.printer_id, "run": self._device.run}, learned)
