"""Nothing depends on the broker but speed, so nothing waits for one that is down."""

import logging
import time
from collections.abc import Callable

from kombu.exceptions import KombuError
from redis import RedisError

log = logging.getLogger(__name__)

_PAUSE = 3.0


class Breaker:
    def __init__(self) -> None:
        self._open_until = 0.0

    def attempt(self, send: Callable[[], object]) -> None:
        if time.monotonic() < self._open_until:
            return
        try:
            send()
        except (KombuError, RedisError, OSError) as error:
            self._open_until = time.monotonic() + _PAUSE
            log.warning("The broker cannot be reached (%s). Workers find their jobs in the database.", error)


broker = Breaker()
