"""Who a job runs as, and with which password."""

from typing import Any

from django.db import transaction
from django.db.models import OuterRef, QuerySet, Subquery

from devices import receipt
from devices.capabilities import Capability
from devices.checks import check_operator
from devices.errors import Code, Refused
from fiscal import vault
from fiscal.errors import Rejected
from fiscal.models import Device, HeldPassword, Operator, Part, Printer, SyncCue
from fiscal.statements import Select, Slot

DEFAULT_NUMBER = 1


def _named() -> QuerySet[Operator]:
    return Operator.objects.filter(store=Slot("store"), number=Slot("number")).order_by()


@Select
def _in_store() -> QuerySet[Operator, Any]:
    return _named().values_list("name", "active")


@Select
def _on_device() -> QuerySet[Device, Any]:
    held = HeldPassword.objects.filter(printer=OuterRef("pk"), number=Slot("number"))
    columns = (_named().values("name"), held.values("sealed_password"), held.values("doubt"))
    return Device.objects.filter(pk=Slot("printer")).values_list(*(Subquery(each) for each in columns))


def operator_on(printer: Printer, number: int | None) -> receipt.Operator:
    """With the password that the printer has now: the factory's, unless a sync or a person knows better."""
    number = number or DEFAULT_NUMBER
    [(name, sealed, doubt)] = _on_device(printer=printer.pk, store=printer.store_id, number=number)
    # A family that cannot change passwords does not ask for one on a receipt.
    if doubt and Capability.OPERATOR_PASSWORDS in printer.family.capabilities:
        raise Refused(Code.WRONG_PASSWORD, f"it is not known which password operator {number} has here")
    return receipt.Operator(number, vault.unseal(sealed), name or "")


def require_operator(printer: Printer, number: int | None) -> receipt.Operator:
    """For a new request, which cannot name an operator who is unknown or has left. It has no password."""
    number = number or DEFAULT_NUMBER
    [(name, active)] = _in_store(store=printer.store_id, number=number) or [("", number == DEFAULT_NUMBER)]
    if not active:
        raise Rejected("unknown_operator", f"The store has no active operator {number}.", "operator")
    return receipt.Operator(number, name=name)


def hold_password(printer: Printer, number: int, password: str | None) -> None:
    known = {"sealed_password": vault.seal(password), "sealed_next": "", "doubt": ""}
    printer.held_passwords.update_or_create(number=number, defaults=known)


def state_password(printer: Printer, number: int, password: str | None) -> None:
    """A person says which password the printer has. None is the factory's."""
    if not printer.family.limits.password_pattern:
        raise Rejected("unsupported", "This printer has no operator passwords.")
    check_operator(printer.family, receipt.Operator(number, password))
    with transaction.atomic():
        device = Device.objects.select_for_update(no_key=True).filter(pk=printer.pk)
        refused = device.values_list("refused_passwords", flat=True).get()
        device.update(refused_passwords=[each for each in refused if each != number])
        hold_password(printer, number, password)
        printer.sync_problems.filter(part__in=(Part.OPERATOR, Part.PASSWORD), number=number).delete()
        SyncCue.objects.create(printer_id=printer.pk)


def state_wanted_password(printer: Printer, number: int) -> None:
    """A person says that the printer already has the operator's password."""
    operator = Operator.objects.filter(store=printer.store_id, number=number).first()
    if operator is None:
        raise Rejected("unknown_operator", f"The store has no operator {number}.", "operator")
    state_password(printer, number, operator.password)
