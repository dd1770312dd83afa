"""The cash in a printer's drawer, by the journal. Foreign cash is no part of it.

A printer counts its cash from zero when it is new, and on most families after each Z-report. The cash book
does the same, as the printer pays out no more than it counts.
"""

import json
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import connection
from django.db.models import F, Max, Min, Q, QuerySet, Sum
from django.db.models.functions import Round

from devices.money import CENT, ZERO
from devices.receipt import Method
from fiscal.db import reading
from fiscal.journal.entries import FISCAL
from fiscal.models import Document, DocumentKind, Printer

_MOVING = (*FISCAL, DocumentKind.RETURN, DocumentKind.CASH_IN, DocumentKind.CASH_OUT)
_STILL = [kind for kind in DocumentKind.values if kind not in (*_MOVING, DocumentKind.Z_REPORT)]
Balances = dict[str, Decimal]
"""By currency."""


@dataclass(frozen=True)
class Emptying:
    """What left the book with a Z-report, or with a device that was replaced."""

    day: date
    currency: str
    amount: Decimal
    """Below zero."""
    run: int
    z_number: int | None
    sequence: int
    """It follows this entry of the printer's journal."""
    store_id: int


def balance(printer: Printer, before: date | None = None) -> Balances:
    """At the start of a business day, or now. It reads no further back than the last Z-report."""
    earlier = _entries(printer).filter(business_day__lt=before) if before else _entries(printer)
    if (last := earlier.order_by("-sequence").values("run", "z_number").first()) is None:
        return {}
    if printer.family.z_report_empties_drawer:
        period = _entries(printer).filter(**last)
        ended = _ended(printer, last["run"], last["z_number"])
        if ended and not (before and period.filter(business_day__gte=before).exists()):
            return {}
        return _balances(earlier.filter(**last))
    if last["run"] < printer.device.run:
        end = _entries(printer).filter(run=last["run"]).latest("sequence")
        if not before or end.business_day < before:
            return {}
    return _carried(printer, last["run"], before)


def expected_cash(printer: Printer, z_number: int) -> Decimal:
    """Now, on a printer whose next Z-report has this number. The journal may not know of the last one yet."""
    run = printer.device.run
    if printer.family.z_report_empties_drawer:
        held = _balances(_entries(printer).filter(run=run, z_number=z_number))
    else:
        held = _carried(printer, run, None)
    return held.get(printer.store.currency, ZERO)


def carried_forward(printer: Printer) -> dict[str, Any]:
    """For the details of a Z-report that leaves the drawer as it is, so that later sums can start there."""
    if printer.family.z_report_empties_drawer:
        return {}
    [(through,)] = reading.rows(
        "SELECT COALESCE(MAX(sequence), 0) FROM fiscal_document WHERE printer_id = %s", printer.pk
    )
    held = _carried(printer, printer.device.run, None)
    return {"drawer": {"through": through, "cash": {name: str(amount) for name, amount in held.items()}}}


def emptyings(printer: Printer, first: date | None = None, last: date | None = None) -> list[Emptying]:
    """Each is on the last business day that has an entry of its period, which so never ends below zero."""
    days = Q(
        **{name: day for name, day in (("business_day__gte", first), ("business_day__lte", last)) if day}
    )
    daily = printer.family.z_report_empties_drawer
    entries = _entries(printer) if daily else _entries(printer).filter(run__lt=printer.device.run)
    found = []
    spans = entries.filter(days).values_list("run").annotate(low=Min("z_number"), high=Max("z_number"))
    for run, low, high in spans:
        if daily:
            found += _by_z_reports(printer, run, low, high)
        else:
            end = entries.filter(run=run).latest("sequence")
            found += [
                Emptying(end.business_day, currency, -amount, run, None, end.sequence, end.store_id)
                for currency, amount in _carried(printer, run, None).items()
            ]
    within = (each for each in found if (first or each.day) <= each.day <= (last or each.day))
    return sorted((each for each in within if each.amount), key=lambda each: each.sequence)


def _by_z_reports(printer: Printer, run: int, low: int, high: int) -> list[Emptying]:
    newest = high if _ended(printer, run, high) else high - 1
    periods = _entries(printer).filter(run=run, z_number__range=(low, newest))
    ends: dict[int | None, tuple[date, int, int]] = {}
    by_store = periods.values_list("z_number", "store").annotate(day=Max("business_day"), at=Max("sequence"))
    for number, store, day, sequence in by_store:
        ends[number] = max(ends.get(number, (day, sequence, store)), (day, sequence, store))
    return [
        Emptying(ends[number][0], currency, -amount, run, number, *ends[number][1:])
        for (number, currency), amount in _sums(periods, "z_number", "currency").items()
    ]


def _entries(printer: Printer) -> QuerySet[Document]:
    # Spelled as an exclusion, so that no planner takes the index by kind, which spans all stores.
    return printer.documents.exclude(kind__in=_STILL).exclude(z_number=None).order_by()


def _ended(printer: Printer, run: int, z_number: int | None) -> bool:
    """A Z-report that was made at the keypad and cannot be read shows only in the numbers after it."""
    later = Q(z_number__gt=z_number) | Q(kind=DocumentKind.Z_REPORT)
    return (
        run < printer.device.run or printer.documents.filter(later, run=run, z_number__gte=z_number).exists()
    )


def _carried(printer: Printer, run: int, before: date | None) -> Balances:
    """On a family whose drawer outlasts a Z-report. It is written by hand, as each of its Z-reports asks."""
    of_run = "d.printer_id = %s AND d.run = %s AND d.z_number IS NOT NULL"
    given: list[object] = [printer.pk, run]
    earlier = of_run
    if before:
        earlier, given = f"{of_run} AND d.business_day < %s", [*given, before.isoformat()]
    drawer = (
        "json_extract(details, '$.drawer')"
        if connection.vendor == "sqlite"
        else "(details -> 'drawer')::text"
    )
    marks = f"""
        SELECT z_number, {drawer} FROM fiscal_document d
        WHERE {earlier} AND kind = '{DocumentKind.Z_REPORT}' AND {drawer} IS NOT NULL
        ORDER BY z_number DESC LIMIT 1
    """
    if not (found := reading.rows(marks, *given)):
        return _cash(earlier, *given)
    number, mark = found[0][0], json.loads(found[0][1])
    held = {currency: Decimal(amount) for currency, amount in mark["cash"].items()}
    since = f"{earlier} AND d.z_number >= %s AND d.sequence > %s"
    for currency, amount in _cash(since, *given, number, mark["through"]).items():
        held[currency] = held.get(currency, ZERO) + amount
    if before:
        # A Z-report that is made late covers the morning of the next business day too.
        late = f"{of_run} AND d.business_day >= %s AND d.z_number = %s AND d.sequence <= %s"
        for currency, amount in _cash(late, *given, number, mark["through"]).items():
            held[currency] -= amount
    return held


def _cash(condition: str, *parameters: object) -> Balances:
    """As `_balances`, of the documents `d` that meet an SQL condition."""
    still = ", ".join(f"'{kind}'" for kind in (*_STILL, DocumentKind.Z_REPORT))
    moving = f"{condition} AND d.kind NOT IN ({still})"
    sums = f"""
        SELECT d.currency, SUM(ROUND(paid.amount * 100))
        FROM fiscal_document d JOIN fiscal_documentpayment paid ON paid.document_id = d.id
        WHERE {moving} AND paid.method = '{Method.CASH.value}' AND paid."foreign" IS NULL GROUP BY d.currency
        UNION ALL SELECT d.currency, SUM(ROUND(d.change * -100))
        FROM fiscal_document d WHERE {moving} AND d.change <> 0 GROUP BY d.currency
    """
    held: Balances = {}
    for currency, cents in reading.rows(sums, *parameters, *parameters):
        held[currency] = held.get(currency, ZERO) + int(cents) * CENT
    return held


def _balances(documents: QuerySet[Document]) -> Balances:
    return {currency: amount for (currency,), amount in _sums(documents, "currency").items()}


def _sums(documents: QuerySet[Document], *keys: str) -> dict[tuple[Any, ...], Decimal]:
    """In whole cents, as SQLite would add fractions inexactly."""
    moving = documents.exclude(kind=DocumentKind.Z_REPORT)
    local = moving.filter(payments__method=Method.CASH.value, payments__foreign__isnull=True)
    paid = local.values_list(*keys).annotate(cents=Sum(Round(F("payments__amount") * 100)))
    change = moving.exclude(change=0).values_list(*keys).annotate(cents=Sum(Round(F("change") * -100)))
    sums: dict[tuple[Any, ...], Decimal] = defaultdict(lambda: ZERO)
    for *key, cents in (*paid, *change):
        sums[tuple(key)] += int(cents) * CENT
    return sums
