"""Printers that are newer than their driver, and what the newer ones can tell."""

from decimal import Decimal

import pytest

from backoffice.admin.pages import address
from devices.conformance.samples import TAX_NUMBERS
from devices.registry import get_simulator
from devices.simulators.bench import Bench
from fiscal.journal.chain import first_break
from fiscal.models import Job
from fiscal.worker.attempt import Attempt
from tests.support.pages import words
from tests.support.people import logged_in, person

GENERATIONS = [("datecs", "datecs-x"), ("posnet", "posnet-online")]


def mistaken(shop, older, newer):
    till = shop(older)
    till.bench = Bench(get_simulator(newer), start=till.bench.time)
    return till


@pytest.mark.parametrize(("older", "newer"), GENERATIONS)
def test_a_printer_on_an_older_driver_is_moved_with_its_journal_and_z_numbers(shop, api, older, newer):
    till, staff = mistaken(shop, older, newer), logged_in(person("admin"))
    assert till.finish("cash", {"amount": Decimal(50)}).state == "succeeded"
    till.sell()
    first = till.close()
    assert (till.poll().successor, till.alerts()) == (newer, ["older_driver"])
    assert address(till.printer, "act", "move_to_successor") in staff.get(address(till.printer)).text

    assert api.finish(till, "successor")["result"] == {"from": older, "to": newer}
    assert (till.printer.driver, till.alerts()) == (newer, [])
    buyer = {"tax_number": TAX_NUMBERS[till.store.country], "name": "Buyer", "address": "1 Road"}
    numbered = {"invoice_number": "1/2026"} if till.store.country == "PL" else {}
    assert till.sell(buyer=buyer, **numbered).document.kind == "invoice"
    second = till.close()
    assert (second.run, second.number, second.result) == (first.run, first.number + 1, "matched")
    assert first_break(till.printer) is None


@pytest.mark.parametrize(("older", "newer"), GENERATIONS)
def test_a_cable_that_is_swapped_between_the_two_drivers_brings_in_no_other_device(
    shop, older, newer, monkeypatch
):
    till, reopen, swaps = mistaken(shop, older, newer), Attempt.bare_link, ["other_device"]
    own = till.sell().document.serial_number

    def swap_once(attempt, baud):
        if swaps:
            till.inject(swaps.pop(), None, 30)
            till.bench.wait(10)  # Moving a cable takes a moment, for which the worker stalls.
        return reopen(attempt, baud)

    monkeypatch.setattr(Attempt, "bare_link", swap_once)
    job = till.finish("move_to_successor")
    assert "wrong_device" in [step["code"] for step in job.timeline]
    assert (job.state, till.printer.driver, till.printer.device.serial_number) == ("succeeded", newer, own)


@pytest.mark.parametrize("family", ["datecs", "posnet"])
def test_a_printer_of_the_older_generation_is_not_moved(shop, api, family):
    till = shop(family)
    assert api.finish(till, "successor")["error"]["code"] == "no_successor"
    assert (till.printer.driver, till.poll().successor) == (family, "")


def test_a_family_with_no_successor_refuses_the_move_at_once(shop, api):
    response = api.submit(shop("fp600"), "successor")
    assert (response.json()["code"], Job.objects.count()) == ("no_successor", 0)


@pytest.mark.parametrize("family", ["datecs-x", "eltrade", "posnet-online", "tremol"])
def test_a_printer_that_does_not_reach_its_tax_office_for_an_hour_raises_an_alert(shop, api, family):
    till, staff = shop(family), logged_in(person("admin"))
    till.poll()
    assert "Tax office Reached" in words(staff.get(address(till.printer)))
    till.inject("tax_link_down")
    till.sell()
    till.close()
    since = till.later(hours=6).poll().tax_link_failing_since
    assert till.alerts() == []
    assert till.later(minutes=61).poll().tax_link_failing_since == since
    assert till.alerts() == ["tax_link"]
    assert "Tax office Not reached" in words(
        logged_in(person("admin", name="later")).get(address(till.printer))
    )
    assert api.finish(till, "readings/tax-link")["result"]["failing"]
    till.bench.clear()
    assert (till.later(hours=1).poll().tax_link_failing_since, till.alerts()) == (None, [])


@pytest.mark.parametrize("family", ["posnet-online", "tremol"])
def test_a_buyer_s_tax_number_alone_makes_a_receipt(shop, api, family):
    till = shop(family)
    number = TAX_NUMBERS[till.store.country]
    document = api.finish(till, "receipts", till.sale(buyer={"tax_number": number}))["document"]
    assert (document["kind"], document["details"]["buyer"]["tax_number"]) == ("receipt", number)
    assert number in till.tape("receipt")[0]["text"]


@pytest.mark.parametrize("family", ["posnet-online", "tremol", "datecs-x"])
def test_a_domestic_tax_number_with_a_wrong_check_digit_makes_no_job(shop, api, family):
    till = shop(family)
    wrong = str(int(TAX_NUMBERS[till.store.country]) + 1)
    error = api.submit(till, "receipts", till.sale(buyer={"tax_number": wrong})).json()
    assert "check digit" in error["fields"]["buyer.tax_number"][0]
    assert not Job.objects.exists()
