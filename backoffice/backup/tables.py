"""Reads and writes the rows of any model, the same on SQLite and PostgreSQL.

The models are those of a migration state, so no signal fires, and no default or `auto_now` changes a value.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

from django.db import connection, connections, models
from django.db.migrations.state import ProjectState
from django.db.models.functions import Cast

Model = type[models.Model]
_BATCH = 200


def models_of(state: ProjectState) -> dict[str, Model]:
    """By table, those of many-to-many fields included."""
    found = state.apps.get_models(include_auto_created=True)
    return {each._meta.db_table: each for each in found if each._meta.managed and not each._meta.proxy}


def fields_of(model: Model) -> dict[str, Any]:
    """By column."""
    fields: Sequence[Any] = model._meta.local_concrete_fields
    return {field.column: field for field in fields if not field.generated}


def read(model: Model) -> Iterator[list[tuple[Any, ...]]]:
    # JSON travels as its text. Decoded, its null could not be told from an empty column.
    columns = [
        Cast(field.attname, models.TextField()) if isinstance(field, models.JSONField) else field.attname
        for field in fields_of(model).values()
    ]
    rows = model._base_manager.order_by("pk").values_list(*columns).iterator(_BATCH)
    while batch := list(islice(rows, _BATCH)):
        yield batch


def insert(model: Model, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    fields = fields_of(model)
    converters = [_converter(fields[column]) for column in columns]
    values = [[convert(value) for convert, value in zip(converters, row, strict=True)] for row in rows]
    target = f"{_quoted(model)} ({', '.join(map(connection.ops.quote_name, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", values)
            return
        with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in values:
                copy.write_row(row)


def _converter(field: Any) -> Callable[[Any], Any]:
    native = models.JSONField | models.CharField | models.TextField | models.IntegerField
    if isinstance(field.target_field if field.is_relation else field, native):
        return lambda value: value
    database = connections[connection.alias]
    return lambda value: field.get_db_prep_save(field.to_python(value), database)


def clear(model: Model) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {_quoted(model)}")


def last_id(model: Model) -> int:
    if (field := model._meta.auto_field) is None:
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
        else:
            last = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s)::regclass)"
            cursor.execute(last, [_quoted(model), field.column])
        return cursor.fetchone()[0] or 0


def continue_after(model: Model, last: int) -> None:
    """The next new row gets a higher id than this, and than any so far."""
    if (field := model._meta.auto_field) is None or last <= last_id(model):
        return
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])
        else:
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [_quoted(model), field.column, last]
            )


def _quoted(model: Model) -> str:
    return connection.ops.quote_name(model._meta.db_table)
