"""Makes the writers of one SQLite file take turns, across threads and processes.

SQLite's own waiters sleep and try again, ever more slowly, so a busy writer can lock one out for good.
Here a process's threads queue in order, and the first of them waits for a lock file. This decides only
who goes next. SQLite's lock still protects the data, also from programs that take no turns.
"""

import os
import re
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

from django.db import OperationalError

from fiscal.db.queueing import PoolQueue

try:
    import fcntl
except ModuleNotFoundError:
    _HAS_FILE_LOCKS = False
else:
    _HAS_FILE_LOCKS = True

in_background: ContextVar[bool] = ContextVar("in_background", default=False)
"""Of a process's writers that have this set, only one at a time is in the queue, ahead of a receipt."""
awaited: ContextVar[Callable[[], bool] | None] = ContextVar("awaited", default=None)
"""Whether other work waits for this writer, as a receipt does for its printer's sync."""

_WRITES = re.compile(r"\s*(INSERT|UPDATE|DELETE|REPLACE|BEGIN\s+(IMMEDIATE|EXCLUSIVE))\b", re.IGNORECASE)
_LOCKED = "database is locked"
_POLL = 0.001
_BRIEFLY, _LONGEST_TURN = 0.05, 1.0
"""Seconds. A process that was frozen with one of the lock files must not stop the others."""


def _lock(file: int, seconds: float) -> bool:
    """It polls, as `flock` has no time limit."""
    began = time.monotonic()
    while True:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() - began >= seconds:
                return False
            time.sleep(_POLL)
        else:
            return True


class _Background:
    """Lets one writer at a time into the queue: one that is awaited, or else the first."""

    def __init__(self) -> None:
        self._lock, self._taken = threading.Lock(), False
        self._waiting: dict[threading.Event, Callable[[], bool] | None] = {}

    def enter(self, patience: float) -> bool:
        """False if its patience has run out. It may then queue like any other writer."""
        with self._lock:
            if not self._taken:
                self._taken = True
                return True
            self._waiting[turn := threading.Event()] = awaited.get()
        turn.wait(patience)
        with self._lock:
            self._waiting.pop(turn, None)
            return turn.is_set()

    def leave(self) -> None:
        with self._lock:
            urgent = (turn for turn, is_awaited in self._waiting.items() if is_awaited and is_awaited())
            if turn := next(urgent, None) or next(iter(self._waiting), None):
                del self._waiting[turn]
                turn.set()
            else:
                self._taken = False


class _Writers:
    """One process's writers of one file."""

    def __init__(self, path: str) -> None:
        self._all, self._background = PoolQueue(), _Background()
        self._files: list[int] = []
        self._overdue = False
        # Without the files, processes wait for each other in SQLite's own way.
        with suppress(OSError):
            if _HAS_FILE_LOCKS and Path(path).is_file():
                flags = os.O_RDWR | os.O_CREAT
                self._files = [os.open(f"{path}-{name}", flags, 0o600) for name in ("gate", "turn")]

    def take_turn(self, patience: float) -> ExitStack:
        """Close the result to end the turn."""
        with ExitStack() as turn:
            if in_background.get() and self._background.enter(patience):
                turn.callback(self._background.leave)
            try:
                self._all.enter(1, patience)
            except OperationalError:
                raise sqlite3.OperationalError(_LOCKED) from None
            turn.callback(self._all.leave)
            if self._files:
                turn.enter_context(self._turn_among_processes(patience))
            self._all.served()
            return turn.pop_all()

    @contextmanager
    def _turn_among_processes(self, patience: float) -> Iterator[None]:
        # Whoever is next holds the gate, so the process that has just written cannot go again before it.
        gate, turn = self._files
        try:
            _lock(gate, _BRIEFLY)
            # A holder that takes this long may be frozen. The write goes on, and waits in SQLite's way.
            self._overdue = not _lock(turn, _BRIEFLY if self._overdue else min(patience, _LONGEST_TURN))
            if not self._overdue:
                fcntl.flock(gate, fcntl.LOCK_UN)
            yield
        finally:
            fcntl.flock(turn, fcntl.LOCK_UN)
            fcntl.flock(gate, fcntl.LOCK_UN)


_writers: dict[tuple[int, str], _Writers] = {}
"""By process too: a forked child would share its parent's locks."""


class Connection(sqlite3.Connection):
    """For sqlite3's `factory`. A turn lasts from a write until no transaction is open."""

    _turn: ExitStack | None = None

    def __init__(self, database: Any, timeout: float = 5.0, **options: Any) -> None:
        super().__init__(database, timeout, **options)
        key = os.getpid(), os.fspath(database)
        self._writers = _writers.get(key) or _writers.setdefault(key, _Writers(key[1]))
        self._patience = timeout

    def cursor(self, factory: Any = sqlite3.Cursor) -> Any:
        return super().cursor(_taking_turns(factory))

    def before(self, sql: str) -> None:
        if self._turn is None and not self.in_transaction and _WRITES.match(sql):
            self._turn = self._writers.take_turn(self._patience)

    def after(self) -> None:
        if self._turn is not None and not self.in_transaction:
            self._end_turn()

    def commit(self) -> None:
        try:
            super().commit()
        finally:
            self.after()

    def rollback(self) -> None:
        try:
            super().rollback()
        finally:
            self.after()

    def close(self) -> None:
        try:
            super().close()
        finally:
            self._end_turn()

    def __del__(self) -> None:
        self._end_turn()

    def _end_turn(self) -> None:
        turn, self._turn = self._turn, None
        if turn is not None:
            turn.close()


@cache
def _taking_turns(base: Any) -> Any:
    class Cursor(base):
        def execute(self, sql: str, *parameters: Any) -> Any:
            self.connection.before(sql)
            try:
                return super().execute(sql, *parameters)
            finally:
                self.connection.after()

        def executemany(self, sql: str, *parameters: Any) -> Any:
            self.connection.before(sql)
            try:
                return super().executemany(sql, *parameters)
            finally:
                self.connection.after()

    return Cursor
