"""Leaves a cue for each edit, and keeps what is known of a printer true when others change it."""

from typing import Any

from django.db.models import Q
from django.utils import timezone

from devices.errors import Code
from fiscal.db import reading
from fiscal.jobs.submitting import submit
from fiscal.models import (
    Department,
    Document,
    DocumentKind,
    Doubt,
    Operator,
    Part,
    Plu,
    Price,
    Printer,
    ProfilePayment,
    ProfileUse,
    ReceiptProfile,
    Store,
    SyncCue,
    SyncState,
)
from fiscal.stores.catalogue import catalogue_changed
from fiscal.stores.operators import hold_password
from fiscal.sync import audit, items, plan, problems, vat_changes
from fiscal.sync.syncing import SyncAfterZ


def country_edited(instance: Plu | Department | ReceiptProfile, **_: object) -> None:
    catalogue_changed(instance.country)


def before_saving_an_article(sender: Any, instance: Plu | Department, **_: object) -> None:
    stored = (
        sender.objects.filter(pk=instance.pk).values_list("country", "vat").first() if instance.pk else None
    )
    if stored and stored[0] != instance.country:
        catalogue_changed(stored[0])
    if stored and stored[1] != instance.vat:
        instance.former_vat = ""


def payment_edited(instance: ProfilePayment, **_: object) -> None:
    for country in ReceiptProfile.objects.filter(pk=instance.profile_id).values_list("country", flat=True):
        catalogue_changed(country)


def before_saving_a_price(instance: Price, **_: object) -> None:
    """It may be moving away from a store or a PLU."""
    if instance.pk and (stored := Price.objects.filter(pk=instance.pk).first()):
        _cue_price(stored, [timezone.now()])


def price_saved(instance: Price, **_: object) -> None:
    _cue_price(instance, filter(None, (instance.starts_at, instance.ends_at)))


def price_deleted(instance: Price, **_: object) -> None:
    _cue_price(instance, [timezone.now()])


def _cue_price(price: Price, moments: Any) -> None:
    country = "" if price.store_id else price.plu.country
    SyncCue.objects.bulk_create(SyncCue(country=country, store_id=price.store_id, at=at) for at in moments)


def store_edited(instance: Operator | ProfileUse | Store, **_: object) -> None:
    SyncCue.objects.create(store_id=instance.pk if isinstance(instance, Store) else instance.store_id)


def before_saving_an_operator(instance: Operator, **_: object) -> None:
    """A password that is entered after a refusal is the correction that the refusal asked for."""
    stored = Operator.objects.filter(pk=instance.pk).values_list("sealed_password", flat=True).first()
    entered, number = instance.sealed_password != (stored or ""), instance.number
    for printer in Printer.objects.filter(store=instance.store_id).select_related("device"):
        held = printer.held_passwords.filter(number=number)
        refused = number in printer.device.refused_passwords
        if entered and (refused or held.filter(doubt=Doubt.UNKNOWN).exists()):
            hold_password(printer, number, instance.password)
            printer.sync_problems.filter(part__in=(Part.OPERATOR, Part.PASSWORD), number=number).delete()


def printer_added(printer: Printer) -> None:
    SyncState.objects.create(printer_id=printer.pk)
    vat_changes.enrol_newcomer(printer)


def printer_changed(printer: Printer) -> None:
    # Its service password may have been corrected.
    refused = Q(code=Code.WRONG_PASSWORD) & ~Q(part__in=(Part.OPERATOR, Part.PASSWORD))
    printer.sync_problems.filter(refused).update(source="")
    SyncCue.objects.create(printer_id=printer.pk)


def printer_replaced(printer: Printer) -> None:
    printer.programmed_plus.all().delete()
    # The payment slots are in the printer's settings, which stay.
    printer.programmed_settings.exclude(part=Part.PAYMENT_SLOTS).delete()
    printer.held_passwords.all().delete()
    printer.sync_problems.all().delete()
    printer.vat_steps.filter(done_at=None).update(groups=None, tried_at=None)
    SyncState.objects.filter(pk=printer.pk).update(basis=None, unsure=None, notices=[])
    # A sync that is under way starts again.
    printer.jobs.unfinished().filter(kind__in=("sync", audit.Audit.kind)).update(notes={})
    SyncCue.objects.create(printer_id=printer.pk)


def printer_programmed(printer: Printer, part: str, value: Any) -> None:
    known = printer.programmed_settings
    match part:
        case "plu" if value:
            printer.programmed_plus.filter(number=value.number).update(source="")
        case "department":
            items.remember(printer, Part.DEPARTMENT, value.number, value)
        case "operator":
            hold_password(printer, value.number, value.password)
            if value.name:
                items.remember(printer, Part.OPERATOR, value.number, value.name)
        case "header" | "footer":
            items.remember(printer, part, 0, value)
        case "payment_names":
            for slot, name in value.items():
                items.remember(printer, Part.PAYMENT_NAME, printer.family.slot_names.index(slot) + 1, name)
        case "logo":
            known.filter(part=Part.LOGO).delete()
        case "":
            known.exclude(part=Part.PAYMENT_SLOTS).delete()
            numbers = {*printer.programmed_plus.values_list("number", flat=True)}
            numbers |= set(plan.state_of(printer).unsure or ())
            SyncState.objects.filter(pk=printer.pk).update(unsure=sorted(numbers) or None)
    SyncCue.objects.create(printer_id=printer.pk)


_ANYTHING_LEFT = """
    SELECT 1 FROM fiscal_vatchangestep WHERE printer_id = %s AND done_at IS NULL
    UNION ALL SELECT 1 FROM fiscal_syncproblem WHERE printer_id = %s LIMIT 1
"""


def document_journaled(document: Document) -> None:
    """Starts what a printer allows only right after a Z-report."""
    if document.kind != DocumentKind.Z_REPORT or not document.printer.active:
        return
    printer = document.printer
    if not reading.rows(_ANYTHING_LEFT, printer.pk, printer.pk):
        return
    kinds = [vat_changes.KIND] if vat_changes.due_step(printer) else []
    waiting = set(
        printer.sync_problems.filter(code__in=problems.AFTER_Z)
        .order_by()
        .values_list("part", flat=True)
        .distinct()
    )
    if waiting & set(SyncAfterZ.parts):
        kinds.append(SyncAfterZ.kind)
    for kind in kinds:
        if not printer.jobs.unfinished().filter(kind=kind).exists():
            submit(printer, kind)
    if waiting - set(SyncAfterZ.parts):
        SyncCue.objects.create(printer_id=printer.pk, retry=True)
