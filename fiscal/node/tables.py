"""Turns the rows of any model into wire rows and back, by what the model declares.

| declaration | means |
| --- | --- |
| `travels = "down"` | Head office writes it. A node gets `for_node(store)`, or else the rows that `node_path` or `store_path` leads to, or else its country's. |
| `travels = "up"` | The node writes it. It is `Ranged`, or has a printer as its primary key, or has one unique constraint, which then names a row. |
| `travels = "nowhere"` | Each side keeps its own. A column that refers to such a model stays behind. |

A column named `sealed_*` travels in the clear inside TLS, and is sealed again with the receiver's key.
"""  # noqa: E501

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from functools import cache
from typing import Annotated, Any
from uuid import UUID

import msgspec
from django.apps import apps
from django.db import connection, models, transaction
from django.db.models import QuerySet
from django.db.models.functions import Cast

from fiscal.db import vault
from fiscal.db.ids import Ranged
from fiscal.errors import Rejected
from fiscal.models import Document, Store
from fiscal.node.wire import Rows

UP, DOWN, NOWHERE = "up", "down", "nowhere"
Model = Any
Row = dict[str, Any]

_TYPES: list[tuple[type[models.Field], Any]] = [
    (models.BooleanField, bool),
    (models.DecimalField, Decimal),
    (models.FloatField, float),
    (models.DateTimeField, Annotated[datetime, msgspec.Meta(tz=True)]),
    (models.DateField, date),
    (models.TimeField, time),
    (models.DurationField, timedelta),
    (models.BinaryField, bytes),
    (models.UUIDField, UUID),
    (models.CharField, str),
    (models.TextField, str),
    (models.JSONField, Any),
]


@cache
def travelling(way: str) -> dict[str, Model]:
    """By label."""
    found = (model for model in apps.get_models() if not model._meta.proxy)
    return {model._meta.label_lower: model for model in found if getattr(model, "travels", None) == way}


@cache
def journal_parts() -> dict[str, Model]:
    """The rows that travel with their document, by the name that the document has for them."""
    parts = (model for model in travelling(UP).values() if model.store_path == "document__store")
    return {model._meta.get_field("document").remote_field.related_name: model for model in parts}


@cache
def tracked() -> dict[str, Model]:
    return {label: model for label, model in travelling(UP).items() if model not in journal_parts().values()}


@cache
def key_of(model: Model) -> list[Any]:
    """The fields that name a row on both sides."""
    if model.travels == DOWN or issubclass(model, Ranged) or not model._meta.auto_field:
        return [model._meta.pk]
    [unique] = [
        each
        for each in model._meta.constraints
        if isinstance(each, models.UniqueConstraint) and each.condition is None
    ]
    return [model._meta.get_field(name) for name in unique.fields]


@cache
def fields_of(model: Model) -> dict[str, Any]:
    """Those that travel, by attribute name."""

    def stays(field: Any) -> bool:
        if field.is_relation:
            return getattr(field.related_model, "travels", NOWHERE) == NOWHERE
        own_id = field.primary_key and field not in key_of(model)
        return own_id or field.generated or (model is Store and field.name == "runner")

    return {field.attname: field for field in model._meta.concrete_fields if not stays(field)}


def references(model: Model) -> list[Any]:
    return [field for field in fields_of(model).values() if field.is_relation]


def is_sealed(column: str) -> bool:
    return column.startswith("sealed_")


def of_store(model: Model, store: Store) -> QuerySet[Any]:
    if hasattr(model, "for_node"):
        return model.for_node(store)
    if path := getattr(model, "node_path", model.store_path):
        return model.objects.filter(**{path: store.pk})
    return model.objects.filter(country=store.country)


def read(rows: QuerySet[Any], without: Collection[str] = (), *, raw: bool = False) -> Rows:
    """With `raw`, JSON columns are not decoded, and are good only for sending."""
    model: Model = rows.model
    fields = {name: field for name, field in fields_of(model).items() if name not in without}
    texts = {name for name, field in fields.items() if raw and isinstance(field, models.JSONField)}
    selected = [as_text(name) if name in texts else name for name in fields]
    found = [list(row) for row in rows.order_by("pk").values_list(*selected)]
    for index, name in enumerate(fields):
        if is_sealed(name):
            for row in found:
                row[index] = vault.unseal(row[index])
        elif name in texts:
            for row in found:
                row[index] = row[index] and msgspec.Raw(row[index])
    return Rows(list(fields), found)


def as_text(column: str) -> Cast:
    return Cast(column, models.TextField())


def read_with_parts(documents: Collection[int]) -> dict[str, Rows]:
    found = {Document._meta.label_lower: read(Document.objects.filter(pk__in=documents))}
    for part in journal_parts().values():
        found[part._meta.label_lower] = read(part.objects.filter(document__in=documents))
    return found


def parse(model: Model, given: Rows) -> list[Row]:
    """Checks each value's type and size, and leaves out the columns that this release lacks."""
    fields, columns = fields_of(model), {}
    try:
        if any(len(row) != len(given.columns) for row in given.rows):
            raise ValueError("a row has another length than its columns")
        if missing := [field.attname for field in key_of(model) if field.attname not in given.columns]:
            raise ValueError(f"the column {missing[0]} is missing")
        for index, name in enumerate(given.columns):
            if name in fields:
                columns[name] = _column(fields[name], [row[index] for row in given.rows])
    except (ValueError, ArithmeticError, msgspec.ValidationError) as error:
        raise Rejected("invalid", f"The rows of {model._meta.label_lower} are not valid: {error}") from None
    return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def _column(field: Any, values: list[Any]) -> list[Any]:
    if is_sealed(field.name):
        return values
    values = msgspec.convert(values, type_of(field))
    if isinstance(field, models.DecimalField):
        return [None if value is None else _fitted(field, value) for value in values]
    if isinstance(field, models.DateTimeField):
        return [value and value.astimezone(UTC) for value in values]
    if isinstance(field, models.CharField):
        # SQLite stores text of any length, which PostgreSQL would refuse for ever.
        return [value and value[: field.max_length] for value in values]
    return values


def _fitted(field: Any, value: Decimal) -> Decimal:
    if not value.is_finite() or abs(value) >= 10 ** (field.max_digits - field.decimal_places):
        raise ValueError(f"{field.name} is out of range")
    return round(value, field.decimal_places)


@cache
def type_of(field: Any) -> Any:
    """Of a list of the field's values."""
    target = field
    while target.is_relation:
        target = target.target_field
    kind: Any
    if isinstance(target, models.IntegerField):
        least, most = connection.ops.integer_field_range(target.get_internal_type())
        kind = Annotated[int, msgspec.Meta(ge=least, le=most)]
    else:
        kind = next(kind for base, kind in _TYPES if isinstance(target, base))
    return list[kind | None] if field.null and kind is not Any else list[kind]


def build(model: Model, row: Row) -> Any:
    return model(**{name: vault.seal(value) if is_sealed(name) else value for name, value in row.items()})


def write(model: Model, rows: Sequence[Row]) -> None:
    """Adds or overwrites rows that all have the same columns. No method of the model runs, and no signal."""
    if not rows:
        return
    key = [field.attname for field in key_of(model)]
    others = [name for name in rows[0] if name not in key]
    how = {"update_conflicts": True, "unique_fields": key, "update_fields": others} if others else {}
    model.objects.bulk_create([build(model, row) for row in rows], 500, ignore_conflicts=not others, **how)


def erase(model: Model, ids: Iterable[int]) -> None:
    """With no cascade and no signal. References are checked at the commit."""
    table, column = map(connection.ops.quote_name, (model._meta.db_table, model._meta.pk.column))
    with connection.cursor() as cursor:
        cursor.executemany(f"DELETE FROM {table} WHERE {column} = %s", [(pk,) for pk in ids])


@contextmanager
def snapshot() -> Iterator[None]:
    """Reads inside see one moment, and hold up no writer."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    else:
        # `atomic` would take SQLite's one write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
