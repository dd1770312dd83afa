"""The reports that list the journal's own rows, and so can have millions.

They are read in pieces, by short queries. Between two pieces no cursor or transaction is open, so a slow
reader keeps nothing from anyone else.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import BooleanField, Count, F, Func, Max, Min, QuerySet, TextField
from django.db.models.expressions import Combinable
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from fiscal.accounting import columns
from fiscal.accounting.columns import Column, Kind, Row
from fiscal.accounting.selection import FISCAL, Selection, of_kind
from fiscal.models import Document, DocumentKind

ROWS_A_PIECE = 8000
IDS_A_STEP = 512


@dataclass(frozen=True)
class Piece:
    """The least and the most of each. The days let a query keep to a store's index."""

    rows: int
    ids: tuple[int, int]
    days: tuple[date, date]
    moments: tuple[datetime, datetime]

    def __add__(self, other: "Piece") -> "Piece":
        def span(one: tuple[Any, Any], another: tuple[Any, Any]) -> tuple[Any, Any]:
            return min(one[0], another[0]), max(one[1], another[1])

        spans = span(self.ids, other.ids), span(self.days, other.days), span(self.moments, other.moments)
        return Piece(self.rows + other.rows, *spans)


@dataclass(frozen=True)
class Listing:
    sources: Mapping[Column, str | Combinable]
    """Where each column is, as seen from a document."""
    within: str = ""
    """Where a document has several rows: the field that orders them."""
    kinds: frozenset[str] = frozenset(DocumentKind.values)

    @property
    def columns(self) -> list[Column]:
        return list(self.sources)

    def everything(self, selection: Selection) -> QuerySet[Document]:
        rows = of_kind(selection.documents(), *self.kinds)
        if self.within:
            return rows.filter(**{f"{self.within}__isnull": False}).order_by("pk", self.within)
        return rows.order_by("pk")

    def pieces(self, selection: Selection, scale: int = 1) -> list[Piece]:
        """They end at the last document that there is now. `scale` makes them that many times as large."""
        ends = [end(field) for field in ("pk", "business_day", "issued_at") for end in (Min, Max)]
        steps = self.everything(selection).annotate(step=F("pk") / IDS_A_STEP).values_list("step").order_by()
        pieces: list[Piece] = []
        # Asked for an order, PostgreSQL sorts all the rows before it groups them.
        for _step, rows, *found in sorted(steps.annotate(Count("pk"), *ends)):
            piece = Piece(rows, *zip(found[::2], found[1::2], strict=True))
            if pieces and pieces[-1].rows + rows <= scale * ROWS_A_PIECE:
                piece = pieces.pop() + piece
            pieces.append(piece)
        return pieces

    def part(self, selection: Selection, piece: Piece) -> QuerySet[Document]:
        narrowed = Selection(selection.store_ids, *piece.days, selection.printer)
        return self.everything(narrowed).filter(pk__range=piece.ids)

    def rows(self, selection: Selection) -> Iterator[Row]:
        for piece in self.pieces(selection):
            yield from self.read(self.part(selection, piece))

    def read(self, documents: QuerySet[Document], most: int | None = None) -> list[Row]:
        rows = [list(row) for row in documents.values_list(*self.sources.values(), "store__time_zone")[:most]]
        moment = self.columns.index(columns.ISSUED_AT)
        for row in rows:
            row[moment] = row[moment].astimezone(ZoneInfo(row.pop()))
        return list(rows)


class _BuyerText(Func):
    """Django's own lookup would turn a name such as `null` or `true` into another value on SQLite."""

    output_field = TextField()
    template = "JSON_EXTRACT(%(expressions)s, '$.buyer.%(key)s')"

    def __init__(self, key: str) -> None:
        super().__init__("details", key=key)

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        return self.as_sql(compiler, connection, template="(%(expressions)s -> 'buyer' ->> '%(key)s')")


class _Unverified(Func):
    """Spelled with no parameter, as `csv_in_postgresql` takes none."""

    output_field = BooleanField()
    template = "(JSON_EXTRACT(%(expressions)s, '$.unverified') IS NOT NULL)"

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        return self.as_sql(compiler, connection, template="(%(expressions)s -> 'unverified' IS NOT NULL)")


_DOCUMENT: dict[Column, str | Combinable] = {
    columns.STORE: "store__code",
    columns.PRINTER: "printer__code",
    columns.BUSINESS_DAY: "business_day",
    columns.ISSUED_AT: "issued_at",
    columns.DOCUMENT_KIND: "kind",
    columns.Z_NUMBER: "z_number",
    columns.NUMBER: "number",
    columns.CURRENCY: "currency",
}
_PART: dict[Column, str | Combinable] = {columns.DOCUMENT: "pk", **_DOCUMENT}
_INVOICE: dict[Column, str | Combinable] = {
    Column("invoice_number", Kind.TEXT, _("Invoice number")): "invoice_number",
    Column("buyer_tax_number", Kind.TEXT, _("Buyer's tax number")): _BuyerText("tax_number"),
    Column("buyer_name", Kind.TEXT, _("Buyer")): _BuyerText("name"),
}
_VAT_GROUP = Column("vat_group", Kind.CODE, _("VAT group"))

DOCUMENTS = Listing(
    {
        Column("id", Kind.WHOLE, _("Document")): "pk",
        **_DOCUMENT,
        columns.TOTAL: "total",
        Column("change", Kind.MONEY, pgettext_lazy("money", "Change")): "change",
        columns.OPERATOR: "operator_number",
        columns.OPERATOR_NAME: "operator_name",
        columns.SERIAL_NUMBER: "serial_number",
        Column("sale_number", Kind.TEXT, _("Unique sale number")): "sale_number",
        **_INVOICE,
        Column("original", Kind.WHOLE, _("Original")): "original_id",
        Column("source", Kind.CODE, _("Source")): "source",
        columns.REFERENCE: "reference",
        columns.UNVERIFIED: _Unverified("details"),
    }
)
LINES = Listing(
    {
        **_PART,
        Column("line", Kind.WHOLE, _("Line")): "lines__position",
        columns.PLU: "lines__plu",
        columns.NAME: "lines__name",
        Column("department", Kind.WHOLE, _("Department")): "lines__department",
        Column("quantity", Kind.QUANTITY, _("Quantity")): "lines__quantity",
        Column("unit", Kind.TEXT, _("Unit")): "lines__unit",
        Column("unit_price", Kind.MONEY, _("Unit price")): "lines__unit_price",
        Column("adjustment", Kind.MONEY, _("Discount or surcharge")): "lines__adjustment",
        Column("amount", Kind.MONEY, _("Amount")): "lines__amount",
        columns.GROSS: "lines__gross",
        columns.RATE: "lines__vat",
        _VAT_GROUP: "lines__vat_group",
        Column("voided", Kind.FLAG, _("Voided")): "lines__voided",
        Column("other_charge", Kind.FLAG, _("Other charge")): "lines__other_charge",
        columns.REFERENCE: "reference",
        Column("sku", Kind.TEXT, _("SKU")): "lines__sku",
        Column("deposit", Kind.FLAG, _("Deposit")): "lines__deposit",
        Column("exact_price", Kind.PRICE, _("Exact unit price")): "lines__exact_price",
    },
    within="lines__position",
)
DOCUMENT_VAT = Listing(
    {
        **_PART,
        _VAT_GROUP: "vat__group",
        columns.RATE: "vat__rate",
        columns.GROSS: "vat__gross",
        columns.NET: "vat__net",
        columns.VAT: "vat__vat",
        **_INVOICE,
    },
    within="vat__group",
    kinds=frozenset(FISCAL),
)
CHAIN = Listing(
    {
        **DOCUMENTS.sources,
        Column("sequence", Kind.WHOLE, _("Place in the printer's journal")): "sequence",
        Column("hash", Kind.CODE, _("Seal")): "hash",
    }
)
