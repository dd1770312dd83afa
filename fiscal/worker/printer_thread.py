"""The runner that owns one printer while it has work, and for a while after."""

import logging
import threading
import time
from contextlib import suppress

from django import db
from django.conf import settings
from django.utils import timezone

from fiscal.db.connections import UNREACHABLE, give_back
from fiscal.jobs import waking
from fiscal.jobs.loading import printer_by_id
from fiscal.models import Job, JobState, Lane, Runner
from fiscal.worker import lease
from fiscal.worker.attempt import PAUSES, WrongSite, attempt
from fiscal.worker.connection import Connection
from fiscal.worker.log_context import log_context
from fiscal.worker.order import next_job

log = logging.getLogger(__name__)

_LAST_TRIES = 4


class PrinterThread:
    def __init__(self, printer_id: int, site: str, owner: str, stopping: threading.Event) -> None:
        self.printer_id, self._site, self._owner, self._stopping = printer_id, site, owner, stopping
        self.held_lease: lease.HeldLease | None = None
        self.wakeup = threading.Event()
        self.went_idle = False

    def serve(self, forward: bool) -> None:
        """Whatever goes wrong here, the jobs stay in the database, and the sweep starts a new thread."""
        log_context.set((self.printer_id, None))
        try:
            self.held_lease = lease.acquire(self.printer_id, self._owner)
            if self.held_lease:
                self._hold(self.held_lease)
            elif forward and (owner := lease.owner_of(self.printer_id)):
                waking.send(self.printer_id, waking.owner_queue(owner), forwarded=True)
        except lease.LeaseLost:
            log.warning("The lease has run out, so the link is closed.")
        except UNREACHABLE as error:
            log.warning("The database cannot be reached: %s", error)
        except Exception:
            log.exception("The printer's runner failed.")
        finally:
            db.connection.close()

    def _hold(self, held_lease: lease.HeldLease) -> None:
        connection = Connection(held_lease)
        try:
            with suppress(WrongSite):
                self._work(connection)
        finally:
            connection.close()
            self.held_lease = None
        held_lease.release()

    def _work(self, connection: Connection) -> None:
        idle_since, woken = time.monotonic(), False
        while not self._stopping.is_set():
            self.wakeup.clear()
            connection.held_lease.check()
            job_id, due = next_job(self.printer_id, timezone.now())
            if job_id:
                attempt(job_id, connection, self._site, self.wakeup.is_set)
                log_context.set((log_context.get()[0], None))
                idle_since, woken = time.monotonic(), False
                continue
            if woken and not self._still_wanted(connection):
                return
            seconds = idle_since + settings.LINK_IDLE_SECONDS - time.monotonic()
            if due is None and seconds <= 0:
                self.went_idle = True
                return
            give_back()
            if not self._stopping.is_set():
                woken = self._rest(
                    connection.held_lease, (due - timezone.now()).total_seconds() if due else seconds
                )
        self._finish_document(connection)

    def _finish_document(self, connection: Connection) -> None:
        """A fault during the stop gets a few more tries, or the receipt stays open until the next start."""
        begun = Job.objects.unfinished().filter(
            printer_id=self.printer_id,
            printer__device__hold="",
            lane=Lane.ORDERED,
            state=JobState.WAITING,
            in_flight=True,
        )
        for pause in PAUSES[:_LAST_TRIES]:
            if not (job_id := begun.values_list("id", flat=True).first()):
                return
            give_back()
            time.sleep(pause)
            attempt(job_id, connection, self._site)

    def _rest(self, held_lease: lease.HeldLease, seconds: float) -> bool:
        """Whether new work woke it. A lost lease ends the wait: an open link locks the next owner out."""
        until = time.monotonic() + seconds
        while (left := until - time.monotonic()) > 0:
            if self.wakeup.wait(min(left, settings.LEASE_SECONDS / 5)):
                return True
            held_lease.check()
        return False

    def _still_wanted(self, connection: Connection) -> bool:
        """False if the printer has left this site. Closes the link if an edit has changed or retired it."""
        printer = printer_by_id(self.printer_id)
        if printer is None or printer.site != self._site or printer.store.runner == Runner.ELSEWHERE:
            return False
        if not (printer.active and connection.serves(printer)):
            connection.close()
        return True
