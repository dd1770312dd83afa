"""What a process that serves many printers or tills sets for itself, once its code is loaded."""

import gc
from contextlib import suppress


def tune() -> None:
    _raise_file_limit()
    # Most objects belong to the loaded code and never die, so the collector need not visit them again.
    gc.freeze()
    gc.set_threshold(10_000, 10, 10)


def _raise_file_limit() -> None:
    with suppress(ImportError, ValueError, OSError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, 65536) if hard > 0 else 10240), hard))
