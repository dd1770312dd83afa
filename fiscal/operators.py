"""Who a job runs as."""

from devices import receipt
from fiscal.errors import Rejected
from fiscal.models import Operator, Printer

DEFAULT_NUMBER = 1


def operator_on(printer: Printer, number: int | None) -> receipt.Operator:
    """A store that has not entered operator 1 gets the family's factory one."""
    number = number or DEFAULT_NUMBER
    operator = Operator.objects.filter(store_id=printer.store_id, number=number).first()
    if operator:
        password = operator.password if printer.family.limits.password_pattern else None
        return receipt.Operator(number, password, operator.name)
    return receipt.Operator(number)


def require_operator(printer: Printer, number: int | None) -> receipt.Operator:
    """For a new request, which cannot name an operator who is unknown or has left."""
    number = number or DEFAULT_NUMBER
    active = Operator.objects.filter(store_id=printer.store_id, number=number).values_list("active").first()
    if active is None and number == DEFAULT_NUMBER:
        return receipt.Operator(number)
    if active != (True,):
        raise Rejected("unknown_operator", f"The store has no active operator {number}.", "operator")
    return operator_on(printer, number)
