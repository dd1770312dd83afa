"""The cash book against the cash that each simulator counts."""

import re
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.db.models import F
from django.test.utils import CaptureQueriesContext

from fiscal.journal import drawer
from fiscal.models import Device
from tests.support.exports import table
from tests.support.families import FAMILIES


def held(till):
    return Decimal(till.bench.simulator.core.state.cash) / 100


def book(api, till, **query):
    rows = table(api, "cash-book", printer=till.code, **query)
    return [{name: row[name] for name in ("opening", "emptied", "closing")} for row in rows]


@pytest.mark.parametrize("family", FAMILIES)
def test_the_book_ends_each_day_with_what_the_drawer_holds(api, shop, family):
    till, closings = shop(family), []
    for day in (2, 3, 4):
        till.at(f"2026-03-0{day} 09:00")
        till.finish("cash", {"amount": "200.00"})
        sale = till.sell("10.00", payments=[{"method": "cash", "amount": "50.00"}]).document
        till.sell("7.00", payments=[{"method": "card", "amount": "7.00"}])
        till.finish(
            "refund", {"original": sale.pk, "reason": "return", "lines": [{"line": 1, "amount": "1.10"}]}
        )
        till.finish("cash", {"amount": "-30.00"})
        if day < 4:
            till.close()
        closings.append(f"{held(till):.2f}")
        assert sum(drawer.balance(till.printer).values()) == held(till)
    rows = book(api, till)
    assert [row["closing"] for row in rows] == closings
    assert [row["opening"] for row in rows] == ["0.00", *closings[:2]]
    assert closings[-1] == ("536.70" if family.startswith("posnet") else "178.90")
    assert book(api, till, **{"from": "2026-03-03"}) == rows[1:]
    assert book(api, till, **{"from": "2026-03-04"}) == rows[2:]
    assert till.finish("cash", {"amount": "-" + closings[-1]}).state == "succeeded"
    assert held(till) == 0


@pytest.mark.parametrize("family", ["datecs", "posnet"])
def test_a_z_report_that_is_made_late_empties_the_book_on_the_day_of_the_last_cash(api, shop, family):
    till = shop(family)
    till.sell("10.00")
    till.at("2026-03-03 07:00")
    till.finish("cash", {"amount": "5.00"})
    till.close()
    rows = book(api, till)
    assert [(row["opening"], row["closing"]) for row in rows] == [
        ("0.00", "10.00"),
        ("10.00", f"{held(till):.2f}"),
    ]
    assert book(api, till, **{"from": "2026-03-03"}) == rows[1:]


@pytest.mark.parametrize("family", FAMILIES)
def test_a_count_is_held_against_the_book_even_after_a_z_report_at_the_keypad(api, shop, family):
    till = shop(family)
    till.sell("10.00")
    till.bench.simulator.keypad_z_report()
    till.finish("cash", {"amount": "20.00"})
    expected = held(till)
    api.submit(till, "receipts", till.sale("4.50"))
    job = api.finish(till, "cash-counts", {"counted": str(expected + 4), "reason": "End of shift"})
    document = job["document"]
    assert (document["kind"], document["total"], document["operator_number"]) == ("cash_count", "0.00", 1)
    assert (Decimal(job["result"]["expected"]), job["result"]["difference"]) == (held(till), "-0.50")
    assert Decimal(job["result"].get("in_printer", held(till))) == held(till)
    assert document["details"] == job["result"] | {"reason": "End of shift"}
    assert "-0.50" in till.tape()[-1]["text"]
    assert book(api, till)[-1]["closing"] == f"{held(till):.2f}"


def test_an_empty_drawer_can_be_counted_and_less_cannot(api, counter):
    till = counter()
    assert api.finish(till, "cash-counts", {"counted": 0})["document"]["details"]["difference"] == "0.00"
    assert list(api.submit(till, "cash-counts", {"counted": "-1"}).json()["fields"]) == ["counted"]


@pytest.mark.parametrize("family", ["datecs", "posnet"])
def test_the_opening_balance_sums_nothing_before_the_last_z_report(shop, family):
    till = shop(family)
    for day in (2, 3, 4):
        till.at(f"2026-03-0{day} 09:00")
        till.sell("10.00")
        if day < 4:
            till.close()
    with CaptureQueriesContext(connection) as asked:
        assert sum(drawer.balance(till.printer, date(2026, 3, 5)).values()) == held(till)
    sums = [each["sql"] for each in asked if "SUM(" in each["sql"]]
    assert sums
    assert all(re.search('z_number"? >?= ', sql) for sql in sums)


@pytest.mark.parametrize("family", ["datecs", "posnet"])
def test_a_replaced_device_takes_its_cash_out_of_the_book(api, shop, family):
    till = shop(family)
    till.sell("10.00")
    till.at("2026-03-03 07:00")
    Device.objects.filter(pk=till.id).update(run=F("run") + 1)
    till.sell("4.00")
    rows = book(api, till)
    assert [tuple(row.values()) for row in rows] == [("0.00", "-10.00", "0.00"), ("0.00", "0.00", "4.00")]
    assert book(api, till, **{"from": "2026-03-03"}) == rows[1:]
