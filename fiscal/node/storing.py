"""Writes checked rows in bulk. The ORM would take several times longer over them than the database does."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import msgspec
from django.db import DEFAULT_DB_ALIAS, connection, connections, models

from fiscal.db import reading, vault
from fiscal.models import Job
from fiscal.node import tables
from fiscal.node.tables import Model, Row


def insert(model: Model, rows: Sequence[Row]) -> None:
    """New rows that all have the same columns. The others get their defaults."""
    if not rows:
        return
    fields = [
        field
        for field in model._meta.concrete_fields
        if field.attname in rows[0] or not (field.primary_key or field.generated)
    ]
    columns = ", ".join(f'"{field.column}"' for field in fields)
    target, values = f'"{model._meta.db_table}" ({columns})', _values(fields, rows)
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            slots = ", ".join(["%s"] * len(fields))
            cursor.executemany(f"INSERT INTO {target} VALUES ({slots})", list(values))
        else:
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for each in values:
                    copy.write_row(each)


def set_traces(traces: Mapping[int, list[Any]]) -> None:
    if traces:
        dumps = _dumps()
        with connection.cursor() as cursor:
            cursor.executemany(
                f'UPDATE "{Job._meta.db_table}" SET trace = %s WHERE id = %s',
                [(dumps(trace), pk) for pk, trace in traces.items()],
            )


def plan_afresh() -> None:
    """For the checks of references at the commit, whose plans PostgreSQL keeps until the next ANALYZE.

    One that was made while a table was small reads all of it for each new row.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("DISCARD PLANS")


def defaults_of(fields: Iterable[Any]) -> Row:
    """For the columns that an older node does not send."""
    return {
        field.attname: field.get_default() if field.db_default is models.NOT_PROVIDED else field.db_default
        for field in fields
    }


def _values(fields: list[Any], rows: Iterable[Row]) -> Iterator[list[Any]]:
    defaults = defaults_of(fields)
    converters = [(place, each) for place, each in enumerate(map(_converter, fields)) if each]
    for row in rows:
        values = list((defaults | row).values())
        for place, convert in converters:
            values[place] = convert(values[place])
        yield values


def _converter(field: Any) -> Callable[[Any], Any] | None:
    if tables.is_sealed(field.name):
        return vault.seal
    if isinstance(field, models.JSONField):
        return partial(_json, dumps=_dumps())
    if isinstance(field, reading.AS_STORED) or connection.vendor == "postgresql":
        return None
    return partial(field.get_db_prep_save, connection=connections[DEFAULT_DB_ALIAS])


def _json(value: Any, dumps: Callable[[Any], str]) -> str | None:
    return None if value is None else dumps(value)


def _dumps() -> Callable[[Any], str]:
    """SQLite keeps the text, so there it is spelled as the ORM spells it."""
    return json.dumps if connection.vendor == "sqlite" else lambda value: msgspec.json.encode(value).decode()
