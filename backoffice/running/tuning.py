"""What a process sets for itself, to start quickly and to serve many printers or tills."""

import atexit
import ctypes
import gc
import sys
from contextlib import suppress

_M_ARENA_MAX = -8


def start_quickly() -> None:
    """A third of a short command's time would go on looking for garbage among the code that it loads."""
    gc.set_threshold(200_000, 10, 10)
    atexit.register(gc.freeze)


def tune() -> None:
    """For a server, once its code is loaded."""
    _raise_file_limit()
    _share_one_heap()
    # Most objects belong to the loaded code and never die, so the collector need not visit them again.
    gc.freeze()
    gc.set_threshold(10_000, 10, 10)


def _share_one_heap() -> None:
    """glibc gives threads heaps of their own, and each keeps the most that a request in it ever needed."""
    if sys.platform == "linux":
        with suppress(AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def _raise_file_limit() -> None:
    with suppress(ImportError, ValueError, OSError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, 65536) if hard > 0 else 10240), hard))
