"""Programs a printer's tables and reads each change back.

A `fit_` function needs no printer. It refuses what the family cannot hold, and returns the value as the
printer will hold it. Nothing is cut short: a name that is too long is an error.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from PIL import Image

from devices.capabilities import Capability
from devices.checks import check_number, check_operator, check_slot
from devices.driver import Driver
from devices.errors import Code, InvalidRequest, Refused, Unsupported
from devices.money import vat_rate
from devices.pictures import read_picture
from devices.pricing import find_group
from devices.receipt import Method, Operator
from devices.records import Customer, Department, InvoiceRange, Plu
from devices.settings import Settings

_CLOCK_TOLERANCE = timedelta(seconds=90)


def _text(driver: type[Driver], settings: Settings, field: str, text: str, longest: int) -> str:
    fitted = driver.alphabet_for(settings).fit(text) if text else ""
    if len(fitted) > longest:
        raise InvalidRequest(field, f"{fitted!r} has {len(fitted)} characters; this printer holds {longest}")
    if text and not fitted:
        raise InvalidRequest(field, "the text has nothing that the printer can print")
    return fitted


def _name(driver: type[Driver], settings: Settings, text: str, longest: int) -> str:
    if not text:
        raise InvalidRequest("name", "a name is needed")
    return _text(driver, settings, "name", text, longest)


def _confirm(what: str, sent: object, held: object) -> None:
    if sent != held:
        raise Refused(Code.READ_BACK_MISMATCH, f"{what} was sent as {sent} but reads back as {held}")


def fit_plu(driver: type[Driver], settings: Settings, plu: Plu) -> Plu:
    limits = driver.limits
    driver.require(Capability.PLUS)
    check_slot("number", plu.number, limits.plus)
    check_number("price", plu.price, 2, limits.price)
    if plu.barcode:
        driver.require(Capability.PLU_BARCODES, "barcode")
        if not (plu.barcode.isascii() and plu.barcode.isdigit() and len(plu.barcode) <= 13):
            raise InvalidRequest("barcode", "this printer holds barcodes of up to 13 digits")
    if plu.department is not None:
        driver.require(Capability.PLU_DEPARTMENTS, "department")
        check_slot("department", plu.department, limits.departments)
    if plu.unit:
        driver.require(Capability.PLU_UNITS, "unit")
    unit = _text(driver, settings, "unit", plu.unit, limits.unit_length)
    name = _name(driver, settings, plu.name, limits.plu_name_length)
    return plu if (name, unit) == (plu.name, plu.unit) else replace(plu, name=name, unit=unit)


def program_plu(driver: Driver, plu: Plu, held: Plu | None = None) -> Plu:
    plu = fit_plu(type(driver), driver.settings, plu)
    if (letter := find_group(driver.groups, plu.vat, plu.vat_group).letter) != plu.vat_group:
        plu = replace(plu, vat_group=letter)
    driver.write_plu(plu, held)
    _confirm(f"PLU {plu.number}", plu, driver.read_plu(plu.number))
    return plu


def delete_plu(driver: Driver, number: int) -> None:
    driver.require(Capability.PLU_DELETION)
    driver.delete_plu(number)
    _confirm(f"PLU {number}", None, driver.read_plu(number))


def fit_department(driver: type[Driver], settings: Settings, department: Department) -> Department:
    driver.require(Capability.DEPARTMENTS)
    check_slot("number", department.number, driver.limits.departments)
    return replace(
        department, name=_name(driver, settings, department.name, driver.limits.department_name_length)
    )


def program_department(driver: Driver, department: Department) -> Department:
    wanted = fit_department(type(driver), driver.settings, department)
    wanted = replace(wanted, vat_group=find_group(driver.groups, wanted.vat, wanted.vat_group).letter)
    driver.write_department(wanted)
    _confirm(f"department {wanted.number}", wanted, driver.read_department(wanted.number))
    return wanted


def fit_operator(driver: type[Driver], settings: Settings, operator: Operator) -> Operator:
    if operator.name or operator.password is None:
        driver.require(Capability.OPERATOR_NAMES, "name")
    if operator.password is not None:
        driver.require(Capability.OPERATOR_PASSWORDS, "password")
    check_operator(driver, operator)
    return replace(
        operator, name=_text(driver, settings, "name", operator.name, driver.limits.operator_name_length)
    )


def program_operator(driver: Driver, operator: Operator, old_password: str | None = None) -> bool:
    """Returns whether the name could be read back."""
    operator = fit_operator(type(driver), driver.settings, operator)
    driver.write_operator(operator, driver.password_of(Operator(operator.number, old_password)))
    held = driver.read_operator_name(operator.number) if operator.name else None
    if held is not None:
        _confirm(f"operator {operator.number}", operator.name, held)
    return held is not None


def fit_lines(driver: type[Driver], settings: Settings, part: str, lines: Sequence[str]) -> list[str]:
    """`part` is `header` or `footer`."""
    driver.require(Capability(part), part)
    most = driver.limits.header_lines if part == "header" else driver.limits.footer_lines
    fitted = _trimmed(
        [
            _text(driver, settings, f"{part}.{n}", line.strip(), driver.limits.header_length)
            for n, line in enumerate(lines)
        ]
    )
    if len(fitted) > most:
        raise InvalidRequest(part, f"this printer holds {most} {part} lines")
    if part == "header" and sum(map(bool, fitted)) < 2:
        raise InvalidRequest(part, "a header needs two lines, or the printer stops selling")
    if part == "header":
        driver.check_header(fitted)
    return fitted


def _trimmed(lines: Sequence[str]) -> list[str]:
    kept = [line.strip() for line in lines]
    while kept and not kept[-1]:
        kept.pop()
    return kept


def program_header(driver: Driver, lines: Sequence[str]) -> list[str]:
    fitted = fit_lines(type(driver), driver.settings, "header", lines)
    driver.write_header(fitted)
    _confirm("the header", fitted, _trimmed(driver.read_header()))
    return fitted


def program_footer(driver: Driver, lines: Sequence[str]) -> list[str]:
    fitted = fit_lines(type(driver), driver.settings, "footer", lines)
    driver.write_footer(fitted)
    _confirm("the footer", fitted, _trimmed(driver.read_footer()))
    return fitted


def fit_payment_names(
    driver: type[Driver], settings: Settings, names: Mapping[Method, str]
) -> dict[str, str]:
    """The names by slot."""
    driver.require(Capability.PAYMENT_NAMES)
    slots, fitted = driver.slots(settings), dict[str, str]()
    for method, name in names.items():
        if method not in slots:
            raise Unsupported(f"names.{method}", f"this printer has slots for {', '.join(slots)}")
        text = _text(driver, settings, f"names.{method}", name, driver.limits.payment_name_length)
        if not text or fitted.setdefault(slots[method], text) != text:
            raise InvalidRequest(f"names.{method}", f"slot {slots[method]} needs exactly one name")
    return fitted


def program_payment_names(driver: Driver, names: Mapping[Method, str]) -> dict[str, str]:
    fitted = fit_payment_names(type(driver), driver.settings, names)
    driver.write_payment_names(fitted)
    held = driver.read_payment_names()
    _confirm("the payment names", fitted, {slot: held.get(slot) for slot in fitted})
    return fitted


def fit_logo(driver: type[Driver], data: bytes) -> Image.Image:
    """An ordinary image, scaled down if needed, centred on white and dithered to black and white."""
    driver.require(Capability.LOGO)
    size = driver.limits.logo_width, driver.limits.logo_height
    image = read_picture(data, size)
    paper = Image.new("RGBA", size, "white")
    paper.alpha_composite(image, ((size[0] - image.width) // 2, (size[1] - image.height) // 2))
    return paper.convert("L").convert("1")


def program_logo(driver: Driver, data: bytes) -> None:
    """No family can read a logo back."""
    driver.write_logo(fit_logo(type(driver), data))


def fit_vat_rates(driver: type[Driver], rates: Mapping[str, str]) -> dict[str, str]:
    driver.require(Capability.VAT_RATES)
    letters = list("ABCDEFGHIJ"[: driver.limits.vat_groups])
    if not rates or not set(rates) <= set(letters):
        raise InvalidRequest("rates", f"give rates for some of the groups {', '.join(letters)}")
    try:
        fitted = {letter: vat_rate(rates[letter]) for letter in letters if letter in rates}
    except ValueError as error:
        raise InvalidRequest("rates", str(error)) from None
    driver.check_vat_rates(fitted)
    return fitted


def program_vat_rates(driver: Driver, rates: Mapping[str, str]) -> dict[str, str]:
    """Rates that the printer has already are not written again: each change uses up fiscal memory."""
    fitted = fit_vat_rates(type(driver), rates)

    def held() -> dict[str, str]:
        driver.refresh()
        # A family that cannot disable a group keeps it at 0%.
        kept = (group for group in driver.groups if group.letter in fitted or group.rate != "0")
        return {group.letter: group.rate for group in kept if not group.other_charges}

    if held() != fitted:
        driver.write_vat_rates(fitted)
        _confirm("the VAT rates", fitted, held())
    return fitted


def program_clock(driver: Driver, moment: datetime) -> datetime:
    driver.require(Capability.CLOCK)
    driver.set_clock(moment)
    held = driver.clock()
    if abs(held - moment.replace(tzinfo=None)) > _CLOCK_TOLERANCE:
        _confirm("the clock", f"{moment:%Y-%m-%d %H:%M}", f"{held:%Y-%m-%d %H:%M}")
    return held


def fit_invoice_range(driver: type[Driver], numbers: InvoiceRange) -> InvoiceRange:
    driver.require(Capability.INVOICE_RANGE)
    if not 1 <= numbers.first <= numbers.last < 10**10:
        raise InvalidRequest("last", "the range runs upwards, from 1 to at most 9999999999")
    return numbers


def program_invoice_range(driver: Driver, numbers: InvoiceRange) -> InvoiceRange:
    driver.write_invoice_range(fit_invoice_range(type(driver), numbers))
    held = driver.read_invoice_range()
    _confirm("the invoice range", (numbers.first, numbers.last), (held.first, held.last))
    return held


def fit_customer(driver: type[Driver], settings: Settings, customer: Customer) -> Customer:
    driver.require(Capability.CUSTOMERS)
    check_slot("number", customer.number, driver.limits.customers)
    fit = driver.alphabet_for(settings).fit
    texts = {
        name: fit(getattr(customer, name))
        for name in ("name", "tax_number", "address", "vat_number", "recipient")
    }
    fitted = Customer(customer.number, **texts)
    driver.check_customer(fitted)
    return fitted


def program_customer(driver: Driver, customer: Customer) -> Customer:
    customer = fit_customer(type(driver), driver.settings, customer)
    driver.write_customer(customer)
    _confirm(f"customer {customer.number}", customer, driver.read_customer(customer.number))
    return customer
