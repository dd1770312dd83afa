"""Hand-written selects, for the path that every receipt takes.

The ORM takes several times longer to build such a statement than the database takes to run it. Use these
only where a profile shows that.
"""

from collections.abc import Callable, Collection, Sequence
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import cache, partial
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, models

from fiscal.db.prepared import executed

AS_STORED = (models.BooleanField, models.CharField, models.IntegerField, models.TextField, models.ForeignKey)
"""Both databases' drivers take and give these as the ORM does."""


def rows(sql: str, *parameters: Any) -> list[Any]:
    with executed(sql, parameters) as cursor:
        return cursor.fetchall()


def now_sql(shift: timedelta = timedelta()) -> str:
    """The database's clock, as `Now()` reads it."""
    seconds = f"'{shift.total_seconds():+.3f} seconds'"
    if connection.vendor == "sqlite":
        return f"strftime('%%Y-%%m-%%d %%H:%%M:%%f', 'now', {seconds})"
    return f"(statement_timestamp() + interval {seconds})"


def duration_sql(length: timedelta) -> str:
    microseconds = length // timedelta(microseconds=1)
    return str(microseconds) if connection.vendor == "sqlite" else f"interval '{microseconds} microseconds'"


def moment(stored: datetime | None) -> datetime | None:
    """SQLite keeps times in UTC, and does not say so."""
    return stored.replace(tzinfo=UTC) if stored and not stored.tzinfo else stored


def amount(stored: Decimal | float, places: int = 2) -> Decimal:
    """SQLite keeps decimals as floats or integers."""
    return stored if isinstance(stored, Decimal) else Decimal(f"{stored + 0:.{places}f}")


def _duration(stored: timedelta | int) -> timedelta:
    return stored if isinstance(stored, timedelta) else timedelta(microseconds=stored)


def _converter(field: Any) -> Callable[[Any], Any] | None:
    if hasattr(field, "from_db_value"):
        return lambda stored: field.from_db_value(stored, None, connection)
    if isinstance(field, models.DateTimeField):
        return moment
    if isinstance(field, models.DecimalField):
        return partial(amount, places=field.decimal_places)
    if isinstance(field, models.DurationField):
        return _duration
    if isinstance(field, (*AS_STORED, models.DateField, models.TimeField)):
        return None
    raise TypeError(f"{field} is of a kind that has no converter here")


class _Table:
    def __init__(self, model: Any, alias: str, without: Collection[str]) -> None:
        fields = [field for field in model._meta.concrete_fields if field.name not in without]
        self.model, self.names = model, [field.attname for field in fields]
        self.columns = [f'{alias}."{field.column}"' for field in fields]
        self._key = fields.index(model._meta.pk)
        self._converters = [(place, each) for place, each in enumerate(map(_converter, fields)) if each]

    def build(self, values: list[Any]) -> Any:
        if values[self._key] is None:
            return None
        for place, convert in self._converters:
            if values[place] is not None:
                values[place] = convert(values[place])
        return self.model.from_db(DEFAULT_DB_ALIAS, self.names, values)


@cache
def _tables(aliases: tuple[tuple[str, Any], ...], without: tuple[str, ...]) -> tuple[str, list[_Table]]:
    tables = [_Table(model, alias, without) for alias, model in aliases]
    return ", ".join(column for table in tables for column in table.columns), tables


def instances(
    source: str, parameters: Sequence[object], *, without: tuple[str, ...] = (), **aliases: type[models.Model]
) -> list[list[Any]]:
    """For each row, an instance of each model, or None where an outer join found none.

    `source` is the statement from FROM on, and `aliases` are its tables. Fields in `without` are deferred.
    """
    columns, tables = _tables(tuple(aliases.items()), without)
    found = []
    for row in rows(f"SELECT {columns} {source}", *parameters):
        start, built = 0, []
        for table in tables:
            built.append(table.build(list(row[start : start + len(table.names)])))
            start += len(table.names)
        found.append(built)
    return found
