"""Compares a Z-report's figures with the documents that it covers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet

from devices.money import ZERO
from fiscal.db.jsonable import from_jsonable
from fiscal.journal.entries import FISCAL, SALES
from fiscal.journal.loading import Covered, parts_of
from fiscal.models import Closure, Document, DocumentPayment, DocumentVat


@dataclass(frozen=True)
class Figure:
    """One VAT group's gross, or one payment slot's takings."""

    name: str
    label: str
    """The group's rate, or the slot's method."""
    printer: Decimal | None
    """None in a gap."""
    journal: Decimal
    taken_over: Decimal = ZERO
    """What the day already held when Tillhouse first looked."""

    @property
    def difference(self) -> Decimal | None:
        return None if self.printer is None else self.printer - self.journal - self.taken_over


def figures(stored: object) -> list[Figure]:
    return from_jsonable(stored, list[Figure])


def added_up(parts: Sequence[Figure]) -> Figure:
    shown = [part.printer for part in parts if part.printer is not None]
    journal, taken_over = (
        sum((getattr(part, name) for part in parts), ZERO) for name in ("journal", "taken_over")
    )
    return Figure("", "", sum(shown, ZERO) if len(shown) == len(parts) else None, journal, taken_over)


def by_group(
    closure: Closure, covered: Covered | QuerySet[Document], taken_over: Mapping[str, str]
) -> list[Figure]:
    report, rates, journal = closure.document, {}, defaultdict[str, Decimal](lambda: ZERO)
    apart = bool(report and report.details.get("refunds_apart"))
    for group, rate, gross in Covered.of(covered).gross(FISCAL if apart else _in_totals(closure)):
        journal[group] += gross
        rates[group] = rate
    shown = {}
    for row in parts_of(report, DocumentVat) if report else ():
        shown[row.group], rates[row.group] = row.gross + row.refunds, row.rate
    return [
        Figure(
            group,
            rates.get(group, ""),
            shown.get(group, ZERO) if report else None,
            journal[group],
            Decimal(taken_over.get(group, ZERO)),
        )
        for group in sorted({*rates, *taken_over})
    ]


def by_payment(closure: Closure, covered: Covered | QuerySet[Document]) -> list[Figure]:
    """Nothing, where the report's payments are themselves taken from the journal."""
    report = closure.document
    if report is None or report.details.get("payments_from") != "printer":
        return []
    journal = Covered.of(covered).takings(_in_totals(closure))
    shown = {row.slot: row for row in parts_of(report, DocumentPayment)}
    slots = dict(closure.printer.family.payment_slots)
    methods = {slot: str(method) for method, slot in reversed(slots.items())}
    return [
        Figure(
            slot,
            shown[slot].method if slot in shown else methods.get(slot, "other"),
            shown[slot].amount if slot in shown else ZERO,
            journal.get(slot, ZERO),
        )
        for slot in sorted({*shown, *journal})
    ]


def _in_totals(closure: Closure) -> tuple[str, ...]:
    return FISCAL if closure.printer.family.refunds_lower_totals else SALES
