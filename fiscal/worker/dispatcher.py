"""A worker process's printers: it starts their threads, renews their leases and sweeps for lost messages."""

import logging
import os
import secrets
import socket
import threading
import time
from collections.abc import Callable
from functools import partial

from django import db
from django.conf import settings
from django.db.models import Count, Max, Q
from django.db.models.functions import Now

from fiscal.db import pool_queue
from fiscal.db.connections import UNREACHABLE, give_back, leave_pool
from fiscal.health import heartbeat
from fiscal.jobs import channels, waking
from fiscal.models import Job, JobState
from fiscal.stores.ownership import held_here
from fiscal.worker import lease
from fiscal.worker.printer_thread import PrinterThread

log = logging.getLogger(__name__)

SWEEP_SECONDS = 1.0
_LEASE_CHECK_SECONDS = 5.0
_GRACE_SECONDS = 120.0
_current: "Dispatcher | None" = None


def current() -> "Dispatcher":
    if _current is None:
        raise RuntimeError("this Celery worker serves no site; start it with `tillhouse worker`")
    return _current


class Dispatcher:
    def __init__(self, site: str) -> None:
        self.site = site
        self.name = f"{site}@{socket.gethostname()[:100]}.{os.getpid()}.{secrets.token_hex(3)}"
        self._lock = threading.Lock()
        self._threads: dict[int, tuple[PrinterThread, threading.Thread]] = {}
        self._stopping, self._stopped = threading.Event(), threading.Event()
        self._swept: dict[int, object] = {}
        self._keepers: list[threading.Thread] = []

    def start(self) -> None:
        global _current
        _current = self
        self._keep(self._renew, settings.LEASE_SECONDS / 5)
        self._keep(self.sweep, SWEEP_SECONDS)
        self._keep(lease.shorten_overlong, _LEASE_CHECK_SECONDS)
        self._keep(self._beat, heartbeat.SECONDS)
        threading.Thread(target=self._listen, name="listen", daemon=True).start()

    def wind_down(self) -> None:
        """Each thread finishes the document that it is in, and starts no other. Safe in a signal handler."""
        self._stopping.set()

    def stop(self) -> None:
        self.wind_down()
        with self._lock:
            threads = list(self._threads.values())
        for printer_thread, _ in threads:
            printer_thread.wakeup.set()
        deadline = time.monotonic() + _GRACE_SECONDS
        for _, runner in threads:
            runner.join(max(0.0, deadline - time.monotonic()))
        self._stopped.set()
        for keeper in self._keepers:
            keeper.join(5)

    def wake(self, printer_id: int, *, forward: bool = False) -> None:
        with self._lock:
            if printer_id in self._threads:
                self._threads[printer_id][0].wakeup.set()
            elif not self._stopping.is_set():
                printer_thread = PrinterThread(printer_id, self.site, self.name, self._stopping)
                runner = threading.Thread(
                    target=self._serve,
                    args=(printer_thread, forward),
                    name=f"printer-{printer_id}",
                    daemon=True,
                )
                self._threads[printer_id] = printer_thread, runner
                runner.start()

    def sweep(self) -> None:
        """Finds the work that no message announced, and the jobs of workers that died."""
        free = Q(printer__lease__expires_at=None) | Q(printer__lease__expires_at__lt=Now())
        jobs = held_here(Job.objects.unfinished()).filter(
            free | Q(printer__lease__owner=self.name), printer__site=self.site
        )
        # A thread's own retries change none of these figures, so a printer that waits is not woken again.
        rows = (
            jobs.order_by()
            .values_list("printer_id")
            .annotate(
                live=Count("id", filter=~Q(state=JobState.NEEDS_REVIEW)), all=Count("id"), last=Max("id")
            )
        )
        found: dict[int, object] = {row[0]: row[1:] for row in rows if row[1]}
        for printer_id, queue in found.items():
            if printer_id not in self._threads or queue != self._swept.get(printer_id):
                self.wake(printer_id)
        self._swept = found

    def _serve(self, printer_thread: PrinterThread, forward: bool) -> None:
        try:
            pool_queue.join()
            printer_thread.serve(forward)
        finally:
            with self._lock:
                del self._threads[printer_thread.printer_id]
        if printer_thread.went_idle and printer_thread.wakeup.is_set():
            self.wake(printer_thread.printer_id)

    def _renew(self) -> None:
        # The copy is atomic. The lock would mean waiting behind every runner that a rush is starting.
        held_leases = [
            held_lease
            for printer_thread, _ in self._threads.copy().values()
            if (held_lease := printer_thread.held_lease)
        ]
        # Renew outside the pool. Under load a queued renewal comes too late, and each lost lease adds a
        # recovery to the queue.
        leave_pool()
        lease.renew(self.name, held_leases)
        if not held_leases:
            db.connection.close()

    def _listen(self) -> None:
        channels.listen(
            waking.owner_channel(self.name), partial(self.wake, forward=True), stop=self._stopping
        )

    def _beat(self) -> None:
        heartbeat.beat(self.site, self.name)

    def _keep(self, duty: Callable[[], None], seconds: float) -> None:
        def repeat() -> None:
            failing = False
            while True:
                try:
                    duty()
                    failing = False
                    give_back()
                except Exception as error:
                    if not failing:
                        log.warning(
                            "%s failed: %s", duty.__name__, error, exc_info=not isinstance(error, UNREACHABLE)
                        )
                    failing = True
                    db.connection.close()
                if self._stopped.wait(seconds):
                    db.connection.close()
                    return

        self._keepers.append(threading.Thread(target=repeat, name=duty.__name__.strip("_"), daemon=True))
        self._keepers[-1].start()
