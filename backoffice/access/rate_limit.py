"""Limits each token's and each person's API requests. The count is in this process's memory."""

import threading
import time
from typing import Any

from django.conf import settings
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

_lock = threading.Lock()
_allowances: dict[str, tuple[float, float]] = {}
"""For each caller, the requests that were left, and when."""


class RateLimit(BaseThrottle):
    """A caller starts with a minute's worth of requests, and regains them evenly."""

    def allow_request(self, request: Request, view: Any) -> bool:
        if not (limit := settings.API_REQUESTS_A_MINUTE):
            return True
        caller, now = request.auth.actor.id, time.time()  # type: ignore[union-attr]
        with _lock:
            left, then = _allowances.get(caller, (limit, now))
            left = min(limit, left + max(0, now - then) * limit / 60)
            _allowances[caller] = (left - 1 if left >= 1 else left, now)
        self._seconds = (1 - left) * 60 / limit
        return left >= 1

    def wait(self) -> float:
        return self._seconds
