"""Statements that are compiled once, for the path that every receipt takes.

The ORM takes several times longer to build a statement than the database takes to run it. Use these only
where a profile shows that: they send no model signals.
"""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from functools import lru_cache
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models import Expression, Model, QuerySet

_CHUNK = 1000


class Slot(Expression):
    """A value that is given each time a `Select` runs."""

    def __init__(self, name: str, kind: type[models.Field] = models.BigIntegerField) -> None:
        super().__init__(kind())
        self.name = name

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return "%s", (self,)


class Select:
    """A queryset with Slots. Calling it with their values gives the rows that the queryset would."""

    def __init__(self, build: Callable[[], QuerySet[Any, Any]]) -> None:
        self._build = build
        self._compiled: tuple[Any, Any, str, Sequence[Any]] | None = None

    def __call__(self, **values: Any) -> list[Any]:
        connection = connections[DEFAULT_DB_ALIAS]
        if self._compiled is None:
            template = self._build()
            compiler: Any = template.query.get_compiler(connection=connection)
            try:
                sql, slots = compiler.as_sql()
            except EmptyResultSet:
                return []
            converters = compiler.get_converters(
                [column[0] for column in compiler.select[: compiler.col_count]]
            )
            compiler.get_converters = lambda _: converters
            self._compiled = (template, compiler, sql, slots)
        template, compiler, sql, slots = self._compiled
        parameters = [
            each.output_field.get_db_prep_value(values[each.name], connection) if type(each) is Slot else each
            for each in slots
        ]
        rows, bound = template.all(), copy(compiler)
        bound.connection, bound.as_sql = connection, lambda: (sql, parameters)
        query: Any = rows.query
        query.get_compiler = lambda *_, **__: bound
        return list(rows)


def update(model: type[Model], where: Mapping[str, Any], values: Mapping[str, Any]) -> int:
    """A condition is a value that is not None, or a tuple of them. Returns the number of rows."""
    connection = connections[DEFAULT_DB_ALIAS]
    wanted = {name: each if isinstance(each, tuple) else (each,) for name, each in where.items()}
    sql, fields = _update(model, tuple(values), tuple((name, len(each)) for name, each in wanted.items()))
    given = [*values.values(), *(value for each in wanted.values() for value in each)]
    parameters = [
        field.get_db_prep_save(value.pk if isinstance(value, Model) else value, connection)
        for field, value in zip(fields, given, strict=True)
    ]
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)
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


def _insert(rows: Sequence[Model], returning: str) -> Any:
    connection = connections[DEFAULT_DB_ALIAS]
    head, one, fields = _insertion(type(rows[0]))
    parameters = [
        field.get_db_prep_save(getattr(row, field.attname), connection) for row in rows for field in fields
    ]
    with connection.cursor() as cursor:
        cursor.execute(head + ", ".join([one] * len(rows)) + returning, parameters)
        return cursor.fetchall() if returning else None


@lru_cache
def _insertion(model: Any) -> tuple[str, str, list[Any]]:
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    columns = ", ".join(f'"{field.column}"' for field in fields)
    return (
        f'INSERT INTO "{model._meta.db_table}" ({columns}) VALUES ',
        f"({', '.join(['%s'] * len(fields))})",
        fields,
    )
