"""On a node: reads what head office lacks."""

import json
from collections import defaultdict
from typing import Any, cast

import msgspec
from django.db import connection, transaction

from fiscal.db.ids import Ranged
from fiscal.models import Document, Job, RowChange
from fiscal.node import tables
from fiscal.node.wire import Batch, Rows

CHANGES = 600
"""In a first batch."""
_STEP, _MOST_CHANGES, _BYTES = 100, 1800, 3_000_000
_QUICK, _SLOW = 1.0, 2.0
"""Seconds for a push. A relayed call's answer waits for a few of them."""
_COUNTED = 10
"""A backlog of more than so many batches is not counted again for each."""
_LATE_ENTRIES = 50
_TRACE = "trace"
_JOBS, _DOCUMENTS = Job._meta.label_lower, Document._meta.label_lower

Keys = dict[str, set[str]]
"""By model, as the triggers spell them."""


def backlog(after: int) -> int:
    return RowChange.objects.filter(pk__gt=after).count()


def next_batch(after: int) -> Batch | None:
    return Reader().read(after)


class Reader:
    """Behind a backlog its batches grow while the line is quick, as each costs a round trip and commits."""

    def __init__(self) -> None:
        self.size, self._has_room = CHANGES, False

    def read(self, after: int, waiting: int = 0) -> Batch | None:
        """`waiting` is the backlog of the batch before, if the caller has it."""
        while True:
            with tables.snapshot():
                batch = _read(after, self.size, waiting)
            if batch is None:
                return None
            length = len(msgspec.json.encode(batch))
            if self.size == 1 or length <= _BYTES:
                break
            self.size = max(1, self.size * _BYTES // length // 2)
        self._has_room = length * self._grown() < _BYTES * self.size
        _put_off_traces(batch)
        return batch

    def pushed_in(self, seconds: float) -> None:
        if seconds > _SLOW and self.size > CHANGES:
            self.size = max(CHANGES, self.size // 2)
        elif (seconds < _QUICK or self._grown() <= CHANGES) and self._has_room:
            self.size = self._grown()

    def _grown(self) -> int:
        return min(self.size + _STEP, 2 * self.size, _MOST_CHANGES)


def _put_off_traces(batch: Batch) -> None:
    """While more is waiting, the traces of its jobs go after all else."""
    if (jobs := batch.tables.get(_JOBS)) and _TRACE not in jobs.columns:
        place = jobs.columns.index("id")
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.executemany(
                f"INSERT OR REPLACE INTO {RowChange._meta.db_table} (model, key) VALUES (%s, %s)",
                [(_TRACE, f"[{row[place]}]") for row in jobs.rows],
            )
        batch.backlog += len(jobs.rows)


def _left(upto: int, size: int, waiting: int) -> int:
    """To count reads the whole backlog. A long one is reckoned, which leaves out the sales since."""
    if waiting > _COUNTED * size and RowChange.objects.filter(pk__gt=upto).exists():
        return waiting - size
    return backlog(upto)


def _read(after: int, size: int, waiting: int) -> Batch | None:
    changes = RowChange.objects.filter(pk__gt=after).order_by("pk").values_list("pk", "model", "key")
    if not (window := list(changes[:size])):
        return None
    batch = Batch(after, window[-1][0], _left(window[-1][0], size, waiting))
    keys: Keys = defaultdict(set)
    for _, label, key in window:
        keys[label].add(key)
    if traced := _ids(keys.pop(_TRACE, set())):
        traces = Job.objects.filter(pk__in=traced).values_list("pk", tables.as_text("trace"))
        batch.traces = {pk: cast(Any, msgspec.Raw(text)) for pk, text in traces}
    keys = defaultdict(set, {label: each for label, each in keys.items() if label in tables.tracked()})
    for label, wanted in list(keys.items()):
        if not issubclass(tables.tracked()[label], Ranged):
            _read_named(batch, label, wanted)
    while True:
        _read_ranged(batch, keys)
        if not _add_references(batch, keys):
            return batch


def _ids(keys: set[str]) -> list[int]:
    return [int(key[1:-1]) for key in keys]


def _read_ranged(batch: Batch, keys: Keys) -> None:
    for label, wanted in keys.items():
        model = tables.tracked()[label]
        if model is Document:
            batch.tables |= tables.read_with_parts(_ids(wanted))
        elif issubclass(model, Ranged):
            without = [_TRACE] if model is Job and batch.backlog else []
            batch.tables[label] = tables.read(model.objects.filter(pk__in=_ids(wanted)), without, raw=True)


def _read_named(batch: Batch, label: str, keys: set[str]) -> None:
    """A row that has changed and is not there has been deleted."""
    model = tables.tracked()[label]
    fields = tables.key_of(model)
    names = [field.attname for field in fields]
    wanted = {
        tuple(field.to_python(value) for field, value in zip(fields, json.loads(key), strict=True))
        for key in keys
    }
    near = {f"{name}__in": {key[index] for key in wanted} for index, name in enumerate(names)}
    rows = tables.read(model.objects.filter(**near))
    places = [rows.columns.index(name) for name in names]
    found = {tuple(row[place] for place in places): row for row in rows.rows}
    batch.tables[label] = Rows(rows.columns, [row for key, row in found.items() if key in wanted])
    if gone := wanted - found.keys():
        batch.deleted[label] = Rows(names, [list(key) for key in gone])


def _add_references(batch: Batch, keys: Keys) -> bool:
    """Adds the rows that the batch refers to, and whose turn is still to come. False if there are none."""
    later = RowChange.objects.filter(pk__gt=batch.upto)
    before = sum(map(len, keys.values()))
    for label, rows in batch.tables.items() if batch.backlog else ():
        for field in tables.references(tables.travelling(tables.UP)[label]):
            if not issubclass(field.related_model, Ranged):
                continue
            target, place = field.related_model._meta.label_lower, rows.columns.index(field.attname)
            named = {f"[{row[place]}]" for row in rows.rows if row[place]} - keys.get(target, set())
            if not (found := dict(later.filter(model=target, key__in=named).values_list("pk", "key"))):
                continue
            keys[target] |= set(found.values())
            if target == _DOCUMENTS:
                # A chain has no holes, so the entries before it come too.
                keys[target] |= set(
                    later.filter(model=target, pk__lt=max(found)).values_list("key", flat=True)
                )
    return sum(map(len, keys.values())) > before


def late_entries(after: int) -> Batch:
    """The journal alone, for a node that may write no more. It is empty once `upto` is `after`."""
    changes = RowChange.objects.filter(model=_DOCUMENTS, pk__gt=after).order_by("pk")
    found = dict(changes.values_list("pk", "key")[:_LATE_ENTRIES])
    return Batch(after, max(found, default=after), tables=tables.read_with_parts(_ids(set(found.values()))))
