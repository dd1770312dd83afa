import pytest

from fiscal.models import Department, Store
from tests.support.spreadsheets import catalogue, imported, problems

pytestmark = pytest.mark.django_db


def column(field, *cells):
    rows = [
        {"number": n, "name": "Sok", "price": 1, "vat": 5, field: cell} for n, cell in enumerate(cells, 1)
    ]
    return "\n".join(";".join(map(str, row)) for row in [rows[0], *map(dict.values, rows)])


@pytest.mark.parametrize(
    ("field", "cells", "value"),
    [
        ("price", ["12,50", "12.5", "12,50 zł", "12,50zł.", "PLN 12.50", "12,5000", "012,50"], "12.50"),
        (
            "price",
            ["1 234,50", "1.234,50", "1,234.50", "1\u00a0234,5", "1\u202f234.50", "1'234.50"],
            "1234.50",
        ),
        ("price", ["1234", "1 234", "1234,-", "1234,000"], "1234.00"),
        ("price", ["1.234.567", "1,234,567"], "1234567.00"),
        ("price", [",50", "0,500"], "0.50"),
        ("vat", ["23", "23%", "23 %", "23,00%", "23.0"], "23"),
        ("vat", ["zw", "ZW.", "Exempt", "scutit", "освободено"], "exempt"),
        ("vat", ["0", "0%", "0,00"], "0"),
        ("vat", ["0,5%"], "0.5"),
        ("number", ["1042", "001042", "1042.0", "1 042", '="1042"'], "1042"),
        (
            "barcode",
            ["0012345678905", "'0012345678905", '="0012345678905"', "0 012345 678905"],
            "0012345678905",
        ),
        ("barcode", ["96385074.0"], "96385074"),
        ("barcode", ["12E45"], "12E45"),
        ("name", ["'=1+1", "=1+1"], "=1+1"),
    ],
)
def test_every_spelling_gives_the_one_value(field, cells, value):
    for cell in cells:
        imported(column(field, cell))
        assert catalogue(field) == [(value,)], cell


@pytest.mark.parametrize(
    ("field", "cells", "cause"),
    [
        ("price", ["1,234", "1.234", "12,500 zł"], "ambiguous"),
        (
            "price",
            ["12,5,0", "1 23,50", "12 50", "12,50 kg", "1e3", "NaN", "١٢", ".", "12.05.2026"],
            "not a price",
        ),
        ("price", ["1.23E+03"], "Scientific notation"),
        ("price", ["0", "-1,50", "−2"], "at least 0.01"),
        ("price", ["0,125", "1234,567"], "more than 2 decimals"),
        ("price", ["12345678901"], "at most 10 digits"),
        ("price", ["12,50 €", "12,50 лв."], "this catalogue is in PLN"),
        ("price", [""], "empty"),
        ("vat", ["0,23"], "ambiguous: 0.23% or 23%"),
        ("vat", ["A", "100", "-5", "5,125"], "from 0 to 99.99"),
        ("number", ["1,5", "1.234", "x", "-1"], "whole number"),
        ("number", ["0", "1000000000"], "Ensure this value"),
        ("barcode", ["5.9E+12", "5,90123E+12", "6e+12"], "dropped digits"),
        ("barcode", ["96385074, 96385075"], "only one"),
        ("barcode", ["#N/A", "#ADR!", "########"], "spreadsheet's error"),
        ("name", ["x" * 201], "at most 200 characters"),
        ("name", ["Chleb Å¼ytni", "MasĹ‚o", "Mas\ufffdo", "Хляб бял".encode().decode("cp1251")], "garbled"),
        ("name", ["???? ???"], "letters were lost"),
        ("name", ["a\x1bb"], "control character"),
        ("vat_group", ["Z", "AB"], "A to J"),
        ("department", ["Pieczywo"], "No department has this name"),
        ("country", ["BG"], "The catalogue is for PL"),
        ("currency", ["EUR"], "this catalogue is in PLN"),
    ],
)
def test_what_is_ambiguous_or_damaged_is_refused_by_row_column_and_cause(field, cells, cause):
    for cell in cells:
        [problem] = problems(column(field, cell))
        assert problem.startswith("Row 2, column ") and f"({field})" in problem and cause in problem, cell


@pytest.mark.parametrize(
    ("cell", "other", "value"),
    [
        ("1,234", "2.50", "1234.00"),
        ("1.234", "2,50 zł", "1234.00"),
        ("1,230", "2,50", "1.23"),
        ("1.234", "1.000.000", "1234.00"),
    ],
)
def test_the_rest_of_the_column_settles_the_decimal_mark(cell, other, value):
    imported(column("price", cell, "7", other))
    assert catalogue("price")[0] == (value,)


@pytest.mark.parametrize(
    ("others", "cause"),
    [
        (["2,50"], 'have the decimal mark ",", so this has more than 2 decimals'),
        (["2,50", "2.50"], "use both decimal marks"),
        (["7", "1 000"], "do not show the decimal mark"),
    ],
)
def test_a_column_that_does_not_settle_it_is_explained(others, cause):
    [problem] = problems(column("price", "1,234", *others))
    assert cause in problem


def test_a_price_is_in_the_currency_of_the_countrys_stores():
    assert (
        "in BGN, but this catalogue is in EUR"
        in problems("nr;name;Цена (лв.);vat\n1;a;2;20", country="BG")[0]
    )
    Store.objects.create(code="s", name="S", country="BG", time_zone="Europe/Sofia", currency="BGN")
    imported(column("price", "2,50 лв."), country="BG")
    assert catalogue("price") == [("2.50",)]


@pytest.mark.parametrize(("country", "cell", "group"), [("BG", "В", "C"), ("BG", "b", "B"), ("RS", "Ђ", "D")])
def test_a_vat_group_may_be_the_letter_on_the_countrys_receipts(country, cell, group):
    imported(column("vat_group", cell), country=country)
    assert catalogue("vat_group") == [(group,)]


def test_a_department_may_be_named():
    Department.objects.create(country="PL", number=4, name="Nabiał", vat="5")
    imported(column("department", "NABIAŁ", "9", ""))
    assert catalogue("department") == [("4",), ("9",), ("None",)]
