"""Writes whose SQL is built once, for the path that every receipt takes.

The ORM takes several times longer to build a statement than the database takes to run it. Use these only
where a profile shows that: they send no model signals.
"""

from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar
from functools import lru_cache
from typing import Any

import msgspec
from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models import Expression, Model, QuerySet

from fiscal.db.ids import Ranged, next_id_sql
from fiscal.db.prepared import executed

_CHUNK = 1000
_UNFLUSHED = " AND set_config('synchronous_commit', 'off', true) = 'off'"
_slot_values: ContextVar[Mapping[str, Any]] = ContextVar("slot_values")


class Slot(Expression):
    """A value that is given each time a `Select` runs."""

    def __init__(self, name: str, kind: type[models.Field] = models.BigIntegerField) -> None:
        super().__init__(kind())
        self.name = name

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return "%s", (self.output_field.get_db_prep_value(_slot_values.get()[self.name], connection),)


class Select:
    """A queryset with Slots, for programs that use it. It is no faster than the queryset itself."""

    def __init__(self, build: Callable[[], QuerySet[Any, Any]]) -> None:
        self._build = build

    def __call__(self, **values: Any) -> list[Any]:
        _slot_values.set(values)
        return list(self._build().all())


def update(
    model: type[Model], where: Mapping[str, Any], values: Mapping[str, Any], *, durable: bool = True
) -> int:
    """A condition is a value that is not None, or a tuple of them. Returns the number of rows.

    Unless it is `durable`, a crash of PostgreSQL may undo it, up to the next commit that is.
    """
    connection = connections[DEFAULT_DB_ALIAS]
    wanted = {name: each if isinstance(each, tuple) else (each,) for name, each in where.items()}
    sql, fields = _update(model, tuple(values), tuple((name, len(each)) for name, each in wanted.items()))
    given = [*values.values(), *(value for each in wanted.values() for value in each)]
    parameters = [
        field.get_db_prep_save(value.pk if isinstance(value, Model) else value, connection)
        for field, value in zip(fields, given, strict=True)
    ]
    if not durable and connection.vendor == "postgresql" and connection.get_autocommit():
        sql += _UNFLUSHED
    with executed(sql, parameters) as cursor:
        return cursor.rowcount


@lru_cache(maxsize=256)
def _update(model: Any, names: tuple[str, ...], where: tuple[tuple[str, int], ...]) -> tuple[str, list[Any]]:
    fields = [model._meta.get_field(name) for name in names]
    assignments, conditions = [f'"{field.column}" = %s' for field in fields], []
    for name, count in where:
        field = model._meta.pk if name == "pk" else model._meta.get_field(name)
        conditions.append(f'"{field.column}" IN ({", ".join(["%s"] * count) or "NULL"})')
        fields += [field] * count
    return (
        f'UPDATE "{model._meta.db_table}" SET {", ".join(assignments)} WHERE {" AND ".join(conditions)}',
        fields,
    )


def insert(row: Model) -> None:
    """Gives the row its id."""
    [(row.pk,)] = _insert([row], ' RETURNING "id"')
    row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS


def insert_all(rows: Sequence[Model]) -> None:
    """Rows of one model, which get no ids."""
    for start in range(0, len(rows), _CHUNK):
        _insert(rows[start : start + _CHUNK], "")


def insert_with_parts(row: Model, link: str, tables: Sequence[Sequence[Model]]) -> None:
    """Inserts a row, and rows of other models whose field `link` points to it. Those get no ids."""
    tables, connection = [parts for parts in tables if parts], connections[DEFAULT_DB_ALIAS]
    at_once = connection.vendor == "postgresql"
    if at_once:
        sql, fields, columns = _with_parts(type(row), link, tuple(type(parts[0]) for parts in tables))
        parameters = [field.get_db_prep_save(getattr(row, field.attname), connection) for field in fields]
        for parts, names in zip(tables, columns, strict=True):
            values = [{column: getattr(part, name) for column, name in names} for part in parts]
            parameters.append(msgspec.json.encode(values, enc_hook=str).decode())
        with executed(sql, parameters) as cursor:
            [row.pk] = cursor.fetchone()
        row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS
    else:
        insert(row)
    for parts in tables:
        for part in parts:
            setattr(part, link, row)
        if not at_once:
            insert_all(parts)


@lru_cache
def _with_parts(model: Any, link: str, parts: tuple[Any, ...]) -> tuple[str, list[Any], list[Any]]:
    """One statement, whose text is the same for any number of rows, as each table's come as JSON."""
    head, one, fields = _insertion(model)
    steps, columns = [f'whole AS ({head}{one} RETURNING "id")'], []
    for index, part in enumerate(parts):
        own = [field for field in _insertion(part)[2] if field.name != link]
        table, listed = f'"{part._meta.db_table}"', ", ".join(f'"{field.column}"' for field in own)
        steps.append(
            f'part{index} AS (INSERT INTO {table} ("{part._meta.get_field(link).column}", {listed}) '
            f"SELECT whole.id, {listed} FROM whole, json_populate_recordset(NULL::{table}, %s::json))"
        )
        columns.append([(field.column, field.attname) for field in own])
    return f"WITH {', '.join(steps)} SELECT id FROM whole", fields, columns


def _insert(rows: Sequence[Model], returning: str) -> Any:
    connection = connections[DEFAULT_DB_ALIAS]
    head, one, fields = _insertion(type(rows[0]))
    parameters = [
        field.get_db_prep_save(getattr(row, field.attname), connection) for row in rows for field in fields
    ]
    with executed(head + ", ".join([one] * len(rows)) + returning, parameters) as cursor:
        return cursor.fetchall() if returning else None


@lru_cache
def _insertion(model: Any) -> tuple[str, str, list[Any]]:
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    columns, values = [f'"{field.column}"' for field in fields], ["%s"] * len(fields)
    if issubclass(model, Ranged) and connections[DEFAULT_DB_ALIAS].vendor == "sqlite":
        columns, values = [*columns, '"id"'], [*values, next_id_sql(model)]
    return (
        f'INSERT INTO "{model._meta.db_table}" ({", ".join(columns)}) VALUES ',
        f"({', '.join(values)})",
        fields,
    )
