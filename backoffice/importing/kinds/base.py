"""What the kinds of import have in common."""

import re
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from typing import Any, ClassVar

from django.core.exceptions import FieldDoesNotExist, ValidationError
from django.db.models import Model
from django.utils.functional import Promise

from backoffice.access.principal import Principal, Right
from backoffice.importing import values
from backoffice.importing.entries import Entry, Problem
from backoffice.importing.reading.headers import Heading
from backoffice.importing.reading.table import Table
from backoffice.importing.values import BadCell
from fiscal.models import Store

Reader = Callable[[str], Any]
Key = tuple[Any, ...]

STORE = Heading(
    "store",
    "store code,shop,shop code,sklep,kod sklepu,магазин,код на магазин,код на магазина,обект,код на обект,"
    "търговски обект,prodavnica,šifra prodavnice,objekat,продавница,шифра продавнице,објекат,magazin,"
    "cod magazin,punct de lucru",
)
ACTIVE = Heading("active", "is active,enabled,aktywny,aktywna,активен,активна,aktivan,активан,activ,in use")
NAMES = "nazwa,име,наименование,название,naziv,назив,ime,denumire,nume"
NUMBERS = "no,nr,num,numer,номер,broj,br,број,бр,număr"
CODES = "kod,код,šifra,шифра,cod,symbol,oznaka,ознака"
STORE_AS_KEY = Heading("store", STORE.names, f"code,{CODES}")
"""Where a row is about the store itself, a bare "code" is the store's."""


class Kind(ABC):
    """An instance serves one file."""

    name: ClassVar[str]
    title: ClassVar[str | Promise]
    model: ClassVar[Any]
    right: ClassVar[Right]
    key: ClassVar[tuple[str, ...]]
    """The fields that say which record a row means."""
    qualifiers: ClassVar[tuple[str, ...]] = ()
    """Further parts of the key, whose cells may be empty and whose columns may be absent."""
    dated: ClassVar[tuple[str, ...]] = ()
    """The columns in which a workbook's date is no accident."""
    listed_under: ClassVar[Any] = None
    """The model whose list shows the records, if it is not their own."""
    required: ClassVar[tuple[str, ...]]
    """What a new record needs besides. Their cells cannot be empty."""
    usual: ClassVar[tuple[str, ...]] = ()
    """The required fields that `complete` can fill in."""
    clearable: ClassVar[Mapping[str, Any]] = {}
    """What an empty cell sets. In any other column, it leaves the field as it is."""
    guards: ClassVar[tuple[str, ...]] = ()
    """Columns that set nothing. Their readers refuse a row that belongs elsewhere, and return None."""
    needs_country: ClassVar[bool] = False
    has_secrets: ClassVar[bool] = False
    """Then no cell is ever quoted: a password may have slipped into any column."""

    def __init__(self, table: Table, by: Principal, country: str) -> None:
        self.table, self.by, self.country = table, by, country

    @classmethod
    @abstractmethod
    def headings(cls) -> Sequence[Heading]: ...

    @abstractmethod
    def readers(self) -> Mapping[str, Reader]:
        """By field. An empty cell reaches no reader."""

    @abstractmethod
    def stored(self) -> Mapping[Key, Model]: ...

    def new(self, key: Key) -> Model:
        return self.model(**dict(zip(self.key + self.qualifiers, key, strict=True)))

    def settle_key(self, key: Key) -> Key:
        """For a key whose parts depend on each other."""
        return key

    def get(self, record: Any, field: str) -> Any:
        return getattr(record, field)

    def put(self, record: Any, field: str, value: Any) -> None:
        setattr(record, field, value)

    def complete(self, entry: Entry) -> None:  # noqa: B027
        """Fills in what a new record's row may leave out."""

    def check(self, entry: Entry) -> None:
        """By the model's own rules for a whole record."""
        try:
            entry.after.clean()
        except ValidationError as error:
            for field, messages in error.update_error_dict({}).items():
                self.refuse(entry, field.replace("__all__", ""), ValidationError(messages).messages[0])

    def check_together(self, entries: Sequence[Entry]) -> None:  # noqa: B027
        """Refuses what is wrong only in view of other rows."""

    def writer(self, entries: Sequence[Entry]) -> Callable[[], None]:
        """What is to run in the transaction. Whatever can be done before it, is done here."""
        return lambda: self._save(entries)

    def _save(self, entries: Sequence[Entry]) -> None:
        """One by one, since `save` tells the audit log, the workers and the sync."""
        for entry in entries:
            if entry.before is None:
                self.save(entry.after)
                continue
            # Whatever else someone has changed since the plan was made must stay.
            record = self.model.objects.select_for_update(no_key=True).get(pk=entry.before.pk)
            for field in entry.changed:
                self.put(record, field, self.get(entry.after, field))
            record.clean()
            self.save(record)

    def save(self, record: Any) -> None:
        record.save()

    def draft(self, record: Any) -> Any:
        return copy(record)

    def describe(self, record: Any) -> str:
        return " ".join(self.spell(getattr(record, field)) for field in self.key + self.qualifiers).strip()

    def spell(self, value: Any) -> str:
        if isinstance(value, Store):
            return value.code
        if isinstance(value, bool):
            return "yes" if value else "no"
        return "" if value is None else str(value)

    def validate(self, field: str, value: Any) -> None:
        """By the model's own rules."""
        try:
            declared = self.model._meta.get_field(field)
        except FieldDoesNotExist:
            return
        if not declared.is_relation:
            try:
                declared.clean(value, None)
            except ValidationError as error:
                raise BadCell(error.messages[0]) from None

    def refuse(self, entry: Entry, field: str, cause: str) -> None:
        column = self.table.columns.get(field)
        cell = self.table.cells[field][entry.index] if column and not self.has_secrets else ""
        cell = "".join(each if each.isprintable() else " " for each in cell[:60])
        sentence = f"{cause[0].upper()}{cause[1:].removesuffix('.')}."
        entry.problems += (Problem(entry.row, field, column, cell, sentence),)

    def refuse_twins(self, first: Entry, later: Entry, field: str) -> None:
        """Neither row is preferred."""
        pairs = [(later, first)]
        if not any(problem.field == field for problem in first.problems):
            pairs.append((first, later))
        for entry, twin in pairs:
            self.refuse(entry, field, f"This {field} appears twice: it is in row {twin.row} too.")


class Codes:
    """The codes in use, to catch one that lost its leading zeros or changed its case on the way."""

    def __init__(self, codes: Iterable[str]) -> None:
        self._codes = set(codes)
        self._alike = {self._rough(code): code for code in sorted(self._codes)}

    def __call__(self, cell: str) -> str:
        code = values.code(cell)
        if code not in self._codes and (alike := self._alike.get(self._rough(code))):
            raise BadCell(f"This differs from {alike} only in case or leading zeros. Write it exactly.")
        return code

    @staticmethod
    def _rough(code: str) -> str:
        return re.sub("^0+", "", code.lower())


class OwnStores:
    """Reads a store's code. Another's store gets the same answer as one that does not exist."""

    def __init__(self, by: Principal) -> None:
        self.by_code = by.visible(Store.objects.all()).in_bulk(field_name="code")
        self._codes = Codes(self.by_code)
        self._by_lower_code: dict[str, list[Store]] = defaultdict(list)
        for code, store in self.by_code.items():
            self._by_lower_code[code.lower()].append(store)

    def __call__(self, cell: str) -> Store:
        if len(stores := self._by_lower_code[cell.lower()]) == 1:
            return stores[0]
        if store := self.by_code.get(self._codes(cell)):
            return store
        raise BadCell("None of your stores has this code.")
