"""Writes many rows of one table. The values are made ready first, so that the transaction is short.

`bulk_create` and `bulk_update` spend many times the database's own time on building their statements, and
on SQLite every receipt would wait for that.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Model


class Statement:
    def __init__(self, sql: str, fields: Sequence[Any], records: Iterable[Model]) -> None:
        self._sql, self._connection = sql, connections[DEFAULT_DB_ALIAS]
        self._names = [field.name for field in fields]
        self._rows = [
            [field.get_db_prep_save(getattr(record, field.attname), self._connection) for field in fields]
            for record in records
        ]

    def fill(self, name: str, values: Iterable[str]) -> None:
        """For a text field whose values are known only inside the transaction."""
        place = self._names.index(name)
        for row, value in zip(self._rows, values, strict=True):
            row[place] = value

    def run(self) -> None:
        if self._rows:
            with self._connection.cursor() as cursor:
                cursor.executemany(self._sql, self._rows)
                if cursor.rowcount != len(self._rows):
                    raise ObjectDoesNotExist


def insert(model: type[Model], records: Iterable[Model]) -> Statement:
    fields = [field for field in model._meta.concrete_fields if not field.auto_created]
    columns, marks = ", ".join(_quoted(field.column) for field in fields), ", ".join("%s" for _ in fields)
    return Statement(
        f"INSERT INTO {_quoted(model._meta.db_table)} ({columns}) VALUES ({marks})", fields, records
    )


def update(model: type[Model], names: Sequence[str], records: Iterable[Model]) -> Statement:
    fields: list[Any] = [*map(model._meta.get_field, names), model._meta.pk]
    *settings, key = (f"{_quoted(field.column)} = %s" for field in fields)
    sql = f"UPDATE {_quoted(model._meta.db_table)} SET {', '.join(settings)} WHERE {key}"
    return Statement(sql, fields, records)


def _quoted(name: Any) -> str:
    return connections[DEFAULT_DB_ALIAS].ops.quote_name(name)
