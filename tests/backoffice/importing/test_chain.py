"""Stores, printers and operators."""

from dataclasses import replace
from datetime import time

import pytest
from django.core.exceptions import PermissionDenied

from backoffice.importing.reading.cells import Unreadable
from backoffice.models import Change
from fiscal.errors import Conflict
from fiscal.models import Device, Operator, Printer, Store
from tests.support.spreadsheets import ADMIN, Shown, imported, planned, problems, workbook

PRINTERS = "code;store;driver;url\nwaw-1;waw;posnet;/dev/ttyS98\ncluj-1;007;tremol;/dev/ttyS99\n"


@pytest.fixture(autouse=True)
def _stores(db):
    imported("Kod;Nazwa;Kraj\nwaw;Mokotów;Polska\n007;Cluj;ro\n", "stores", "")


@pytest.fixture
def warsaw():
    return replace(ADMIN, role="manager", stores=frozenset({Store.objects.get(code="waw").pk}))


def test_a_new_store_gets_its_countrys_time_zone_and_currency():
    imported("Код;Име;Край на деня\nsofia;София;4:30\n".encode("cp1251"), "stores", "BG")
    assert list(Store.objects.values_list("code", "country", "time_zone", "currency", "day_ends_at")) == [
        ("007", "RO", "Europe/Bucharest", "RON", time(0)),
        ("sofia", "BG", "Europe/Sofia", "EUR", time(4, 30)),
        ("waw", "PL", "Europe/Warsaw", "PLN", time(0)),
    ]


@pytest.mark.parametrize(("encoding", "name"), [("cp1250", "Łódź Górna"), ("cp1251", "Пловдив")])
def test_without_a_country_the_script_tells_the_code_page(encoding, name):
    imported(f"code;name\nwaw;{name}\n".encode(encoding), "stores", "")
    assert Store.objects.get(code="waw").name == name


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a b;N;PL;;", "only Latin letters"),
        ("7;N;RO;;", "differs from 007 only in case or leading zeros"),
        ("WAW;N;PL;;", "differs from waw"),
        ("x;N;PL;Europe/Lodz;", "no such time zone"),
        ("x;N;PL;;13:00", "before noon"),
        ("x;N;PL;;4", "Give a time"),
        ("x;N;DE;;", "empty"),
        ("waw;;PL;Europe/Warsaw;", "empty"),
    ],
)
def test_a_store_is_checked_by_the_models_rules(row, cause):
    assert cause in problems(f"code;name;country;time zone;day ends at\n{row}", "stores", "")[0]


def test_printers_get_their_settings_and_keep_those_that_the_file_leaves_out():
    imported(PRINTERS, "printers")
    imported(
        'code;baud rate;Network password;settings\ncluj-1;9600;s3cret;{"listed_plus": 5}\nwaw-1', "printers"
    )
    again = "code;aktywny;baud;network_password;driver\ncluj-1;nie;19200;;TREMOL\n"
    imported(again, "printers")
    printer = Printer.objects.get(code="cluj-1")
    assert (printer.active, printer.settings) == (False, {"baud": 19200, "listed_plus": 5})
    assert printer.driver_settings.network_password == "s3cret"
    assert Device.objects.count() == 2 and planned(again, "printers").counts["unchanged"] == 1


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("x;waw;epson;/dev/ttyS97;", "column C (driver): There is no such driver"),
        ("x;waw;posnet;printer.txt;", "column D (url): A printer's URL is a serial port"),
        ("x;waw;posnet;/dev/ttyS97;9601", "column E (baud): The baud rate must be"),
        ("x;nowhere;posnet;/dev/ttyS97;", "column B (store): None of your stores"),
        ("waw-1;waw;datecs;/dev/ttyS98;", "column C (driver): A printer of another family is a new printer"),
    ],
)
def test_a_printer_is_checked_by_the_models_rules(row, cause):
    imported(PRINTERS, "printers")
    Device.objects.update(serial_number="X1")
    [problem] = problems(f"code;store;driver;url;baud\n{row}", "printers")
    assert cause in problem


def test_a_clash_on_a_later_row_undoes_the_earlier_ones():
    plan = planned(PRINTERS, "printers")
    Printer.objects.create(code="cluj-1", store=Store.objects.first(), driver="tremol", url="/dev/ttyS97")
    with pytest.raises(Conflict):
        plan.apply()
    assert [each.code for each in Printer.objects.all()] == ["cluj-1"]


def test_a_manager_reaches_only_their_own_stores(warsaw):
    imported(PRINTERS, "printers")
    for kind, text, cause in [
        ("printers", "code;store\ncluj-1;waw", "A printer that you cannot change has this code"),
        ("printers", "code;store\nwaw-1;007", "None of your stores"),
        ("operators", "store;nr;name\n007;1;Kasa", "None of your stores"),
        ("operators", "store;nr;name\n7;1;Kasa", "None of your stores"),
    ]:
        [problem] = problems(text, kind, by=warsaw)
        assert cause in problem
    assert imported("code;name\nwaw-1;Kasa", "printers", by=warsaw).counts["changed"] == 1


@pytest.mark.parametrize("kind", ["plus", "stores"])
def test_a_manager_cannot_import_what_the_stores_share(warsaw, kind):
    with pytest.raises(PermissionDenied):
        planned("code;name\n1;a", kind, by=warsaw)


def test_an_operators_password_keeps_its_zeros_and_stays_if_the_cell_is_empty():
    header = ["Sklep", "Nr", "Imię i nazwisko", "Hasło"]
    imported(workbook([header, ["waw", 1, "Kasa 1", Shown(42, "0000")], ["007", 1, "Casa 1"]]), "operators")
    imported(workbook([header, ["waw", 1, "Kasa główna"], ["007", 1, "Casa 1", "0007"]]), "operators")
    assert {each.name: each.password for each in Operator.objects.all()} == {
        "Kasa główna": "0042",
        "Casa 1": "0007",
    }


def test_a_new_password_is_tried_again_on_printers_that_refused_the_old_one():
    imported(PRINTERS, "printers")
    imported("store;nr;name;pin\nwaw;1;Kasa;1111", "operators")
    Device.objects.update(refused_passwords=[1])
    imported("store;nr;pin\nWAW;1;2222", "operators")
    assert Device.objects.get(printer__code="waw-1").refused_passwords == []


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("operators", "store;nr;name;password\nwaw;1;Kasa;73914628"),
        ("operators", "store;nr;name;password\nwaw;1;Kasa;7391462873914628000"),
        ("operators", "store;nr;name;active;password\nwaw;1;Kasa;73914628\nwaw;73914628;Kasa"),
        ("printers", "code;service_password\ncluj-1;739146"),
        ("printers", 'code;settings\ncluj-1;{"network_password": "73914628"}'),
    ],
)
def test_a_password_is_never_shown_even_from_the_wrong_column(kind, text):
    imported(PRINTERS, "printers")
    plan = planned(text, kind)
    shown = [(plan.subject(entry), plan.differences(entry), entry.problems) for entry in plan.entries]
    if not plan.counts["refused"]:
        plan.apply()
    assert not plan.counts["unchanged"] and "739146" not in f"{shown}{list(Change.objects.values())}"


def test_a_file_without_a_header_is_not_quoted():
    with pytest.raises(Unreadable) as refusal:
        planned("waw;1;Kasa;73914628", "operators")
    assert "739146" not in str(refusal.value)
