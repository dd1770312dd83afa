"""Compares a table with what is stored. Nothing is written here."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from backoffice.exporting.csv_file import unguard
from backoffice.importing import values
from backoffice.importing.entries import Entry
from backoffice.importing.kinds.base import Key, Kind
from backoffice.importing.values import BadCell


class Planner:
    def __init__(self, kind: Kind) -> None:
        self._kind, self._table = kind, kind.table
        self._stored = kind.stored()
        self._readers = {field: self._reader(field, read) for field, read in kind.readers().items()}
        key = kind.key + kind.qualifiers
        fields = (each.field for each in kind.headings())
        self._fields = [field for field in fields if field in kind.table.columns and field not in key]
        self._first: dict[Key, Entry] = {}

    def entries(self) -> list[Entry]:
        entries = [Entry(index, row) for index, row in enumerate(self._table.rows)]
        # A row with something only in other columns, such as a note or a sum, is an empty row.
        columns = self._table.cells.values()
        entries = [entry for entry in entries if any(cells[entry.index] for cells in columns)]
        for entry in entries:
            self._plan(entry)
        self._kind.check_together(entries)
        return entries

    def _reader(self, field: str, read: Callable[[str], Any]) -> Callable[[str], Any]:
        def checked(cell: str) -> Any:
            if not (
                cell := values.sound(cell, times=read is values.time_of_day, dates=field in self._kind.dated)
            ):
                return None
            if (value := read(cell)) is not None:
                self._kind.validate(field, value)
            return value

        # Rates, units and many prices repeat. A workbook's cells with one text may differ in their format.
        cached = lru_cache(maxsize=4096)(lambda cell, *_: checked(cell))
        return lambda cell: cached(cell, getattr(cell, "holds", None), getattr(cell, "number_format", None))

    def _cell(self, entry: Entry, field: str) -> str:
        cell = self._table.cells[field][entry.index]
        return unguard(cell).strip() if self._table.from_csv and cell.startswith("'") else cell

    def _plan(self, entry: Entry) -> None:
        kind = self._kind
        if entry.row in self._table.overflowing:
            cause = "The row has more cells than the header. Put quotation marks around a cell such as 12,50."
            kind.refuse(entry, "", cause)
            return
        if key := self._key(entry):
            entry.before = self._stored.get(key)
            try:
                entry.after = entry.before or kind.new(key)
            except BadCell as error:
                kind.refuse(entry, kind.key[-1], str(error))
        for field in self._fields:
            try:
                self._take(entry, field)
            except BadCell as error:
                kind.refuse(entry, field, str(error))
        if entry.after is not None and entry.after is not entry.before:
            self._check(entry)

    def _key(self, entry: Entry) -> Key | None:
        kind, parts = self._kind, []
        for field in kind.key + kind.qualifiers:
            try:
                part = (
                    self._readers[field](self._cell(entry, field)) if field in self._table.columns else None
                )
                if part is None and field in kind.key:
                    raise _empty()
                parts.append(part)
            except BadCell as error:
                kind.refuse(entry, field, str(error))
        if entry.problems:
            return None
        if (first := self._first.setdefault(key := kind.settle_key(tuple(parts)), entry)) is not entry:
            kind.refuse_twins(first, entry, kind.key[-1])
        return key

    def _take(self, entry: Entry, field: str) -> None:
        kind, cell = self._kind, self._cell(entry, field)
        held = kind.get(entry.before, field) if entry.before and field not in kind.guards else None
        # Text that came in through the API may be odd, and must still survive an export and an import.
        if type(cell) is str and isinstance(held, str) and cell == held.strip():
            return
        if (value := self._readers[field](cell)) is None:
            if field in kind.required and entry.before:
                raise _empty()
            if field not in kind.clearable:
                return
            value = kind.clearable[field]
        if entry.after is None:
            return
        if entry.before is None:
            kind.put(entry.after, field, value)
        elif (held | value if isinstance(held, dict) else value) != held:
            if entry.after is entry.before:
                entry.after = kind.draft(entry.before)
            kind.put(entry.after, field, value)
            entry.changed += (field,)

    def _check(self, entry: Entry) -> None:
        kind = self._kind
        if entry.before is None:
            kind.complete(entry)
            refused = {problem.field for problem in entry.problems}
            for field in kind.required:
                if field not in refused and kind.get(entry.after, field) in (None, ""):
                    cause = f'This is new, so the file needs the column "{field}".'
                    kind.refuse(entry, field, str(_empty()) if field in self._table.columns else cause)
        if not entry.problems:
            kind.check(entry)


def _empty() -> BadCell:
    return BadCell("The cell is empty.")
