"""How the engine treats its database connections."""

import sqlite3
import time
from typing import Any
from weakref import WeakKeyDictionary

from django.db import InterfaceError, InternalError, OperationalError, connection

from fiscal.db import prepared

# The last is PostgreSQL's for a session that it ended for idling in a transaction, and for a standby.
UNREACHABLE = (OperationalError, InterfaceError, InternalError)
"""The database is gone or locked for now. A write that raised one of these may still have been committed."""

# These are statements because PgBouncer refuses start-up options, and a URL's own would replace ours.
# A commit that is lost in a crash forgets a job that was printed, so the till's resend prints it again. The
# value is set even where it is right, so that a reload of the server's settings cannot lower it.
# A frozen process must not keep its locks, though the URL may give it another time.
_GUARDS = """
    SELECT pg_backend_pid(), commits.reset_val,
        set_config(commits.name,
            CASE WHEN commits.setting IN ('off', 'local') THEN 'on' ELSE commits.setting END, false),
        set_config(idling.name,
            CASE WHEN idling.source = 'client' AND idling.setting <> '0' THEN idling.setting ELSE '20s' END,
            false)
    FROM pg_settings commits, pg_settings idling
    WHERE commits.name = 'synchronous_commit' AND idling.name = 'idle_in_transaction_session_timeout'
"""
_AT_ONCE = 1.0
"""A connection that fails within these seconds was closed by the server. A slower one is on a dead line."""
_FRESH = 2.0
"""For so many seconds after a session has answered, it is taken without a round trip to check it."""
_guarded: WeakKeyDictionary[Any, float] = WeakKeyDictionary()
"""When each session last answered a check."""


def configure(connection: Any, **_: object) -> None:
    """Runs whenever a runner connects, or takes a connection from the pool."""
    if connection.vendor == "sqlite":
        # Django assumes 999, which would split a long receipt's lines over several statements.
        connection.features.max_query_params = connection.connection.getlimit(
            sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER
        )
    elif connection.connection in _guarded:
        _replace_if_closed(connection)
    else:
        try:
            _guard(connection.connection)
        except BaseException:
            connection.close()
            raise


def _guard(session: Any) -> None:
    process, default_commits, *_ = session.execute(_GUARDS).fetchone()
    # A pooler makes up the process id that it tells its client. It may run the next transaction in
    # another session, which has only the defaults.
    if process == session.info.backend_pid:
        prepared.allow(session)
    elif default_commits == "off":
        raise OperationalError(
            "synchronous_commit is off behind a connection pooler, so a crash could print a receipt twice. "
            "Run `ALTER ROLE CURRENT_USER SET synchronous_commit = on`, and restart the pooler."
        )
    _guarded[session] = time.monotonic()


def _replace_if_closed(connection: Any) -> None:
    """A restart of the server closes every pooled connection.

    The pool's own check pauses longer after each one that it finds, and runs out of time before the last.
    """
    session, began = connection.connection, time.monotonic()
    try:
        if began < _guarded[session] + _FRESH:
            # Neither read waits. If the server has left, one finds its last words and the other the end.
            session.pgconn.consume_input()
            session.pgconn.consume_input()
        else:
            session.execute("")
            _guarded[session] = began
    except connection.Database.Error:
        connection.close()
        if time.monotonic() - began > _AT_ONCE:
            raise
        connection.connect()


def give_back() -> None:
    """Returns this runner's connection to the pool, before waiting on anything that is not the database."""
    if "pool" in connection.settings_dict["OPTIONS"] and not connection.in_atomic_block:
        connection.close()


def leave_pool() -> None:
    """From now on this runner connects by itself, so it never queues behind the others."""
    options = {name: value for name, value in connection.settings_dict["OPTIONS"].items() if name != "pool"}
    give_back()
    connection.settings_dict = connection.settings_dict | {"OPTIONS": options}
