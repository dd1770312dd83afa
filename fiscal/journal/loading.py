"""Hand-written reads of the journal, for a receipt's answer and for a whole fleet's Z-reports at once."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypeVar

from django.db.models import QuerySet
from django.utils.functional import cached_property

from devices.money import ZERO
from devices.receipt import Method
from fiscal.db import reading
from fiscal.models import Document, DocumentLine, DocumentPayment, DocumentVat, Printer

Part = TypeVar("Part", DocumentLine, DocumentVat, DocumentPayment)


def parts_of(document: Document, model: type[Part]) -> list[Part]:
    """Its lines, VAT groups or payments, in their order."""
    order = '"group"' if model is DocumentVat else "position"
    source = f"FROM {model._meta.db_table} part WHERE part.document_id = %s ORDER BY part.{order}"
    return [part for [part] in reading.instances(source, [document.pk], part=model)]


class Covered:
    """Some documents of one printer. What it has read is kept, so make one anew after an append."""

    def __init__(self, printer: Printer | None, condition: str, *parameters: object) -> None:
        self._printer, self._condition, self._parameters = printer, condition, parameters

    @classmethod
    def by(cls, printer: Printer, run: int, z_number: int) -> "Covered":
        """Those of one Z number."""
        return cls(printer, "d.printer_id = %s AND d.run = %s AND d.z_number = %s", printer.pk, run, z_number)

    @classmethod
    def of(cls, documents: "Covered | QuerySet[Document]") -> "Covered":
        if isinstance(documents, Covered):
            return documents
        ids = ", ".join(map(str, documents.values_list("pk", flat=True))) or "NULL"
        first = documents.first()
        return cls(first.printer if first else None, f"d.id IN ({ids})")

    def first_times(self, kinds: Collection[str]) -> dict[date, datetime]:
        """By business day, when its first document of these kinds was issued."""
        first: dict[date, datetime] = {}
        for kind, day, stored, _ in self._documents:
            if kind in kinds and (at := reading.moment(stored)):
                first[day] = min(at, first.get(day, at))
        return first

    def gross(self, kinds: Collection[str]) -> list[tuple[str, str, Decimal]]:
        """Each VAT row's group, rate and gross, from the oldest document on."""
        rows = self._parts(DocumentVat, 'part."group", part.rate, part.gross')
        return [(group, rate, reading.amount(gross)) for kind, group, rate, gross in rows if kind in kinds]

    def takings(self, kinds: Collection[str]) -> dict[str, Decimal]:
        """By payment slot, less change."""
        takings: dict[str, Decimal] = defaultdict(lambda: ZERO)
        for kind, slot, amount in self._parts(DocumentPayment, "part.slot, part.amount"):
            if kind in kinds:
                takings[slot] += reading.amount(amount)
        change = sum(reading.amount(change) for kind, _, _, change in self._documents if kind in kinds)
        if change and self._printer:
            takings[self._printer.family.payment_slots[Method.CASH]] -= change
        return dict(takings)

    @cached_property
    def _documents(self) -> list[Any]:
        sql = f"SELECT kind, business_day, issued_at, change FROM fiscal_document d WHERE {self._condition}"
        return reading.rows(sql, *self._parameters)

    def _parts(self, model: type[Part], columns: str) -> list[Any]:
        tables = f"fiscal_document d JOIN {model._meta.db_table} part ON part.document_id = d.id"
        # With the sum, no planner walks the printer's whole journal to save itself the sorting.
        sql = f"SELECT d.kind, {columns} FROM {tables} WHERE {self._condition} ORDER BY d.sequence + 0"
        return reading.rows(sql, *self._parameters)
