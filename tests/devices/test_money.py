from decimal import Decimal as D
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from devices import Adjustment, Code, InvalidRequest, Line, Method, Payment, Receipt
from devices.money import has_places, net_of, spread, to_cents, vat_rate
from devices.pricing import Sale, find_group
from devices.readings import VatGroup
from devices.receipt import Container, Foreign

BULGARIA = (VatGroup("A", "0"), VatGroup("B", "20"), VatGroup("C", "20"), VatGroup("D", "9"))
cents = st.integers(1, 10**9).map(lambda units: D(units).scaleb(-2))


@pytest.mark.parametrize(
    ("amount", "rounded"),
    [("0.005", "0.01"), ("0.025", "0.03"), ("0.0249", "0.02"), ("-0.005", "-0.01"), ("2.675", "2.68")],
)
def test_halves_round_away_from_zero(amount, rounded):
    assert str(to_cents(D(amount))) == rounded


def test_a_line_is_rounded_before_it_is_summed():
    line = Line("Cheese", D("0.33"), "5", D("0.5"))
    assert (line.amount, Receipt((line, line)).total) == (D("0.17"), D("0.34"))


def test_a_percentage_is_rounded_and_then_subtracted():
    # Rounding the 22.905 that is left would give 22.91.
    assert Line("Coffee", D("25.45"), "23", discount=Adjustment(D(10))).amount == D("22.90")
    assert Line("Coffee", D("25.45"), "23", surcharge=Adjustment(D(10))).amount == D("28.00")


def test_a_receipt_discount_applies_after_line_discounts_and_not_to_voided_lines():
    lines = Line("A", D(10), "23", discount=Adjustment(amount=D(1))), Line("B", D(50), "23", voided=True)
    receipt = Receipt(lines, discount=Adjustment(D(10)))
    assert (receipt.subtotal, receipt.adjustment, receipt.total) == (D(9), D("-0.90"), D("8.10"))


def test_containers_change_what_is_due_but_not_the_total():
    containers = Container(1, D("0.50"), 4), Container(2, D("0.30"), returned=True)
    receipt = Receipt((Line("Beer", D(10), "23"),), containers=containers)
    assert (receipt.total, receipt.due) == (D(10), D("11.70"))
    assert receipt.tenders == (Payment(Method.CASH, D("11.70")),)


def test_local_cash_is_tendered_last_and_in_one_sum():
    card, dollars = (
        Payment(Method.CARD, D(3)),
        Payment(Method.CASH, D("0.92"), Foreign("USD", D(1), D("0.92"))),
    )
    payments = Payment(Method.CASH, D(5)), dollars, card, Payment(Method.CASH, D(2))
    receipt = Receipt((Line("Tea", D(10), "23"),), payments)
    assert receipt.tenders == (card, dollars, Payment(Method.CASH, D(7)))
    assert receipt.change == D("0.92")


@pytest.mark.parametrize(
    ("gross", "rate", "net"),
    [
        ("123.00", "23", "100.00"),
        ("0.03", "20", "0.03"),
        ("0.09", "20", "0.08"),
        ("-0.09", "20", "-0.08"),
        ("10.00", "5.5", "9.48"),
        ("7.77", "0", "7.77"),
        ("7.77", "exempt", "7.77"),
    ],
)
def test_net_is_rounded_and_vat_is_the_rest(gross, rate, net):
    assert net_of(D(gross), rate) == D(net)


@pytest.mark.parametrize(
    ("given", "stored"),
    [("23.00", "23"), (20, "20"), ("5.50", "5.5"), ("0.00", "0"), ("-0", "0"), (" Exempt ", "exempt")],
)
def test_a_rate_has_one_spelling(given, stored):
    assert vat_rate(given) == stored


@pytest.mark.parametrize(
    "rate", ["", "A", "23%", "-1", "100", "5.555", "NaN", "sNaN", "inf", "1e99", "2_3", None]
)
def test_anything_else_is_not_a_rate(rate):
    with pytest.raises(ValueError, match="percentage from 0 to"):
        vat_rate(rate)


def test_trailing_zeros_are_not_decimals():
    assert has_places(D("1.2300000"), 2)
    assert not any(has_places(D(text), 2) for text in ("1.231", "1e-999999", "1e999999", "NaN"))


def test_the_odd_cent_goes_to_the_largest_remainder():
    shares = spread(D("-0.10"), {"A": D(1), "B": D(1), "C": D("1.01")})
    assert shares == {"A": D("-0.03"), "B": D("-0.03"), "C": D("-0.04")}


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(cents, st.sampled_from([1, -1]), st.lists(cents, min_size=1, max_size=7))
def test_shares_add_up_exactly_and_each_is_within_a_cent(size, sign, weights):
    shares = spread(sign * size, dict(enumerate(weights)))
    assert sum(shares.values()) == sign * size
    for key, weight in enumerate(weights):
        exact = Fraction(sign * size) * Fraction(weight) / Fraction(sum(weights))
        assert abs(Fraction(shares[key]) - exact) < Fraction(1, 100)


def test_a_rate_takes_its_first_group_unless_a_letter_picks_another():
    assert find_group(BULGARIA, "20").letter == "B"
    assert find_group(BULGARIA, "20", "C").letter == "C"


@pytest.mark.parametrize(("rate", "letter"), [("19", ""), ("exempt", ""), ("20", "D")])
def test_a_rate_that_the_printer_lacks_is_never_the_nearest(rate, letter):
    receipt = Receipt((Line("Tea", D(1), "9"), Line("Wine", D(1), rate, vat_group=letter)))
    with pytest.raises(InvalidRequest, match="it has A 0%, B 20%, C 20%, D 9%") as error:
        Sale.of(receipt, BULGARIA)
    assert (error.value.code, error.value.field) == (Code.UNKNOWN_VAT_RATE, "lines.1.vat")


def test_the_group_of_other_charges_takes_nothing_else():
    groups = VatGroup("E", "exempt", other_charges=True), VatGroup("F", "exempt")
    assert find_group(groups, "exempt").letter == "F"
    assert find_group(groups, "exempt", other_charge=True).letter == "E"


def test_a_receipt_discount_is_spread_over_the_groups():
    lines = Line("A", D(20), "20"), Line("B", D(10), "9"), Line("C", D(5), "0", voided=True)
    sale = Sale.of(Receipt(lines, discount=Adjustment(amount=D(1))), BULGARIA)
    assert sale.adjusted_gross == {"B": D("19.33"), "D": D("9.67")}
