"""Journals the Z-reports that Tillhouse did not make, from the fiscal memory or from the paper."""

from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime, time
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from devices.capabilities import Capability
from devices.driver import Driver
from devices.errors import Refused
from devices.money import ZERO
from devices.readings import Snapshot, VatGroup, ZRecord, without_zeros
from fiscal.closing import reconciliation
from fiscal.closing.comparison import Figure, figures
from fiscal.db.jsonable import from_jsonable, to_jsonable
from fiscal.errors import Conflict, Rejected
from fiscal.jobs.submitting import Actor
from fiscal.journal.chain import Entry, append
from fiscal.journal.entries import (
    closed_day,
    covered_by,
    new_document,
    payment_rows,
    takings_by_slot,
    vat_rows,
)
from fiscal.journal.loading import Covered
from fiscal.models import Closure, DocumentKind, DocumentVat, Printer, Result, Source, Store
from fiscal.stores.ownership import relayed

READABLE = (Capability.Z_RECORDS, Capability.LAST_Z_RECORD)
FORMER_CURRENCIES = {"BG": (date(2026, 1, 1), "BGN")}
"""By country: the day on which its present currency came in, and the one before."""


def currency_on(store: Store, day: date) -> str:
    changed, former = FORMER_CURRENCIES.get(store.country, (date.min, ""))
    return former if day < changed else store.currency


def notice(printer: Printer, driver: Driver, shown: Snapshot, stop: Callable[[], bool] = bool) -> None:
    """Accounts for each Z-report that the printer has made since the last one known."""
    day = reconciliation.open_day(printer)
    if not day.z_number:
        with transaction.atomic():
            day = reconciliation.locked_day(printer)
            if not day.z_number and day.run == printer.device.run:
                reconciliation.begin(day, shown.z_number + 1, shown.gross)
    for number in range(day.z_number, shown.z_number + 1):
        if stop():
            return
        read_back(printer, driver, number)


def read_back(printer: Printer, driver: Driver, number: int) -> bool:
    """Whether the record could be read. It is the printer's own fact, so it needs no lease to be stored."""
    try:
        record = driver.z_record(number) if driver.capabilities.intersection(READABLE) else None
    except Refused as refusal:
        if refusal.code.clears:
            raise
        record = None
    with transaction.atomic():
        day = reconciliation.locked_day(printer)
        known = printer.closures.filter(run=day.run, number=number).exclude(result=Result.GAP)
        if day.run != printer.device.run or known.exists():
            return False
        if record is None:
            reconciliation.leave_gaps(printer, day, number + 1)
        elif record.at is None and number < day.first_z:
            _keep_undated(printer, record, _groups(record, driver))
        else:
            entry = _entry(printer, day.run, record, _groups(record, driver), source=Source.FISCAL_MEMORY)
            entry.document.details |= {} if record.rates else {"rates_from": "present"}
            append(entry)
    return record is not None


@relayed("enter_from_paper")
def enter_from_paper(closure: Closure, gross: Mapping[str, Decimal], reason: str, by: Actor) -> Closure:
    """Fills a gap with the sales by VAT group that a person reads on the printed Z-report."""
    if not reason.strip():
        raise Rejected("invalid", "Say where the figures come from: it goes into the journal.", "reason")
    printer = closure.printer
    with transaction.atomic():
        reconciliation.locked_day(printer)
        closure.refresh_from_db()
        if closure.result != Result.GAP:
            raise Conflict("not_a_gap", "This Z-report's figures are known already.")
        groups = groups_of(closure)
        if unknown := set(gross) - {group.letter for group in groups}:
            raise Rejected("invalid", f"The printer has no VAT group {min(unknown)}.", "gross")
        entry = _entry(
            printer, closure.run, ZRecord(closure.number, dict(gross)), groups, source=Source.PERSON
        )
        report, sale = entry.document, covered_by(printer, closure.run, closure.number).first()
        report.store, report.currency = closure.store, closure.currency
        report.serial_number = sale.serial_number if sale else report.serial_number
        report.business_day = closure.business_day or report.business_day
        report.issued_at = closure.closed_at or report.issued_at
        report.details["review"] = {"reason": reason, "by": by.name, "at": timezone.now().isoformat()}
        append(entry)
    closure.refresh_from_db()
    return closure


def groups_of(closure: Closure) -> list[VatGroup]:
    """The printer's VAT groups, at the rates of the closure's own sales where it has any."""
    groups = {each.letter: each for each in from_jsonable(closure.printer.device.vat_groups, list[VatGroup])}
    groups |= {each.name: VatGroup(each.name, each.label) for each in figures(closure.groups) if each.label}
    return [groups[letter] for letter in sorted(groups)]


def _groups(record: ZRecord, driver: Driver) -> list[VatGroup]:
    charges = {group.letter for group in driver.groups if group.other_charges}
    rates = record.rates or {group.letter: group.rate for group in driver.groups}
    return [VatGroup(letter, rate, letter in charges) for letter, rate in rates.items()]


def _entry(printer: Printer, run: int, record: ZRecord, groups: list[VatGroup], **fields: Any) -> Entry:
    store, covered = printer.store, covered_by(printer, run, record.number)
    period = Covered.by(printer, run, record.number)
    made = record.at.replace(tzinfo=store.zone).astimezone(UTC) if record.at else None
    earliest = [moment for moment in (made, covered.aggregate(at=Max("issued_at"))["at"]) if moment]
    at = min(max(earliest, default=timezone.now()), timezone.now())
    day = closed_day(period) or _day_of(record.at, store, at)
    if not record.rates:
        # The rates may have changed since, but the day's own sales have them.
        sold = DocumentVat.objects.filter(document__in=covered).order_by().values_list("group", "rate")
        groups = [*groups, *(VatGroup(*each) for each in sold.distinct())]
    gross = without_zeros(record.gross)
    document = new_document(
        printer,
        DocumentKind.Z_REPORT,
        at,
        run=run,
        z_number=record.number,
        number=record.number,
        business_day=day,
        total=sum(gross.values(), ZERO),
        currency=currency_on(store, day),
        details={"payments_from": "journal"},
        **fields,
    )
    return Entry(
        document,
        vat=vat_rows(gross, groups, invoiced=record.invoiced),
        payments=payment_rows(printer, takings_by_slot(period)),
    )


def _day_of(shown: datetime | None, store: Store, at: datetime) -> date:
    """Some records have a date and no time of day."""
    return at.astimezone(store.zone).date() if shown and shown.time() == time.min else store.business_day(at)


def _keep_undated(printer: Printer, record: ZRecord, groups: list[VatGroup]) -> None:
    """It belongs to no period that could be named, so it is kept out of the journal and the accounts."""
    rates = {group.letter: group.rate for group in groups}
    shown = [
        Figure(letter, rates.get(letter, ""), gross, ZERO) for letter, gross in sorted(record.gross.items())
    ]
    Closure.objects.create(
        printer=printer,
        store=printer.store,
        run=printer.device.run,
        number=record.number,
        result=Result.HISTORY,
        outside=True,
        currency=printer.store.currency,
        groups=to_jsonable(shown),
    )
