"""Keeps a process's syncs, together, to a share of one core.

Python runs one thread at a time. Dozens of syncs at full speed would leave a receipt waiting for the
interpreter after each frame and each statement. One sync alone is never slowed.
"""

import threading
import time
from collections.abc import Callable

SHARE = 0.4
_LOOKS_A_SECOND = 1500
"""By all who wait, together."""
_SHORTEST_NAP, _LONGEST_NAP = 0.025, 0.2


class Pacer:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._free_at = 0.0
        self._last: object = None
        self._waiting = 0

    def wait(self, work: float, still_wanted: Callable[[], bool]) -> bool:
        """Waits for a turn at `work` seconds of processor time. False if `still_wanted` ended the wait."""
        length, thread = work / SHARE, threading.current_thread()
        with self._lock:
            now = time.monotonic()
            alone = self._last is thread and not self._waiting
            start = now if alone else max(now, self._free_at)
            self._free_at, self._last = start + length, thread
            self._waiting += 1
        try:
            while (left := start - time.monotonic()) > 0:
                if not still_wanted():
                    with self._lock:
                        self._free_at -= length
                    return False
                time.sleep(min(left, _LONGEST_NAP, max(_SHORTEST_NAP, self._waiting / _LOOKS_A_SECOND)))
            return True
        finally:
            with self._lock:
                self._waiting -= 1


PACER = Pacer()
