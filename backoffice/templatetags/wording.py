"""The trade's words for what the code and the printers call by short names."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django import template
from django.utils.formats import get_format
from django.utils.html import format_html, format_html_join
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from backoffice.templatetags.tillhouse import NOTHING
from devices.money import EXEMPT
from devices.readings import Condition
from devices.receipt import Method, RefundReason
from fiscal.db.translating import translated
from fiscal.jobs.operation import all_operations

register = template.Library()

METHODS: dict[str, Any] = {
    Method.CASH: _("Cash"),
    Method.CARD: _("Card"),
    Method.DEBIT_CARD: _("Debit card"),
    Method.CHEQUE: _("Cheque"),
    Method.VOUCHER: _("Voucher"),
    Method.GIFT_CARD: _("Gift card"),
    Method.COUPON: _("Coupon"),
    Method.CREDIT: pgettext_lazy("payment method", "Credit"),
    Method.ACCOUNT: pgettext_lazy("payment method", "Account"),
    Method.TRANSFER: _("Bank transfer"),
    Method.PACKAGING: _("Packaging"),
    Method.INTERNAL: _("Internal use"),
    Method.DAMAGE: _("Damage"),
    Method.HEALTH_FUND: _("Health fund"),
    Method.OTHER: _("Other"),
}
REASONS: dict[str, Any] = {
    RefundReason.RETURN: _("Goods returned"),
    RefundReason.OPERATOR_ERROR: _("Operator's error"),
    RefundReason.PRICE_REDUCTION: _("Price reduction"),
}
CONDITIONS: dict[str, Any] = {
    Condition.PAPER_OUT: _("Out of paper"),
    Condition.PAPER_LOW: _("Paper low"),
    Condition.COVER_OPEN: _("Cover open"),
    Condition.MECHANISM_FAULT: _("Mechanism fault"),
    Condition.BUSY: _("Busy"),
    Condition.DISPLAY_MISSING: _("No customer display"),
    Condition.RECEIPT_OPEN: _("A receipt is open"),
    Condition.SLIP_OPEN: _("A slip is open"),
    Condition.DAY_OVERDUE: _("Z-report overdue"),
    Condition.CLOCK_NOT_SET: _("Clock not set"),
    Condition.MEMORY_LOW: _("Fiscal memory low"),
    Condition.MEMORY_FULL: _("Fiscal memory full"),
    Condition.MEMORY_FAULT: _("Fiscal memory fault"),
    Condition.JOURNAL_LOW: _("Electronic journal nearly full"),
    Condition.JOURNAL_FULL: _("Electronic journal full"),
    Condition.RAM_CLEARED: _("Working memory was cleared"),
    Condition.POWER_WAS_CUT: _("Power was cut"),
    Condition.TAX_TERMINAL_DOWN: _("No link to the tax office"),
    Condition.NOT_FISCALISED: _("Not fiscalised"),
    Condition.SERVICE_MODE: _("In service mode"),
    Condition.DEVICE_FAULT: _("Device fault"),
}
_VALUES = METHODS | REASONS | CONDITIONS
_NAMES: dict[str, Any] = {
    **_VALUES,
    "lines": _("Lines"),
    "name": _("Name"),
    "unit_price": _("Unit price"),
    "vat": _("VAT"),
    "operator": _("Operator"),
    "number": _("Number"),
    "comments": _("Comments"),
    "comment": _("Comment"),
    "quantity": _("Quantity"),
    "amount": _("Amount"),
    "payments": _("Payments"),
    "method": _("Method"),
    "total": _("Total"),
    "discount": _("Discount"),
    "surcharge": _("Surcharge"),
    "unit": _("Unit"),
    "department": _("Department"),
    "buyer": _("Buyer"),
    "tax_number": _("Tax number"),
    "address": _("Address"),
    "barcode": _("Barcode"),
    "reason": _("Reason"),
    "original": _("Original"),
    "z_number": _("Z number"),
    "serial_number": _("Serial number"),
    "currency": _("Currency"),
    "gross": _("Gross"),
    "net": _("Net"),
    "rate": _("Rate"),
    "group": _("Group"),
    "deposit": _("Deposit"),
    "reference": _("Reference"),
    "cashier": _("Cashier"),
    "conditions": _("Conditions"),
    "issued_at": _("Issued at"),
    "percent": _("Percent"),
    "flags": _("The printer's status bits"),
    "drift_seconds": _("Seconds ahead of the store's time"),
    "receipts": _("Receipts today"),
    "cancelled": _("Cancelled receipts"),
    "plus": _("PLUs"),
    "sent": _("Sent"),
    "deleted": _("Items deleted"),
    "done": _("Items done"),
    "automatic": _("Started by Tillhouse"),
    "problem_count": _("Items not taken"),
    "confirm": _("Confirmed for serial number"),
}
_ABBREVIATIONS = {"vat": "VAT", "plu": "PLU", "plus": "PLUs", "z": "Z", "id": "ID", "ip": "IP", "url": "URL"}
_FIRST = (
    *("number", "name", "group", "letter", "method", "rate", "quantity", "unit_price", "total", "currency"),
    *("gross", "net", "vat", "lines", "payments"),
)
_UNSAID = {"quantity": 1}
_INNER_WORKINGS = frozenset({"sale_counter", "share", "shares", "memo"})


@register.filter
def word(name: str) -> str:
    """`paper_out` as "Out of paper". A plugin's own names are spelt out as they are."""
    spelt = " ".join(_ABBREVIATIONS.get(part, part) for part in str(name).split("_"))
    return str(_NAMES.get(name) or capfirst(spelt))


@register.filter
def job_title(kind: str) -> str:
    return str(operation.title) if (operation := all_operations().get(kind)) else word(kind)


@register.filter
def vat_rate(rate: str) -> str:
    return str(_("exempt")) if rate == EXEMPT else f"{_with_decimal_mark(str(rate))}%"


@register.filter
def quantity(amount: Decimal | str) -> str:
    return _with_decimal_mark(f"{Decimal(amount).normalize():f}")


def _with_decimal_mark(figure: str) -> str:
    return figure.replace(".", get_format("DECIMAL_SEPARATOR"))


@register.filter
def in_words(value: Any, name: str = "") -> str:
    """Any stored request or result as facts, lists and tables, without what is empty."""
    if isinstance(value, Mapping):
        facts = [(key, value[key]) for key in sorted(value, key=_place) if _tells(key, value[key])]
        if len(value) == 1 == len(facts) and not name and isinstance(facts[0][1], Mapping | list):
            return in_words(facts[0][1], facts[0][0])
        pairs = ((word(key), in_words(each, key)) for key, each in facts)
        rows = format_html_join("", "<dt>{}</dt><dd>{}</dd>", pairs)
        return format_html('<dl class="th-facts">{}</dl>', rows) if facts else ""
    if isinstance(value, list | tuple):
        if value and all(isinstance(each, Mapping) for each in value):
            return _table(value)
        items = format_html_join("", "<li>{}</li>", ((in_words(each, name),) for each in value))
        return format_html('<ul class="th-rows">{}</ul>', items) if value else ""
    return _plain(value, name)


def _plain(value: Any, name: str) -> str:
    if isinstance(value, bool):
        return str(_("Yes") if value else _("No"))
    if value is None:
        return NOTHING
    if isinstance(value, bytes):
        return value.hex(" ")
    if name in ("message", "problem", "problems"):
        return translated(str(value))
    return word(value) if name in ("method", "reason", "conditions") and value in _VALUES else str(value)


def _place(name: str) -> tuple[int, str]:
    """The two databases keep an object's names in different orders."""
    return _FIRST.index(name) if name in _FIRST else len(_FIRST), name


def _tells(name: str, value: Any) -> bool:
    return name not in _INNER_WORKINGS and value not in (None, "", [], {}, ())


def _table(rows: Sequence[Mapping[str, Any]]) -> str:
    names = {
        name: None for row in rows for name, each in row.items() if _tells(name, each) and each is not False
    }
    columns = sorted(names, key=_place)
    head = format_html_join("", '<th scope="col">{}</th>', ((word(name),) for name in columns))
    cells = (
        format_html_join("", "<td>{}</td>", ((in_words(row.get(n, _UNSAID.get(n)), n),) for n in columns))
        for row in rows
    )
    return format_html(
        '<div class="th-scroll"><table class="th-table"><thead><tr>{}</tr></thead>'
        "<tbody>{}</tbody></table></div>",
        head,
        format_html_join("", "<tr>{}</tr>", ((each,) for each in cells)),
    )
