"""How a printer's PLUs differ from the catalogue. The database compares, so a small change costs little."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from django.db.models import Case, Exists, Func, OuterRef, QuerySet, TextField, Value, When

from devices import records
from devices.capabilities import Capability
from devices.driver import Driver
from devices.errors import InvalidRequest
from devices.pricing import find_group
from devices.programming import fit_plu
from devices.readings import VatGroup
from devices.settings import Settings
from fiscal.db.jsonable import to_jsonable
from fiscal.models import Part, Plu, Printer, ProgrammedPlu, SyncProblem, SyncState
from fiscal.stores.catalogue import as_sold, plus_on

EXTRAS: dict[str, Any] = {"barcode": "", "department": None, "unit": ""}
"""What a PLU can be sold without."""
REMOVED = "removed"
_COLUMNS = ["name", "price", "vat", "vat_group", *EXTRAS, "listed", "source"]


def _is(condition: Any) -> Case:
    """As a value, EXISTS stays one look into an index a row, however stale the planner's statistics are."""
    return Case(When(condition, then=True), default=False)


def _problems(printer: Printer) -> QuerySet[SyncProblem]:
    return printer.sync_problems.filter(part=Part.PLU, number=OuterRef("number"))


def differing(printer: Printer, *, with_refused: bool = False) -> QuerySet[Any]:
    """The catalogue's rows that have changed since they were programmed, each with its `source`."""
    if Capability.PLUS not in printer.family.capabilities:
        return Plu.objects.none()
    department = Func("department", template="COALESCE(CAST(%(expressions)s AS TEXT), '')")
    name = Case(When(short_name="", then="name"), default="short_name")
    # Django's Concat nests a pair for each part, which takes longer to compile than the rest of a slice.
    parts = ("vat_now", "vat_group", department, "barcode", "unit", name)
    source = Func(*parts, template="(%(expressions)s)", arg_joiner=" || '\t' || ", output_field=TextField())
    rows = plus_on(printer).annotate(source=source)
    same = {"source": OuterRef("source"), "price": OuterRef("price_now")}
    held = printer.programmed_plus.filter(number=OuterRef("number"), **same)
    settled = Exists(held) if with_refused else Exists(held) | Exists(_problems(printer).filter(**same))
    return rows.alias(settled=_is(settled)).filter(settled=False).order_by("number")


def left_over(printer: Printer) -> QuerySet[ProgrammedPlu]:
    """Those that have left the catalogue."""
    listed = Plu.objects.filter(country=printer.store.country, number=OuterRef("number"))
    rows = printer.programmed_plus.filter(listed=True).alias(kept=_is(Exists(listed)))
    return rows.filter(kept=False).order_by("number")


def removable(printer: Printer, *, with_refused: bool = False) -> QuerySet[ProgrammedPlu]:
    if Capability.PLU_DELETION not in printer.family.capabilities:
        return ProgrammedPlu.objects.none()
    rows = left_over(printer)
    return rows if with_refused else rows.exclude(Exists(_problems(printer).filter(source=REMOVED)))


def lacking(printer: Printer, extra: str) -> int:
    """How many PLUs are programmed without their barcode, department or unit."""
    empty = {extra: EXTRAS[extra]}
    held = printer.programmed_plus.filter(number=OuterRef("number"), **empty).exclude(source="")
    having = Plu.objects.filter(country=printer.store.country).exclude(**empty)
    return having.alias(without=_is(Exists(held))).filter(without=True).count()


def fitted(
    family: type[Driver], settings: Settings, groups: Sequence[VatGroup], row: Any, held: ProgrammedPlu | None
) -> records.Plu:
    """A row of `differing` as the printer should hold it, less the extras that it cannot."""
    plu = as_sold(row)
    if held and held.source == row.source:
        plu = replace(held.record, price=plu.price)
    while True:
        try:
            plu = fit_plu(family, settings, plu)
        except InvalidRequest as error:
            if error.field not in EXTRAS:
                raise
            plu = replace(plu, **{error.field: EXTRAS[error.field]})
        else:
            return (
                replace(plu, vat_group=find_group(groups, plu.vat, plu.vat_group).letter) if groups else plu
            )


def programmed(printer: Printer, plu: records.Plu, source: str = "", listed: bool = True) -> ProgrammedPlu:
    return ProgrammedPlu(
        printer=printer, listed=listed, source=source, **to_jsonable(plu) | {"price": plu.price}
    )


def remember(printer: Printer, held: Sequence[ProgrammedPlu], gone: Iterable[int] = ()) -> None:
    ProgrammedPlu.objects.bulk_create(
        held, update_conflicts=True, unique_fields=["printer", "number"], update_fields=_COLUMNS
    )
    if gone:
        printer.programmed_plus.filter(number__in=gone).delete()


def basis_of(printer: Printer, groups: Sequence[VatGroup]) -> list[Any]:
    return to_jsonable([groups, printer.family.alphabet_for(printer.driver_settings)])


def rebase(printer: Printer, groups: Sequence[VatGroup]) -> None:
    """A printer keeps a PLU's group, not its rate. So new rates change what it holds, with nothing sent."""
    rates = [When(vat_group=group.letter, then=Value(group.rate)) for group in groups]
    printer.programmed_plus.update(source="", vat=Case(*rates, default=Value("0")))
    printer.programmed_settings.filter(part=Part.DEPARTMENT).delete()
    printer.sync_problems.filter(part__in=(Part.PLU, Part.DEPARTMENT)).update(source="")
    SyncState.objects.filter(pk=printer.pk).update(basis=basis_of(printer, groups))
