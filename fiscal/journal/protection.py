"""Makes the database itself refuse to change the journal.

The triggers are installed after every `migrate`, not by a migration: SQLite drops a table's triggers
whenever a later migration rebuilds it.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import DEFAULT_DB_ALIAS, connections

from fiscal.models import Document, DocumentLine, DocumentPayment, DocumentVat

_MESSAGE = "the journal is append-only"
_UNIQUE = {
    Document._meta.db_table: ("printer_id", "sequence"),
    DocumentLine._meta.db_table: ("document_id", "position"),
    DocumentVat._meta.db_table: ("document_id", "group"),
    DocumentPayment._meta.db_table: ("document_id", "position"),
}


def after_migrating(using: str = DEFAULT_DB_ALIAS, **_: object) -> None:
    if set(_UNIQUE) <= set(connections[using].introspection.table_names()):
        protect(using)


def protect(using: str = DEFAULT_DB_ALIAS) -> None:
    statements = _sqlite() if connections[using].vendor == "sqlite" else _postgresql()
    with connections[using].cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def unprotected_tables(using: str = DEFAULT_DB_ALIAS) -> list[str]:
    """Those where a trigger is missing or switched off."""
    events: tuple[str, ...]
    if connections[using].vendor == "sqlite":
        query = "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        events = ("no_update", "no_delete", "no_replace")
    else:
        query, events = "SELECT tgname FROM pg_trigger WHERE tgenabled IN ('O', 'A')", ("append_only",)
    with connections[using].cursor() as cursor:
        cursor.execute(query)
        active = {name for (name,) in cursor.fetchall()}
    return [table for table in _UNIQUE if not {f"{table}_{event}" for event in events} <= active]


@contextmanager
def unprotected(using: str = DEFAULT_DB_ALIAS) -> Iterator[None]:
    """Needs the rights of the tables' owner, who could drop the triggers anyway."""
    with connections[using].cursor() as cursor:
        if connections[using].vendor == "sqlite":
            for table in _UNIQUE:
                for event in ("update", "delete", "replace"):
                    cursor.execute(f"DROP TRIGGER IF EXISTS {table}_no_{event}")
        else:
            cursor.execute("DROP FUNCTION IF EXISTS fiscal_refuse_change CASCADE")
    try:
        yield
    finally:
        protect(using)


def _sqlite() -> Iterator[str]:
    refuse = f"BEGIN SELECT RAISE(ABORT, '{_MESSAGE}'); END"
    for table, columns in _UNIQUE.items():
        for event in ("update", "delete"):
            yield f"CREATE TRIGGER IF NOT EXISTS {table}_no_{event} BEFORE {event} ON {table} {refuse}"
        # INSERT OR REPLACE deletes a row without firing the delete trigger.
        same = " AND ".join(f'"{column}" = NEW."{column}"' for column in columns)
        yield (
            f"CREATE TRIGGER IF NOT EXISTS {table}_no_replace BEFORE INSERT ON {table} "
            f"WHEN EXISTS (SELECT 1 FROM {table} WHERE id = NEW.id OR ({same})) {refuse}"
        )


def _postgresql() -> Iterator[str]:
    yield (
        "CREATE OR REPLACE FUNCTION fiscal_refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE EXCEPTION '{_MESSAGE}' USING ERRCODE = 'restrict_violation'; END $$"
    )
    for table in _UNIQUE:
        yield (
            f"CREATE OR REPLACE TRIGGER {table}_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION fiscal_refuse_change()"
        )
