"""Turns what a printer issued into journal rows."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from devices.issuing import Issued
from devices.layout import Layout, lay_out
from devices.money import EXEMPT, ZERO, net_of, spread, to_cents
from devices.readings import VatGroup, without_zeros
from devices.receipt import Buyer, Line, Method, Operator, Receipt
from fiscal.db.jsonable import to_jsonable
from fiscal.journal.chain import Entry
from fiscal.journal.loading import Covered
from fiscal.models import (
    Document,
    DocumentKind,
    DocumentLine,
    DocumentPayment,
    DocumentVat,
    Job,
    Printer,
    Source,
)

REPORTS = (DocumentKind.X_REPORT, DocumentKind.Z_REPORT)
SALES = (DocumentKind.RECEIPT, DocumentKind.INVOICE)
FISCAL = (*SALES, DocumentKind.REFUND, DocumentKind.CREDIT_NOTE)


def new_document(printer: Printer, kind: str, at: datetime | None = None, **fields: Any) -> Document:
    at, store, device = at or timezone.now(), printer.store, printer.device
    defaults = {
        "source": Source.JOB,
        "serial_number": device.serial_number,
        "run": device.run,
        "business_day": store.business_day(at),
        "time_zone": store.time_zone,
        "total": ZERO,
        "change": ZERO,
        "currency": store.currency,
    }
    return Document(printer=printer, store=store, kind=str(kind), issued_at=at, **defaults | fields)


def plain_entry(job: Job, issued: Issued, operator: Operator | None = None, **details: object) -> Entry:
    """Details that are empty are left out."""
    document = new_document(
        job.printer,
        issued.kind,
        job=job,
        z_number=issued.z_number,
        number=issued.number,
        total=issued.total,
        currency=job.currency,
        operator_number=operator.own_number if operator else None,
        operator_name=operator.name if operator else "",
        sale_number=issued.sale_number,
        invoice_number=issued.invoice_number,
        original_id=job.original_id if issued.total else None,
        details=to_jsonable({name: value for name, value in details.items() if value}),
    )
    apart = (issued.day.refunds, issued.day.invoiced) if issued.day else ()
    return Entry(document, vat=vat_rows(issued.gross, issued.groups, *apart))


def vat_rows(
    gross: Mapping[str, Decimal],
    groups: Sequence[VatGroup],
    refunds: dict[str, Decimal] | None = None,
    invoiced: dict[str, Decimal] | None = None,
) -> list[DocumentVat]:
    rates = {group.letter: EXEMPT if group.other_charges else group.rate for group in groups}
    refunds, rows = without_zeros(refunds), []
    for letter in sorted({*gross, *refunds}):
        amount, rate = gross.get(letter, ZERO), rates.get(letter, "0")
        on_invoices = (invoiced or {}).get(letter, ZERO)
        net = net_of(amount - on_invoices, rate) + net_of(on_invoices, rate)
        refunded = ZERO - abs(refunds.get(letter, ZERO))
        rows.append(
            DocumentVat(group=letter, rate=rate, gross=amount, net=net, vat=amount - net, refunds=refunded)
        )
    return rows


def cash_entry(job: Job, issued: Issued, operator: Operator) -> Entry:
    slot = _slots(job.printer)[Method.CASH]
    payment = DocumentPayment(position=1, method=Method.CASH.value, slot=slot, amount=issued.total)
    return replace(plain_entry(job, issued, operator), payments=[payment])


def sale_entry(job: Job, issued: Issued, receipt: Receipt, layout: Layout | None = None) -> Entry:
    """For a receipt, an invoice, a refund, a credit note or a return."""
    layout = layout or lay_out(job.printer.family, receipt, job.printer.driver_settings)
    printed = layout.receipt
    sign, slots = -1 if receipt.original else 1, _slots(job.printer)
    entry = plain_entry(
        job,
        issued,
        receipt.operator,
        memory_number=job.printer.device.identity.get("memory_number"),
        adjustment=sign * (receipt.adjustment + sum(each.value for each in receipt.discounts)),
        discounts=receipt.discounts,
        discount=receipt.discount,
        surcharge=receipt.surcharge,
        comments=receipt.comments,
        barcode=receipt.barcode,
        containers=printed.containers if layout.payout else receipt.containers,
        containers_paid_out=layout.payout,
        operator_slot=receipt.operator.cashier and receipt.operator.number,
        buyer=Buyer(receipt.buyer_tax_number) if receipt.buyer_tax_number else receipt.buyer,
        till=receipt.till,
        reason=receipt.original and receipt.original.reason,
    )
    document = entry.document
    document.change, document.reference = printed.change, receipt.reference
    document.sale_number = document.sale_number or receipt.sale_number
    # A slip's total has the deposits that it pays back. The journal's has them no more than a sale's does.
    document.total = sign * receipt.total + ZERO
    entry.lines.extend(line_rows(receipt, layout, issued))
    entry.payments.extend(
        DocumentPayment(
            position=position,
            method=payment.method.value,
            slot="foreign" if payment.foreign else slots.get(payment.method, ""),
            amount=sign * payment.amount,
            foreign=to_jsonable(payment.foreign),
        )
        for position, payment in enumerate(printed.tenders, 1)
    )
    return entry


def line_rows(basket: Receipt, layout: Layout, issued: Issued) -> list[DocumentLine]:
    """The basket's lines as they were sent, with what the printer made of them."""
    sign = -1 if basket.original else 1
    rows = [_line_row(line, sign) for line in basket.lines]
    for position, (row, way) in enumerate(zip(rows, layout.ways, strict=True), 1):
        row.position, row.printed_as = position, way.value
    goods = layout.receipt
    if None in layout.sources:
        goods = replace(goods, lines=goods.lines[: layout.sources.index(None)])
    values = _line_values(goods, issued)
    for index, source in enumerate(layout.sources):
        if source is not None:
            row = rows[source]
            row.gross += sign * values.get(index, ZERO)
            row.printed_name = issued.names[index] if issued.names else ""
            row.vat_group = issued.letters[index] if issued.letters else row.vat_group
    return rows


def _line_row(line: Line, sign: int) -> DocumentLine:
    price = to_cents(line.unit_price)
    return DocumentLine(
        name=line.name,
        plu=line.plu,
        sku=line.sku,
        department=line.department,
        quantity=sign * line.quantity,
        unit=line.unit,
        unit_price=price,
        exact_price=None if price == line.unit_price else line.unit_price,
        adjustment=sign * line.adjustment + ZERO,
        amount=sign * line.amount + ZERO,
        gross=ZERO,
        vat=line.vat,
        vat_group=line.vat_group,
        voided=line.voided,
        other_charge=line.other_charge,
        deposit=line.deposit,
        comment=line.comment,
    )


def _line_values(receipt: Receipt, issued: Issued) -> dict[int, Decimal]:
    """Shares out each VAT group's gross, as the printer has it, over the group's lines."""
    groups: dict[str, dict[int, Decimal]] = defaultdict(dict)
    for index, line in enumerate(receipt.lines):
        if not line.voided:
            groups[issued.letters[index] if issued.letters else ""][index] = line.amount
    values: dict[int, Decimal] = {}
    for letter, amounts in groups.items():
        values |= spread(abs(issued.gross.get(letter, ZERO)) if letter else receipt.total, amounts)
    return values


def report_entry(job: Job, issued: Issued, business_day: date | None = None) -> Entry:
    """An X- or Z-report. `business_day` is the day that a Z-report was meant to close."""
    assert issued.day is not None
    printer, day = job.printer, issued.day
    covered = Covered.by(printer, printer.device.run, issued.z_number)
    registers = {
        name: getattr(day, name) for name in ("cash", "cash_in", "cash_out", "receipts", "cancelled")
    }
    entry = plain_entry(
        job,
        issued,
        registers={name: value for name, value in registers.items() if value is not None},
        payments_from="journal" if day.payments is None else "printer",
        refunds_apart=day.refunds is not None,
    )
    if issued.kind == DocumentKind.Z_REPORT:
        entry.document.business_day = closed_day(covered, business_day) or entry.document.business_day
    takings = takings_by_slot(covered) if day.payments is None else day.payments
    return replace(entry, payments=payment_rows(printer, takings))


def covered_by(printer: Printer, run: int, z_number: int) -> QuerySet[Document]:
    return printer.documents.filter(run=run, z_number=z_number).exclude(kind__in=REPORTS).order_by()


def closed_day(covered: Covered | QuerySet[Document], meant: date | None = None) -> date | None:
    """A Z-report belongs to the day of its last sale, leaving out those after the day it was meant for."""
    covered = Covered.of(covered)
    days = sorted(covered.first_times(FISCAL))
    if not days:
        return meant or max(covered.first_times(set(DocumentKind) - set(REPORTS)), default=None)
    return max((day for day in days if meant is None or day <= meant), default=days[0])


def payment_rows(printer: Printer, takings: dict[str, Decimal]) -> list[DocumentPayment]:
    methods = {slot: method.value for method, slot in reversed(_slots(printer).items())}
    methods |= {
        slot: method.value for method, slot in reversed(printer.driver_settings.payment_slots.items())
    }
    return [
        DocumentPayment(
            position=position,
            method=methods.get(slot, "cash" if slot == "foreign" else "other"),
            slot=slot,
            amount=amount,
        )
        for position, (slot, amount) in enumerate(sorted(without_zeros(takings).items()), 1)
    ]


def takings_by_slot(documents: Any) -> dict[str, Decimal]:
    """What the fiscal sales and refunds among these documents took in, less change."""
    return Covered.of(documents).takings(FISCAL)


def _slots(printer: Printer) -> dict[Method, str]:
    return printer.family.slots(printer.driver_settings)
