from contextvars import ContextVar

at_work: ContextVar[tuple[int | str | None, int | None]] = ContextVar("at_work", default=(None, None))
"""This thread's printer, by code once that is known, and its job. Every log line carries them."""
