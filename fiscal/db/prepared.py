"""Runs hand-written SQL. PostgreSQL plans such a statement once for each session, and not at every call."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from weakref import WeakSet

import psycopg
from django.db import DEFAULT_DB_ALIAS, connections

_RUNS_BEFORE_PREPARING = 2
_own_sessions: WeakSet[Any] = WeakSet()


def allow(session: Any) -> None:
    """Not for a pooler's session: the next transaction might run where nothing is prepared."""
    session.prepared_max = 300
    _own_sessions.add(session)


@contextmanager
def executed(sql: str, parameters: Sequence[Any]) -> Iterator[Any]:
    """Gives the cursor, which is Django's, with its errors and its logging."""
    connection = connections[DEFAULT_DB_ALIAS]
    with _binding_on_the_server(connection), connection.cursor() as cursor:
        cursor.execute(sql, parameters)
        yield cursor


@contextmanager
def _binding_on_the_server(connection: Any) -> Iterator[None]:
    """For this statement alone, as some of the ORM's need their values written into the text."""
    if connection.vendor != "postgresql":
        yield
        return
    connection.ensure_connection()
    session = connection.connection
    usual = session.cursor_factory, session.prepare_threshold
    session.cursor_factory = psycopg.Cursor
    # Django's log of queries has no text for one that was prepared earlier.
    prepares = session in _own_sessions and not connection.queries_logged
    session.prepare_threshold = _RUNS_BEFORE_PREPARING if prepares else None
    try:
        yield
    finally:
        session.cursor_factory, session.prepare_threshold = usual
