"""Nothing depends on the broker but speed, so nothing waits for one that is down."""

import logging
import threading
import time
from collections.abc import Callable

from kombu.exceptions import KombuError
from redis import RedisError

log = logging.getLogger(__name__)

_PAUSE = 3.0


class Breaker:
    """After a failure, messages are dropped, but for one now and then that is sent in the background."""

    def __init__(self) -> None:
        self._failed_at: float | None = None
        self._probing = threading.Lock()

    def attempt(self, send: Callable[[], object]) -> None:
        if (failed_at := self._failed_at) is None:
            self._send(send)
        elif time.monotonic() >= failed_at + _PAUSE and self._probing.acquire(blocking=False):
            threading.Thread(target=self._probe, args=(send,), name="broker-probe", daemon=True).start()

    def _probe(self, send: Callable[[], object]) -> None:
        try:
            self._send(send)
        finally:
            self._probing.release()

    def _send(self, send: Callable[[], object]) -> None:
        try:
            send()
            self._failed_at = None
        except (KombuError, RedisError, OSError) as error:
            self._failed_at = time.monotonic()
            log.warning("The broker cannot be reached (%s). Workers find their jobs in the database.", error)


broker = Breaker()
