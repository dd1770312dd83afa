from dataclasses import replace
from datetime import datetime
from decimal import Decimal as D

import pytest

from devices import (
    Adjustment,
    Buyer,
    InvalidRequest,
    Line,
    Method,
    Operator,
    Original,
    Payment,
    Receipt,
    Slip,
    Unsupported,
    connect,
    driver_names,
    get_driver,
    issue_cash,
    issue_receipt,
)
from devices.checks import check_receipt, check_slip
from devices.receipt import Barcode, Container, Foreign, Symbology
from devices.registry import get_simulator
from devices.simulators.bench import Bench

TEA = Line("Tea", D("10.00"), "0")
SOLD = Original(1, datetime(2026, 1, 5, 12), z_number=1, memory_number="44123456")


def one(**changes):
    return Receipt((replace(TEA, **changes),))


def paid(*payments, **changes):
    return Receipt(
        (TEA,), tuple(Payment(Method(method), D(amount)) for method, amount in payments), **changes
    )


def refusal(name, receipt):
    driver = get_driver(name)
    with pytest.raises(InvalidRequest) as error:
        check_receipt(driver, receipt, driver.settings_type())
    return error.value


BAD = [
    (Receipt(()), "lines", "at least one line"),
    (one(voided=True), "lines", "not voided"),
    (Receipt((TEA,) * 10_001), "lines", "at most"),
    (Receipt((TEA, replace(TEA, quantity=D(0)))), "lines.1.quantity", "above zero"),
    (one(quantity=D(-1)), "lines.0.quantity", "above zero"),
    (one(quantity=D("1.0001")), "lines.0.quantity", "3 decimals"),
    (one(quantity=D("1e999999")), "lines.0.quantity", "at most"),
    (one(quantity=2), "lines.0.quantity", "Decimal"),
    (one(quantity=D("0.001"), unit_price=D("0.01")), "lines.0.quantity", "from 0.01"),
    (one(unit_price=D("-0.01")), "lines.0.unit_price", "above zero"),
    (one(unit_price=D(0)), "lines.0.unit_price", "above zero"),
    *((one(unit_price=D(text)), "lines.0.unit_price", "above zero") for text in ("NaN", "sNaN", "Infinity")),
    (one(unit_price=D("1.001")), "lines.0.unit_price", "2 decimals"),
    (one(unit_price=D("1e-999999")), "lines.0.unit_price", "2 decimals"),
    (one(unit_price=6.49), "lines.0.unit_price", "Decimal"),
    (one(name=" \t\x03\u200b"), "lines.0.name", "nothing that the printer can print"),
    (one(vat_group="AB"), "lines.0.vat_group", "Latin capitals"),
    (one(other_charge=True), "lines.0.vat", "exempt"),
    (one(discount=Adjustment()), "lines.0.discount", "either"),
    (one(discount=Adjustment(D(1), D(1))), "lines.0.discount", "either"),
    (one(discount=Adjustment(D(100))), "lines.0.discount.percent", "at most 99.99"),
    (one(discount=Adjustment(D("NaN"))), "lines.0.discount.percent", "above zero"),
    (one(discount=Adjustment(amount=D(10))), "lines.0.discount", "what is left"),
    (one(discount=Adjustment(D(1)), surcharge=Adjustment(D(1))), "lines.0.surcharge", "not both"),
    (paid(discount=Adjustment(amount=D(11))), "discount", "what is left"),
    (paid(surcharge=Adjustment(amount=D(-1))), "surcharge.amount", "above zero"),
    (paid(("cash", "9.99")), "payments", "0.01 short"),
    (paid(("card", "10.01")), "payments", "only cash gives change"),
    (paid(("card", "10"), ("cash", "1")), "payments", "no cash is needed"),
    (paid(("card", "5"), ("cash", "NaN")), "payments.1.amount", "above zero"),
    (paid(("cash", "10.005")), "payments.0.amount", "2 decimals"),
    (paid(("cash", "20"), original=SOLD), "payments", "exactly its total"),
    (paid(operator=Operator(0)), "operator", "from 1 to"),
    (paid(invoice_number="7"), "invoice_number", "only for invoices"),
    (paid(comments=("Thank you",) * 501), "comments", "at most 500 rows"),
    (one(comment="No sugar\n" * 501), "lines.0.comment", "at most 500 rows"),
    (paid(comments=("Sorry\n" * 501,), original=SOLD), "comments", "at most 500 rows"),
]


@pytest.mark.parametrize(("receipt", "field", "words"), BAD, ids=[f"{f} {words}" for _, f, words in BAD])
def test_every_family_refuses_a_bad_receipt_and_names_the_field(receipt, field, words):
    for name in driver_names():
        error = refusal(name, receipt)
        assert (name, error.field) == (name, field)
        assert words in error.detail


@pytest.mark.parametrize("name", driver_names())
def test_a_refused_request_sends_no_frame(name):
    bench = Bench(get_simulator(name))
    printer = connect(name, bench.open())
    bench.written.clear()
    for receipt, _, _ in BAD:
        with pytest.raises(InvalidRequest):
            issue_receipt(printer, receipt)
    for amount in (D(0), D("NaN"), D("sNaN"), D("-0.001"), D("1e20"), 20.0):
        with pytest.raises(InvalidRequest) as error:
            issue_cash(printer, amount)
        assert error.value.field == "amount"
    assert bench.written == []


@pytest.mark.parametrize("name", driver_names())
@pytest.mark.parametrize(
    "receipt",
    [
        paid(("cash", "50"), ("card", "9.99")),
        one(name="Herbata; ząb\t\x03Ж😀" * 30, quantity=D("1.00000")),
        one(quantity=D("0.001"), unit_price=D(10000)),
    ],
    ids=["cash with change given before a card", "a long name with separators", "the smallest quantity"],
)
def test_an_awkward_but_sound_receipt_prints(name, receipt):
    bench = Bench(get_simulator(name))
    issue_receipt(connect(name, bench.open()), receipt)
    assert [(entry["kind"], entry["total"]) for entry in bench.simulator.tape()] == [("receipt", "10.00")]


@pytest.mark.parametrize(
    ("name", "receipt", "field"),
    [
        ("fp600", one(department=1), "lines.0.department"),
        ("fp600", paid(buyer=Buyer("831642181")), "buyer"),
        ("datecs", paid(barcode=Barcode(Symbology.EAN8, "96385074")), "barcode"),
        ("datecs", paid(containers=(Container(1, D(1)),)), "containers"),
        ("datecs", paid(("health_fund", "10")), "payments.0.method"),
    ],
)
def test_what_a_family_cannot_do_is_refused_and_never_dropped(name, receipt, field):
    error = refusal(name, receipt)
    assert (type(error), error.field) == (Unsupported, field)


def test_foreign_cash_must_be_worth_its_amount():
    payment = Payment(Method.CASH, D(20), Foreign("USD", D(20), D("0.92")))
    assert "worth 18.40" in str(refusal("datecs", Receipt((TEA,), (payment,))))


@pytest.mark.parametrize(
    ("data", "words"), [("5901234123458", "check digit"), ("59012\n", "12 or 13 digits")]
)
def test_a_barcode_that_would_not_scan_is_refused(data, words):
    assert words in str(refusal("eltrade", paid(barcode=Barcode(Symbology.EAN13, data))))


def test_a_bad_password_is_not_repeated_in_the_error():
    error = refusal("datecs", paid(operator=Operator(1, "open\tsesame")))
    assert error.field == "operator"
    assert "sesame" not in str(error)


@pytest.mark.parametrize("lines", [(), ("", "\x00"), ("row",) * 501])
def test_a_slip_needs_some_text_but_not_a_whole_roll(lines):
    driver = get_driver("datecs")
    with pytest.raises(InvalidRequest, match="needs some text"):
        check_slip(driver, Slip(lines), driver.settings_type())


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"speed": 9600}, "settings.speed"),
        ({"baud": 9601}, "settings.baud"),
        ({"baud": "fast"}, "settings"),
        ({"payment_slots": {"bitcoin": "1"}}, "settings"),
        ({"payment_slots": {"card": "99"}}, "settings.payment_slots"),
        ({"payment_slots": {"card": "0"}}, "settings.payment_slots"),
        ({"payment_slots": {"cash": "1"}}, "settings.payment_slots"),
    ],
)
def test_a_bad_setting_is_named(values, field):
    with pytest.raises(InvalidRequest) as error:
        get_driver("datecs").parse_settings(values)
    assert error.value.field == field
