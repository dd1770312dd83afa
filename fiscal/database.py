"""How the engine treats its database connections."""

import sqlite3
from typing import Any

from django.db import InterfaceError, InternalError, OperationalError, connection

# The last is PostgreSQL's for a session that it ended for idling in a transaction, and for a standby.
UNREACHABLE = (OperationalError, InterfaceError, InternalError)
"""The database is gone or locked for now. A write that raised one of these may still have been committed."""


def configure(connection: Any, **_: object) -> None:
    if connection.vendor == "sqlite":
        # Django assumes 999, which would split a long receipt's lines over several statements.
        connection.features.max_query_params = connection.connection.getlimit(
            sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER
        )


def give_back() -> None:
    """Returns this thread's connection to the pool, before waiting on anything that is not the database."""
    if "pool" in connection.settings_dict["OPTIONS"] and not connection.in_atomic_block:
        connection.close()


def leave_pool() -> None:
    """From now on this thread connects by itself, so it never queues behind the others."""
    options = {name: value for name, value in connection.settings_dict["OPTIONS"].items() if name != "pool"}
    give_back()
    connection.settings_dict = connection.settings_dict | {"OPTIONS": options}
