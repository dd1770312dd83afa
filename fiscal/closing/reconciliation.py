"""Gives every Z number of a printer a closure, and keeps its reconciliation true."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from devices.readings import without_zeros
from fiscal.closing import comparison
from fiscal.closing.timetable import deadline, grace, schedule_of
from fiscal.db import reading, statements
from fiscal.db.jsonable import to_jsonable
from fiscal.errors import Conflict, Rejected
from fiscal.jobs.checkpoints import checkpoints_of
from fiscal.jobs.submitting import Actor
from fiscal.journal.chain import locked_head
from fiscal.journal.entries import FISCAL, closed_day, covered_by
from fiscal.journal.loading import Covered
from fiscal.models import Closure, Document, DocumentKind, DueClosure, OpenDay, Printer, Result, Source
from fiscal.stores.ownership import relayed


def locked_day(printer: Printer) -> OpenDay:
    """The device's row is the journal's lock, so nothing is journaled until the transaction ends."""
    locked_head(printer.pk)
    return open_day(printer)


def open_day(printer: Printer) -> OpenDay:
    for [day] in reading.instances("FROM fiscal_openday d WHERE d.printer_id = %s", [printer.pk], d=OpenDay):
        return day
    raise OpenDay.DoesNotExist(f"Printer {printer.code} has no open day.")


def begin(day: OpenDay, z_number: int, gross: Mapping[str, Decimal] | None) -> None:
    """Notes where Tillhouse came in, given the number and the totals of the day that is open now."""
    documents = Document.objects.filter(printer_id=day.pk, run=day.run, z_number__lte=z_number)
    if first := documents.exclude(source=Source.FISCAL_MEMORY).order_by("sequence").first():
        z_number, gross = first.z_number or z_number, _totals_before(first)
    day.first_z = day.z_number = z_number
    # A printer that has never closed a day has no life before Tillhouse to explain such sales.
    day.taken_over = to_jsonable(without_zeros(dict(gross or {}))) if z_number > 1 else {}
    day.save(update_fields=["first_z", "z_number", "taken_over"])


def _totals_before(document: Document) -> Mapping[str, Decimal] | None:
    if document.kind == DocumentKind.X_REPORT:
        return {row.group: row.gross for row in document.vat.all()}
    stamps = checkpoints_of(document.job) if document.job else []
    return stamps[0].checkpoint.before.gross if stamps else None


def z_report_journaled(report: Document) -> None:
    printer, number = report.printer, report.z_number or 0
    day = locked_day(printer)
    current = report.run == day.run
    if current and not day.z_number:
        begin(day, number, None)
    if current:
        leave_gaps(printer, day, number)
    earlier = _closure_of(report)
    closure = earlier if earlier and not earlier.document_id else Closure(repeated=earlier is not None)
    closure.printer, closure.store, closure.document = printer, report.store, report
    closure.run, closure.number, closure.currency = report.run, number, report.currency
    closure.business_day, closure.closed_at = report.business_day, report.issued_at
    closure.outside = report.job is None
    closure.scheduled = bool(report.job and report.job.request.get("scheduled"))
    # Whatever was said of a gap does not explain the figures that have now come.
    closure.explanation, closure.explained_by, closure.explained_at = "", "", None
    if current and number < day.first_z and closure.outside:
        closure.result = Result.HISTORY
        closure.groups = to_jsonable(comparison.by_group(closure, Document.objects.none(), {}))
        closure.save()
        return
    _settle(closure)
    reconcile(closure, day)
    if current and (number >= day.z_number or report.source == Source.JOB):
        _advance(day, number + 1)


def sale_stated(sale: Document) -> None:
    """A review can journal a sale after the Z-report of its day."""
    day = locked_day(sale.printer)
    if closure := _closure_of(sale):
        reconcile(closure, day)
    elif sale.run != day.run and sale.z_number:
        _leave_gap(sale.printer, day, sale.run, sale.z_number)


def device_replaced(printer: Printer) -> None:
    """The old machine's open day can no longer be closed."""
    day = locked_day(printer)
    sales = printer.documents.filter(run=day.run, z_number__gte=day.z_number, kind__in=FISCAL)
    for number in sales.order_by("z_number").values_list("z_number", flat=True).distinct():
        _leave_gap(printer, day, day.run, number or 0)
    fresh = {"z_number": 0, "first_z": 0, "taken_over": {}, "opened_at": None}
    OpenDay.objects.filter(pk=day.pk).update(run=printer.device.run, **fresh)


def leave_gaps(printer: Printer, day: OpenDay, z_number: int) -> None:
    """For the Z-reports that were made between the last one known and this one."""
    for number in range(day.z_number, z_number):
        _leave_gap(printer, day, day.run, number)
        _advance(day, number + 1)


def _leave_gap(printer: Printer, day: OpenDay, run: int, number: int) -> None:
    covered, store, now = covered_by(printer, run, number), printer.store, timezone.now()
    closure = Closure(printer=printer, store=store, run=run, number=number, currency=store.currency)
    closure.business_day = closed_day(Covered.by(printer, run, number)) or store.business_day(now)
    closure.outside, closure.closed_at = True, covered.aggregate(at=Max("issued_at"))["at"] or now
    _settle(closure)
    reconcile(closure, day)


def _advance(day: OpenDay, z_number: int) -> None:
    day.z_number, day.opened_at = z_number, None
    statements.update(OpenDay, {"pk": day.pk}, {"z_number": z_number, "opened_at": None})


def _closure_of(document: Document) -> Closure | None:
    which = document.printer_id, document.run, document.z_number or 0
    if not reading.rows(
        "SELECT 1 FROM fiscal_closure WHERE printer_id = %s AND run = %s AND number = %s", *which
    ):
        return None
    return document.printer.closures.filter(run=document.run, number=document.z_number or 0).first()


def _settle(closure: Closure) -> None:
    """Whoever made it, it is the closure that the schedule was waiting for."""
    assert closure.closed_at is not None
    source = "FROM fiscal_dueclosure due WHERE due.printer_id = %s AND due.settled_at IS NULL"
    for [due] in reading.instances(source, [closure.printer_id], due=DueClosure):
        if due.due_at <= closure.closed_at or due.business_day <= closure.business_day:
            closure.late |= due.due_at < closure.closed_at - grace()
            statements.update(DueClosure, {"pk": due.pk}, {"settled_at": closure.closed_at})


def reconcile(closure: Closure, day: OpenDay) -> None:
    covered = Covered.by(closure.printer, closure.run, closure.number)
    taken_over = day.taken_over if (closure.run, closure.number) == (day.run, day.first_z) else {}
    groups = comparison.by_group(closure, covered, taken_over)
    # How the sales that were taken over had been paid is not known.
    payments = [] if taken_over else comparison.by_payment(closure, covered)
    closure.groups, closure.payments = to_jsonable(groups), to_jsonable(payments)
    if closure.document is None:
        closure.result = Result.GAP
    else:
        differs = closure.repeated or any(figure.difference for figure in (*groups, *payments))
        closure.result = Result.MISMATCHED if differs else Result.MATCHED
        closure.difference = comparison.added_up(groups).difference
    _note_days(closure, covered)
    if closure.pk:
        closure.save()
    else:
        statements.insert(closure)


def _note_days(closure: Closure, covered: Covered) -> None:
    """Lateness is judged once, by the schedule of that time."""
    assert closure.closed_at is not None
    store, schedule = closure.printer.store, schedule_of(closure.printer)
    sales = covered.first_times(FISCAL).items()
    late = {str(day): closure.closed_at > deadline(store, schedule, at) for day, at in sales}
    known = {day: was for day, was in closure.days.items() if day in late}
    closure.days = {str(closure.business_day): False} | late | known
    closure.first_day, closure.last_day = (date.fromisoformat(end(closure.days)) for end in (min, max))
    closure.late |= any(closure.days.values())


@relayed("explain")
def explain(closure: Closure, explanation: str, by: Actor) -> Closure:
    """Closes the alert of a mismatch or a gap. The result stays as it is."""
    if not explanation.strip():
        raise Rejected("invalid", "Say what caused it.", "explanation")
    with transaction.atomic():
        locked_day(closure.printer)
        closure.refresh_from_db()
        if not closure.needs_explaining:
            raise Conflict("nothing_to_explain", "This closure is in order, or has been explained already.")
        closure.explanation, closure.explained_by = explanation, by.name[:200]
        closure.explained_at = timezone.now()
        closure.save()
    return closure
