"""Posnet's quirks and the manual's worked examples, on the simulator."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal as D
from zoneinfo import ZoneInfo

import pytest

from devices import checks, programming
from devices.drivers.posnet import PosnetDriver
from devices.errors import Code, InvalidRequest, Refused
from devices.issuing import issue_cash, issue_receipt, issue_slip, issue_x_report, issue_z_report
from devices.money import net_of
from devices.receipt import (
    Adjustment,
    Barcode,
    Buyer,
    Container,
    Foreign,
    Line,
    Method,
    Operator,
    Original,
    Payment,
    Receipt,
    Slip,
    Symbology,
)
from tests.devices.drivers.posnet_bench import TEA, PosnetBench

SALE = Receipt((TEA,))
INVOICE = replace(SALE, buyer=Buyer("888-999-00-11", "Sklep", "Rynek 1"), invoice_number="FV/1")
SETTINGS = PosnetDriver.settings_type()
OLD_RATES = {"A": "22", "B": "7", "C": "3"}
TEN_PERCENT = Adjustment(D(10))


@pytest.fixture
def bench():
    return PosnetBench()


@pytest.fixture
def printer(bench):
    return bench.connect()


def basket(rates, *prices, **options):
    lines = zip(rates.values(), prices, strict=False)
    return Receipt(tuple(Line(f"Towar {rate}", D(price), rate) for rate, price in lines), **options)


def test_the_frames_of_a_full_receipt(bench, printer):
    issue_receipt(printer, SALE)
    start = len(bench.written)
    receipt = Receipt(
        (
            Line("Żur", D("6.49"), "5", D("0.5"), unit="kg", comment="Bio"),
            replace(TEA, voided=True, discount=Adjustment(D(10), name="Maj")),
            Line("Kurs", D(20), "exempt", surcharge=Adjustment(amount=D(1))),
        ),
        (
            Payment(Method.CASH, D(20)),
            Payment(Method.TRANSFER, D(5)),
            Payment(Method.CASH, D("4.25"), Foreign("EUR", D(1), D("4.25"))),
        ),
        discount=Adjustment(amount=D("0.25")),
        comments=("Zapraszamy",),
        barcode=Barcode(Symbology.CODE128, "A42"),
        containers=(Container(5, D("0.50"), 4), Container(6, D("0.30"), returned=True)),
        operator=Operator(name="Kasa lewa"),
        till=7,
    )
    assert issue_receipt(printer, receipt).total == D("24.00")
    assert bench.requests(start) == [
        b"strns",
        b"stot",
        b"!sprn",
        b"ftrcfg\tccKasa lewa\tcn7\tca1\tbcA42",
        b"trinit\tbm0",
        b"trline\tna\xafur\tvt2\tpr649\twa325\til0.5\topBio\tjmkg",
        b"trline\tnaTea\tvt0\tpr1000\twa1000\til1\trd1\trw100\trnMaj",
        b"trline\tnaTea\tvt0\tpr1000\tst1\twa1000\til1\trd1\trw100\trnMaj",
        b"trline\tnaKurs\tvt4\tpr2000\twa2000\til1\trd0\trw100",
        b"trdiscntsubtot\trd1\trw25",
        b"trpack\tna5\tne0\tpr50\til4\twa200",
        b"trpack\tna6\tne1\tpr30\til1\twa30",
        b"trpayment\tty6\twa500\tnaPrzelew",
        b"trpaymentcurr\twc100\twa425\tra42500\tnaEUR\tsbEUR",
        b"trpayment\tty0\twa2000",
        b"strns",
        b"trend\tto2400\top200\tom30\tfp2925\tfe0",
        b"trpackprnend\tna5\tne0\tpr50\til4\twa200",
        b"trpackprnend\tna6\tne1\tpr30\til1\twa30",
        b"trftrln\tid33\tnaZapraszamy",
        b"trftrend",
        b"rpt",
    ]
    assert "3.55" in bench.paper


NOTEBOOK = Line("Notes", D("190.99"), "22", discount=TEN_PERCENT)


@pytest.mark.parametrize("round_discount", [False, True])
@pytest.mark.parametrize(
    ("rates", "receipt", "gross", "vat"),
    [
        (
            rates := {"A": "11", "B": "22", "C": "33", "D": "44"},
            basket(rates, "2.22", "1.11", "3.33", "4.44"),
            "2.22 1.11 3.33 4.44",
            "0.22 0.20 0.83 1.36",
        ),
        (OLD_RATES, basket(OLD_RATES, "80", discount=TEN_PERCENT), "72.00", "12.98"),
        (
            OLD_RATES,
            Receipt((NOTEBOOK, Line("Zeszyt", D(30), "7"), Line("Długopis", D(10), "3"))),
            "171.89 30.00 10.00",
            "31.00 1.96 0.29",
        ),
        (
            OLD_RATES,
            basket(OLD_RATES, "20", "30", "10", surcharge=Adjustment(amount=D(10))),
            "23.33 35.00 11.67",
            "4.21 2.29 0.34",
        ),
        (OLD_RATES, basket(OLD_RATES, "20", "30", "10", discount=TEN_PERCENT), "18 27 9", "3.25 1.77 0.26"),
        (
            OLD_RATES,
            replace(
                INVOICE, lines=(Line("Chusteczka", D("5.55"), "22", D(1000)), Line("Dżem", D("99.99"), "7"))
            ),
            "5550.00 99.99",
            "1000.82 6.54",
        ),
    ],
)
def test_the_manuals_documents_come_out_to_the_cent(
    bench, printer, rates, receipt, gross, vat, round_discount
):
    programming.program_vat_rates(printer, rates)
    printer.call("set_discount_method", round_discount=round_discount)
    issued = issue_receipt(printer, receipt)
    assert list(issued.gross.values()) == [D(each) for each in gross.split()]
    assert [str(each - net_of(each, rates[letter])) for letter, each in issued.gross.items()] == vat.split()
    assert all(each in bench.paper for each in vat.split())


@pytest.mark.parametrize(("round_discount", "printers_own"), [(False, "11.48"), (True, "11.47")])
def test_the_discount_method_moves_the_printers_percentages_but_not_ours(
    bench, printer, round_discount, printers_own
):
    printer.call("set_discount_method", round_discount=round_discount)
    printer.call("open_receipt")
    printer.call("sell", name="Tea", vat_group="A", price="13.50")
    printer.call("adjust_receipt", adjustment_percent=15)
    printer.call("close_receipt")
    pen, discount = replace(TEA, unit_price=D("13.50")), Adjustment(D(15))
    issue_receipt(printer, Receipt((pen,), discount=discount))
    issue_receipt(printer, Receipt((replace(pen, discount=discount),)))
    assert [entry["total"] for entry in bench.simulator.tape()] == [printers_own, "11.47", "11.47"]


@pytest.mark.parametrize(
    ("prices", "change", "gross"),
    [
        ("10 10 10", "-0.01", "9.99 10 10"),
        ("10 10 10", "-0.02", "9.99 9.99 10"),
        ("10 10 10", "0.01", "10.01 10 10"),
        ("10 10 10", "0.02", "10.01 10.01 10"),
        ("10 11 10", "-0.01", "10 10.99 10"),
        ("11 10 11", "0.02", "11.01 10 11.01"),
    ],
)
def test_a_missing_cent_goes_to_the_largest_group_and_a_spare_one_leaves_the_smallest(
    printer, prices, change, gross
):
    adjustment = {"discount" if D(change) < 0 else "surcharge": Adjustment(amount=abs(D(change)))}
    issued = issue_receipt(printer, basket({"A": "23", "B": "8", "C": "5"}, *prices.split(), **adjustment))
    assert list(issued.gross.values()) == [D(each) for each in gross.split()]
    assert issue_z_report(printer).gross == issued.gross


def test_a_name_that_went_down_in_rate_is_blocked_above_it(bench, printer):
    issue_receipt(printer, Receipt((replace(TEA, vat="8"),)))
    assert not printer.name_is_blocked("Tea", "A")
    issue_receipt(printer, Receipt((replace(TEA, vat="5"),)))
    assert [letter for letter in "ABCDE" if printer.name_is_blocked("t-e a!", letter)] == ["A", "B"]
    assert not printer.name_is_blocked("Tea.", "A")
    with pytest.raises(Refused) as error:
        issue_receipt(printer, Receipt((replace(TEA, name="TEA!"),)))
    assert (error.value.code, error.value.vendor_code) == (Code.NAME_BLOCKED, "2106")
    assert bench.kinds() == ["receipt", "receipt", "cancelled"]


def test_exempt_is_the_lowest_rate_for_a_blocked_name(printer):
    issue_receipt(printer, SALE)
    issue_receipt(printer, Receipt((replace(TEA, vat="exempt"),)))
    assert [letter for letter in "ABCDE" if not printer.name_is_blocked("Tea", letter)] == ["E"]
    with pytest.raises(InvalidRequest, match="no group G"):
        printer.name_is_blocked("Tea", "G")


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("Żółty ser 1,5% (plastry)", "ŻÓŁTYSER1,5%PLASTRY"),
        ("Café a/b\\c.", "CAFEA/B\\C."),
        ("x" * 41, "X" * 40),
    ],
)
def test_names_compare_as_printed_without_case_or_most_punctuation(name, key):
    assert PosnetDriver.name_key(name, SETTINGS) == key


@pytest.mark.parametrize(
    ("code_page", "written"),
    [("cp1250", b"\x9c\xb9\x9f\xf3e"), ("latin2", b"\xb6\xb1\xbc\xf3e"), ("mazovia", b"\x9e\x86\xa6\xa2e")],
)
def test_text_goes_out_in_the_printers_code_page(bench, code_page, written):
    printer = bench.connect(settings={"code_page": code_page})
    printer.display(["śąźóé"])
    assert bench.requests()[-1] == b"dsptxt\tid0\tst" + written
    assert written.decode(code_page) == "śąźóe"


def test_an_unknown_code_page_is_refused():
    with pytest.raises(InvalidRequest, match="cp1250, latin2, mazovia"):
        PosnetDriver.parse_settings({"code_page": "utf-8"})


def test_an_ampersand_prints_as_itself_everywhere(bench, printer):
    programming.program_header(printer, ["&bar & grill", "R&&w"])
    assert b"hdrset\ttx&c&&bar && grill\n&cR&&&&w" in bench.requests()
    programming.program_footer(printer, ["&h1", "", "B&B"])
    issue_receipt(printer, Receipt((replace(TEA, name="M&m #1"),), comments=("&c & co",)))
    assert all(text in bench.paper for text in ("&bar & grill", "R&&w", "&h1", "B&B", "M&m #1", "&c & co"))
    assert programming.program_footer(printer, []) == []


def test_cashier_and_till_are_sent_when_they_change_and_never_linger(bench):
    printer = bench.connect(memory=(memory := {}))
    signed = replace(SALE, operator=Operator(name="Zmiana nocna"), till=731)
    issue_receipt(printer, signed)
    start = len(bench.written)
    issue_receipt(printer, signed)
    assert len(bench.written) - start == 1 + 1 + 6
    assert "#731 Zmiana nocna" in bench.paper
    printer = bench.connect(memory=memory)
    issue_cash(printer, D(5), Operator(4))
    assert "Kasjer 4" in bench.paper
    assert "#731" not in bench.paper
    issue_receipt(printer, SALE)
    assert "Kasjer 4" not in bench.paper


def test_the_barcode_of_a_refused_receipt_is_not_on_the_next(bench, printer):
    bench.simulator.core.state.conditions.add("day_overdue")
    with pytest.raises(Refused):
        issue_receipt(printer, replace(SALE, barcode=Barcode(Symbology.CODE128, "ORDER42")))
    bench.clear()
    issue_receipt(printer, SALE)
    assert "ORDER42" not in bench.paper


def test_an_invoice_prints_the_callers_number_and_is_counted_apart(bench, printer):
    issue_receipt(printer, SALE)
    buyer = replace(INVOICE.buyer, vat_number="PL8889990011", recipient="Magazyn")
    issued = issue_receipt(
        printer, replace(INVOICE, buyer=buyer, payments=(Payment(Method.TRANSFER, D(10)),))
    )
    assert (issued.number, issued.invoice_number) == (1, "FV/1")
    assert all(text in bench.paper for text in ("FV/1", "PL8889990011", "Magazyn", "Przelew", "wg umowy"))
    assert issue_receipt(printer, SALE).number == 2
    assert issue_z_report(printer).gross == {"A": 30}
    assert issue_receipt(printer, INVOICE).number == bench.simulator.tape()[-1]["number"]


@pytest.mark.parametrize(("method", "left"), [(Method.CASH, 4000), (Method.CARD, 5000)])
def test_a_return_lowers_the_drawer_once_and_only_by_its_cash(bench, printer, method, left):
    issue_cash(printer, D(50))
    issue_receipt(
        printer, Receipt((TEA,), (Payment(method, D(10)),), original=Original(1, datetime(2026, 1, 5)))
    )
    assert bench.simulator.core.state.cash == left
    assert bench.kinds() == ["cash_in", *["return"] * (method is Method.CASH), "slip"]


def test_an_overdraft_and_a_second_empty_z_report_are_refused(bench, printer):
    issue_z_report(printer)
    for run, code in [(lambda: issue_cash(printer, D(-1)), "503"), (lambda: issue_z_report(printer), "382")]:
        with pytest.raises(Refused) as error:
            run()
        assert error.value.vendor_code == code
    assert bench.kinds() == ["z_report"]


def test_the_x_report_clears_nothing(bench, printer):
    issue_receipt(printer, SALE)
    assert issue_x_report(printer).total == issue_x_report(printer).total == 10
    assert bench.requests()[-1] == b"shiftrep\tshX\tzr0"


def test_a_z_report_that_straddles_midnight_names_the_new_date():
    bench = PosnetBench(datetime(2026, 3, 10, 23, 59, 59, tzinfo=ZoneInfo("Europe/Warsaw")).timestamp())
    bench.before(b"dailyrep", lambda: bench.wait(2))
    assert issue_z_report(bench.connect()).number == 1
    assert b"dailyrep\tda2026-03-11" in bench.requests()


def test_a_z_record_has_the_rates_of_its_day_even_if_they_changed_in_the_same_minute(printer):
    issue_receipt(printer, SALE)
    issue_z_report(printer)
    programming.program_vat_rates(printer, OLD_RATES)
    issue_receipt(printer, basket(OLD_RATES, "1"))
    issue_z_report(printer)
    assert printer.z_record(1).rates == {"A": "23", "B": "8", "C": "5", "D": "0", "E": "exempt"}
    assert printer.z_record(2).rates == OLD_RATES


def test_a_slips_rows_fit_beside_the_forms_caption(bench, printer):
    issue_slip(printer, Slip(("1234567890" * 4,)))
    assert "1234567890" * 3 + "1234\n" in bench.paper
    assert max(map(len, bench.paper.splitlines())) <= 40


def with_line(**changes):
    return Receipt((replace(TEA, **changes),))


@pytest.mark.parametrize(
    ("receipt", "field"),
    [
        (with_line(name="(-)"), "lines.0.name"),
        (with_line(unit="litry"), "lines.0.unit"),
        (with_line(comment="x" * 36), "lines.0.comment"),
        (with_line(discount=Adjustment(D(1), name="x" * 26)), "lines.0.discount.name"),
        (replace(SALE, surcharge=Adjustment(D(1), name="x" * 26)), "surcharge.name"),
        (replace(SALE, comments=("One", "Two", "Three")), "comments"),
        (replace(SALE, barcode=Barcode(Symbology.CODE128, "A" * 16)), "barcode.data"),
        (replace(SALE, containers=(Container(10**12, D(1)),)), "containers.0.number"),
        (
            replace(SALE, payments=(Payment(Method.CASH, D("42.12"), Foreign("EUR", D(10), D("4.21234"))),)),
            "payments.0.foreign.rate",
        ),
        (replace(INVOICE, invoice_number=""), "invoice_number"),
        (replace(INVOICE, invoice_number="1" * 16), "invoice_number"),
        (replace(INVOICE, invoice_number="Ф/1"), "invoice_number"),
        (replace(INVOICE, buyer=Buyer("1")), "buyer.name"),
        (replace(INVOICE, buyer=Buyer("", "Sklep")), "buyer.tax_number"),
        (replace(INVOICE, buyer=Buyer("1", "Sklep", "a\nb\nc")), "buyer"),
        (replace(INVOICE, comments=("Thanks",)), "comments"),
        (replace(INVOICE, containers=(Container(1, D(1)),)), "containers"),
        (replace(INVOICE, lines=(TEA,) * 158), "lines"),
    ],
)
def test_what_the_printer_cannot_express_is_refused_beforehand(receipt, field):
    with pytest.raises(InvalidRequest) as error:
        checks.check_receipt(PosnetDriver, receipt, SETTINGS)
    assert error.value.field == field


def test_the_largest_documents_that_are_accepted_print(bench, printer):
    limits = PosnetDriver.limits
    long = Line("N" * 40, D(1), "8", unit="szt.", comment="c" * 35, discount=Adjustment(D(1), name="d" * 25))
    receipts = [
        Receipt((TEA,) * limits.lines, comments=("x" * 68,)),
        replace(INVOICE, lines=(long,) * 155 + (replace(long, voided=True),), discount=TEN_PERCENT),
        with_line(unit_price=limits.price),
        with_line(unit_price=D("0.01"), quantity=limits.quantity),
    ]
    totals = [issue_receipt(printer, receipt).total for receipt in receipts]
    assert [D(entry["total"]) for entry in bench.simulator.tape()] == totals
    assert len(programming.program_header(printer, ["H" * 40] * limits.header_lines)) == 10
