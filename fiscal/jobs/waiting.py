"""Tells those who wait that a job has ended. An event is only a hint: the job's row is the truth."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.conf import settings

from fiscal.db import reading
from fiscal.db.connections import give_back
from fiscal.jobs.breaker import broker
from fiscal.jobs.channels import client, listen
from fiscal.jobs.loading import job_with_document
from fiscal.models import Job

_RECHECK_DEAF = 0.5
_RECHECK = 5.0
"""Seconds between looks at the row, in case an event was lost."""
_GONE_SECONDS = 0.5


def channel() -> str:
    return f"{settings.BROKER_PREFIX}ended"


def announce(job_id: int) -> None:
    broker.attempt(lambda: client().publish(channel(), str(job_id)))


class _Listener:
    """One subscription serves every waiting request of this process."""

    def __init__(self) -> None:
        self.hearing = False
        self._lock = threading.Lock()
        self._waiters: dict[int, set[threading.Event]] = defaultdict(set)
        self._thread: threading.Thread | None = None

    @contextmanager
    def watch(self, job_id: int) -> Iterator[threading.Event]:
        event = threading.Event()
        with self._lock:
            self._waiters[job_id].add(event)
            if self._thread is None:
                self._thread = threading.Thread(target=self._listen, name="job-events", daemon=True)
                self._thread.start()
        try:
            yield event
        finally:
            with self._lock:
                self._waiters[job_id].discard(event)
                if not self._waiters[job_id]:
                    del self._waiters[job_id]

    def _listen(self) -> None:
        listen(channel(), self._wake, self._note_hearing)

    def _note_hearing(self, hearing: bool) -> None:
        """As the subscription begins or ends, everyone may have missed something."""
        if hearing != self.hearing:
            self.hearing = hearing
            with self._lock:
                waited_for = list(self._waiters)
            for job_id in waited_for:
                self._wake(job_id)

    def _wake(self, job_id: int) -> None:
        with self._lock:
            for event in self._waiters.get(job_id, ()):
                event.set()


_listener = _Listener()


def wait_until_final(job_id: int, seconds: float, gone: Callable[[], bool] | None = None) -> bool:
    """Holds no database connection while it waits. It stops early once `gone` says that nobody listens."""
    unfinished = "SELECT 1 FROM fiscal_job WHERE id = %s AND finished_at IS NULL"
    return _wait(job_id, lambda: not reading.rows(unfinished, job_id), seconds, gone)


def job_after_waiting(job_id: int, seconds: float, gone: Callable[[], bool]) -> Job:
    """Waits likewise, and gives the job with its document, final or not."""
    looks: list[Job] = []

    def ended() -> bool:
        looks[:] = [job_with_document(job_id)]
        return looks[0].is_final

    _wait(job_id, ended, seconds, gone)
    return looks[0]


def _wait(job_id: int, ended: Callable[[], bool], seconds: float, gone: Callable[[], bool] | None) -> bool:
    deadline = time.monotonic() + seconds
    with _listener.watch(job_id) as event:
        while not ended():
            left = deadline - time.monotonic()
            if left <= 0:
                return False
            give_back()
            recheck = time.monotonic() + min(left, _RECHECK if _listener.hearing else _RECHECK_DEAF)
            while (pause := recheck - time.monotonic()) > 0 and not event.wait(min(pause, _GONE_SECONDS)):
                if gone and gone():
                    return False
            event.clear()
    return True
