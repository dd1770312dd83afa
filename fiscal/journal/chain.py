"""Appends to a printer's journal, and checks its hash chain."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from decimal import Decimal

from django.db import connection, transaction
from django.db.models import Model

from fiscal.db import reading, statements
from fiscal.models import ChainStart, Device, Document, DocumentLine, DocumentPayment, DocumentVat, Printer

# These lists are the stored format. A column that is added later must not change an older row's hash.
_HASHED: dict[type[Model], list[str]] = {
    Document: """printer_id store_id job_id sequence kind source serial_number run z_number number issued_at
        business_day total change currency operator_number operator_name sale_number invoice_number
        original_id details""".split(),  # noqa: SIM905
    DocumentLine: """position name printed_name plu department quantity unit unit_price adjustment amount
        gross vat vat_group voided other_charge comment""".split(),  # noqa: SIM905
    DocumentVat: ["group", "rate", "gross", "net", "vat", "refunds"],
    DocumentPayment: ["position", "method", "slot", "amount", "foreign"],
}
# Columns that came later. Each is hashed by name, and only where it is set, which it is in no older row.
_HASHED_IF_SET: dict[type[Model], list[str]] = {
    Document: ["reference"],
    DocumentLine: ["sku", "exact_price", "deposit", "printed_as"],
}
_PAGE = 500
_HEAD = "SELECT journal_length, journal_hash FROM fiscal_device WHERE printer_id = %s"


@dataclass(frozen=True)
class Entry:
    """A document and its rows, not saved yet."""

    document: Document
    lines: list[DocumentLine] = field(default_factory=list)
    vat: list[DocumentVat] = field(default_factory=list)
    payments: list[DocumentPayment] = field(default_factory=list)


@dataclass(frozen=True)
class Break:
    printer: str
    sequence: int
    document: int | None
    cause: str

    def __str__(self) -> str:
        which = f" (document {self.document})" if self.document else ""
        return f"printer {self.printer}, entry {self.sequence}{which}: {self.cause}"


def append(entry: Entry) -> Document:
    """Stores the entry, and does what follows from it, in one transaction."""
    from fiscal import events  # Its steps are in the layers above the journal.

    with transaction.atomic(savepoint=False):
        document = store(entry)
        events.document_journaled(document)
    return document


def store(entry: Entry) -> Document:
    """Adds the entry to the end of its printer's hash chain, and does nothing else."""
    document = entry.document
    with transaction.atomic(savepoint=False):
        length, previous = locked_head(document.printer_id)
        document.sequence = length + 1
        document.hash = digest(previous, document, entry.lines, entry.vat, entry.payments)
        statements.insert_with_parts(document, "document", [entry.lines, entry.vat, entry.payments])
        head = {"journal_length": document.sequence, "journal_hash": document.hash}
        statements.update(Device, {"pk": document.printer_id}, head)
    return document


def locked_head(printer_id: int) -> tuple[int, str]:
    """The journal's length and last hash. Nobody else can append until the transaction ends."""
    # On SQLite, the transaction holds the one write lock already.
    [head] = reading.rows(_HEAD + (" FOR UPDATE" if connection.vendor == "postgresql" else ""), printer_id)
    return head


def digest(previous: str, document: Document, *tables: Iterable[Model]) -> str:
    def values(row: Model) -> list[object]:
        first = [getattr(row, name) for name in _HASHED[type(row)]]
        later = {
            name: f"{value:.6f}" if isinstance(value, Decimal) else value
            for name in _HASHED_IF_SET.get(type(row), ())
            if (value := getattr(row, name)) or isinstance(value, Decimal)
        }
        return [*first, later] if later else first

    rows = [sorted(map(values, table), key=lambda each: str(each[0]).zfill(6)) for table in tables]
    text = json.dumps(
        [previous, values(document), *rows], sort_keys=True, separators=(",", ":"), default=_spell
    )
    return hashlib.sha256(text.encode()).hexdigest()


def _spell(value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value + 0:.3f}"
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(timespec="microseconds")
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"{value!r} has no place in the journal")


def first_break(printer: Printer) -> Break | None:
    """Entries that are appended while this runs are left for the next time."""
    head = Device.objects.get(pk=printer.pk)
    start, previous = ChainStart.objects.filter(pk=printer.pk).values_list("sequence", "hash").first() or (
        0,
        "",
    )
    sequence = start
    for sequence, document in enumerate(_documents(printer, start, head.journal_length), start + 1):
        if document.sequence != sequence:
            return Break(printer.code, sequence, None, "it is missing")
        previous = digest(
            previous, document, document.lines.all(), document.vat.all(), document.payments.all()
        )
        if document.hash != previous:
            return Break(printer.code, sequence, document.pk, "it no longer matches its hash")
    if sequence < head.journal_length:
        return Break(printer.code, sequence + 1, None, "it is missing")
    if previous != head.journal_hash:
        return Break(printer.code, sequence, None, "it is not the entry that was appended last")
    # The order matters: an honest append commits its row and the longer head together.
    extra = printer.documents.filter(sequence__gt=sequence).order_by("-sequence").first()
    if extra and extra.sequence > Device.objects.get(pk=printer.pk).journal_length:
        return Break(printer.code, extra.sequence, extra.pk, "it was not appended by Tillhouse")
    return None


def _documents(printer: Printer, after: int, length: int) -> Iterator[Document]:
    documents = printer.documents.order_by("sequence").prefetch_related("lines", "vat", "payments")
    for start in range(after, length, _PAGE):
        yield from documents.filter(sequence__gt=start, sequence__lte=min(start + _PAGE, length))
