from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from devices import programming, records
from devices.registry import get_driver
from fiscal.errors import Rejected
from fiscal.jobs.review import cancel
from fiscal.models import HEAD_OFFICE, Department, Job, Plu, Price, SyncCue
from fiscal.stores.catalogue import find_plus
from fiscal.sync.plan import plan_for
from fiscal.sync.plus import differing
from fiscal.sync.starting import start_due_syncs
from fiscal.worker.attempt import attempt
from tests.support.families import FAMILIES
from tests.support.syncing import (
    WITH_PLUS,
    catalogue_file,
    commands,
    device,
    edit,
    held,
    problems,
    settle,
    stock,
    sync,
)

ROWS = {"eltrade": 10_000}
"""The others take 100 here, and 10,000 in the benchmark."""


@pytest.fixture
def counter(counter):
    """A Tremol's listing asks for every number up to this setting."""
    return lambda driver: counter(driver, settings={"listed_plus": 15} if driver == "tremol" else {})


def sell(till, *numbers):
    job = till.finish("receipt", {"lines": [{"plu": number} for number in numbers]})
    assert job.state == "succeeded", job.error_message
    return job


@pytest.mark.parametrize("driver", FAMILIES)
def test_a_file_is_imported_synced_and_sold_from_and_then_only_changes_are_sent(counter, api, driver):
    till, rows, has_table = counter(driver), ROWS.get(driver, 100), driver in WITH_PLUS
    country = till.store.country
    file = SimpleUploadedFile("plus.csv", catalogue_file(country, rows))
    assert api.post("plus/import/", {"file": file, "country": country}, format="multipart").status_code < 300

    first = sync(till)
    assert (first["sent"], first["plus"], first["problems"]) == (rows * has_table, rows * has_table, [])
    lines = [{"plu": rows}, {"barcode": "5900000000007"}]
    sale = till.finish("receipt", {"lines": lines})
    assert sale.notes["programmed"] == [0, 1] * has_table
    assert till.tape("receipt")[0]["total"] == str(Decimal(rows % 90 + 1) + Decimal("9.00"))

    with commands(driver) as sent:
        assert sync(till)["sent"] == 0
        assert sent == []
        edit(7, price=Decimal("3.21"))
        settle(till)
        assert len(sent) == has_table
    assert sell(till, 7).notes["programmed"] == [0] * has_table
    assert till.tape("receipt")[1]["total"] == "3.21"


@pytest.mark.parametrize("driver", FAMILIES)
def test_a_printer_with_nothing_to_sync_gets_no_job_and_no_command(counter, driver):
    till = counter(driver)
    till.inject("clock_shift", seconds=900)
    if driver not in WITH_PLUS:
        stock(till, 3)
    settle(till)
    assert not Job.objects.exists()
    with commands(driver) as sent:
        assert sync(till)["total"] == 0
    assert sent == []


def test_the_periodic_task_is_a_few_queries_when_nothing_has_changed(counter, django_assert_max_num_queries):
    tills = [counter("datecs") for _ in range(4)]
    stock(tills[0], 2)
    for till in tills:
        settle(till)
    assert [till.printer.programmed_plus.count() for till in tills] == [2] * 4
    with django_assert_max_num_queries(5):
        start_due_syncs()


def test_prices_follow_the_store_the_time_and_the_list(counter, time_machine):
    here, there = counter("datecs"), counter("eltrade")
    stock(here, 2)
    one, two = Plu.objects.all()
    now, hour = timezone.now(), timedelta(hours=1)
    Price.objects.create(plu=one, store=here.store, price="0.90")
    Price.objects.create(plu=one, price="1.10", starts_at=now + hour)
    Price.objects.create(
        plu=two, store=there.store, price="1.50", starts_at=now + hour, ends_at=now + 2 * hour
    )

    def prices():
        found = []
        for till in (here, there):
            for_sale = [str(plu.price) for plu in sorted(find_plus(till.printer, [1, 2], []), key=str)]
            settle(till)
            assert [str(plu.price) for plu in held(till).values()] == for_sale
            found += for_sale
        return found

    assert prices() == ["0.90", "2.00", "1.00", "2.00"]
    time_machine.move_to(now + 1.5 * hour)
    assert prices() == ["0.90", "2.00", "1.10", "1.50"]
    time_machine.move_to(now + 3 * hour)
    edit(1, price=Decimal("1.20"))
    assert prices() == ["0.90", "2.00", "1.20", "2.00"]
    Price.objects.filter(store=here.store).delete()
    assert prices() == ["1.20", "2.00", "1.20", "2.00"]
    assert not SyncCue.objects.exists()


def test_finding_listed_plus_is_one_query(counter, django_assert_num_queries):
    stock(till := counter("posnet"), 50)
    printer = till.printer
    with django_assert_num_queries(1):
        assert len(find_plus(printer, range(1, 51), [])) == 50


@pytest.mark.parametrize("driver", WITH_PLUS)
def test_what_a_printer_cannot_take_is_reported_and_the_rest_goes_on(counter, driver):
    stock(till := counter(driver), 5)
    Department.objects.create(country=till.store.country, number=2, name="Bakery", vat=till.rates[0])
    too_long = till.printer.family.limits.plu_name_length + 1
    edit(1, name="x" * too_long)
    edit(2, vat="17")
    edit(3, barcode="NOT-DIGITS", unit="litres", department=500)
    edit(4, barcode="0012345678905", unit="kg", department=2)
    edit(5, number=500_000)
    result = sync(till)
    assert problems(till) == {
        ("plu", 1): "invalid",
        ("plu", 2): "unknown_vat_rate",
        ("plu", 500_000): "invalid",
    }
    assert f"{too_long} characters" in result["problems"][0]["message"]
    assert sorted(held(till)) == [3, 4]
    notices = {each["code"]: each["count"] for each in result["notices"]}
    assert notices.get("without_unit", 0) == {"datecs-x": 0, "tremol": 1}.get(driver, 2)
    assert notices["without_barcode"] == (1 if driver in ("datecs", "datecs-x", "tremol") else 2)
    with commands(driver) as sent:
        assert sync(till)["problem_count"] == 3
        jobs = Job.objects.count()
        settle(till)
    assert (sent, Job.objects.count()) == ([], jobs)
    assert sell(till, 1, 500_000, 4).notes["programmed"] == [2]

    edit(1, name="Short")
    Plu.objects.filter(number__in=[2, 500_000]).delete()
    settle(till)
    assert (problems(till), sorted(held(till))) == ({}, [1, 3, 4])


def test_a_full_table_is_reported_for_each_plu_that_is_left_out_until_there_is_room(counter, monkeypatch):
    family = get_driver("datecs")
    monkeypatch.setattr(family, "limits", type(family.limits)(**vars(family.limits) | {"plu_capacity": 3}))
    stock(till := counter("datecs"), 5)
    settle(till)
    assert problems(till) == {("plu", 4): "table_full", ("plu", 5): "table_full"}
    Plu.objects.get(number=1).delete()
    settle(till)
    assert (problems(till), sorted(held(till))) == ({("plu", 5): "table_full"}, [2, 3, 4])


@pytest.mark.parametrize("driver", WITH_PLUS)
def test_a_removed_plu_is_deleted_where_possible_and_never_sold_and_the_stores_own_stay(counter, driver):
    stock(till := counter(driver), 3)
    own = {"number": 9, "name": "Own", "price": Decimal(1), "vat": till.rates[0]}
    assert till.finish("program_plu", own).state == "succeeded"
    sync(till)
    Plu.objects.get(number=2).delete()
    result, deletes = sync(till), driver in ("datecs", "datecs-x", "fp600")
    assert sorted(held(till)) == ([1, 3, 9] if deletes else [1, 2, 3, 9])
    assert ("not_deleted" in str(result["notices"])) != deletes
    sell(till, 9)
    with pytest.raises(Rejected, match="no PLU 2"):
        sell(till, 2)


@pytest.mark.parametrize("driver", ["datecs", "fp600"])
def test_a_plu_with_sales_is_renamed_and_deleted_right_after_the_z_report(counter, driver):
    stock(till := counter(driver), 3)
    settle(till)
    sell(till, 1, 2)
    edit(1, name="Renamed")
    Plu.objects.get(number=2).delete()
    settle(till)
    assert set(problems(till)) == {("plu", 1), ("plu", 2)}
    sell(till, 1)
    assert "Renamed" in till.tape("receipt")[-1]["text"]
    till.finish("z_report")
    settle(till)
    assert (problems(till), [plu.name for plu in held(till).values()]) == ({}, ["Renamed", "Item 3"])


def test_two_plus_can_swap_barcodes_on_a_printer_that_keeps_them_unique(counter):
    stock(till := counter("datecs"), 2)
    edit(1, barcode="111")
    edit(2, barcode="222")
    sync(till)
    edit(1, barcode="")
    edit(2, barcode="111")
    edit(1, barcode="222")
    assert sync(till)["notices"] == []
    assert [plu.barcode for plu in held(till).values()] == ["222", "111"]


def test_the_plan_shows_the_difference_without_asking_the_printer(counter):
    stock(till := counter("datecs"), 4)
    sync(till)
    edit(1, price=Decimal("7.50"))
    edit(2, name="x" * 40)
    Plu.objects.get(number=3).delete()
    frames, plan = len(till.bench.written), plan_for(till.printer)
    assert [(step.number, step.action) for step in plan.steps] == [(3, "delete"), (1, "set"), (2, "skip")]
    assert (plan.steps[1].held, plan.steps[1].wanted) == ("Item 1 · 1.00 · 20%", "Item 1 · 7.50 · 20%")
    assert (plan.count, len(till.bench.written)) == (3, frames)


def test_a_receipt_gets_the_link_after_one_plu_and_the_sync_shows_its_progress(counter):
    stock(till := counter("tremol"), 30)
    job = till.submit("sync")
    attempt(job.pk, till.line, HEAD_OFFICE, wanted=lambda: True)
    job.refresh_from_db()
    assert (job.state, job.result["done"], job.result["total"]) == ("queued", 1, 30)
    sale = till.submit("receipt", {"lines": [{"plu": 1}, {"plu": 30}]})
    till.step()
    sale.refresh_from_db()
    assert (sale.state, sale.notes["programmed"]) == ("succeeded", [0])


def test_the_stored_source_of_a_plu_keeps_its_form(counter):
    stock(till := counter("datecs"), 2)
    edit(2, short_name="Short", barcode="123", department=4, unit="kg", vat_group="B")
    sources = [row.source for row in differing(till.printer)]
    assert sources == ["20\t\t\t\t\tItem 1", "20\tB\t4\t123\tkg\tShort"]


def slow_sync(counter):
    """A sync on a printer that needs 0.8 seconds for each PLU, so that its first batch outlasts a slice."""
    stock(till := counter("datecs"), 20)
    till.sell()
    till.bench.on_write = lambda after: till.bench.wait(0.2)
    return till, till.submit("sync")


def test_a_slice_goes_on_while_no_other_job_is_there_but_saves_its_progress_in_time(counter):
    till, job = slow_sync(counter)
    began = till.bench.time
    till.step()
    job.refresh_from_db()
    assert 6 <= till.bench.time - began < 7
    assert (job.state, job.result["done"]) == ("queued", till.printer.programmed_plus.count())


@pytest.mark.parametrize("event", ["receipt", "cancel"])
def test_a_slice_ends_soon_after_a_receipt_or_a_cancellation_that_nothing_announced(counter, event):
    till, job = slow_sync(counter)
    slow, sent = till.bench.on_write, []

    def meanwhile(after):
        slow(after)
        if after and b"P\t3\t" in till.bench.written[-1]:
            till.submit("receipt", till.sale()) if event == "receipt" else cancel(job)
            sent.append(till.bench.time)

    till.bench.on_write = meanwhile
    till.step()
    assert till.bench.time - sent[0] < 1
    assert len(held(till)) == 3


@pytest.mark.parametrize("driver", WITH_PLUS)
@pytest.mark.parametrize("fault", ["power_cut", "power_cut_after", "cut_after"])
def test_a_sync_finishes_after_a_power_cut(counter, driver, fault):
    stock(till := counter(driver), 12)
    till.inject(fault, frame=19, seconds=None if fault == "cut_after" else 40)
    sync(till)
    assert till.bench.wire.struck
    assert [plu.price for plu in held(till).values()] == list(range(1, 13))
    assert {row.number: row.record for row in till.printer.programmed_plus.all()} == held(till)


def test_what_a_dead_worker_sent_is_read_back_even_if_the_edit_is_undone_meanwhile(counter):
    stock(till := counter("datecs"), 3)
    sync(till)
    edit(2, name="Mistake")
    Plu.objects.create(country="BG", number=4, name="Mistake", price=1, vat="20")
    till.submit("sync")

    def die(after):
        if after and b"Mistake" in till.bench.written[-1] and b"P\t4\t" in till.bench.written[-1]:
            raise SystemExit

    till.bench.on_write = die
    with pytest.raises(SystemExit):
        till.work()
    till.bench.on_write = None
    edit(2, name="Item 2")
    Plu.objects.get(number=4).delete()
    till.restart()
    assert sell(till, 2).notes["programmed"] == []
    assert "Item 2" in till.tape("receipt")[0]["text"]
    settle(till)
    assert [plu.name for plu in held(till).values()] == ["Item 1", "Item 2", "Item 3"]


def test_a_receipt_open_at_the_keypad_makes_the_sync_wait_and_blames_no_plu(counter):
    stock(till := counter("eltrade"), 3)
    till.inject("open_receipt")
    job = till.finish("sync", tries=2)
    assert (job.state, job.error_code, problems(till)) == ("waiting", "document_open", {})
    till.finish("cancel_document")
    assert len(held(till)) == 3


@pytest.mark.parametrize("driver", WITH_PLUS)
@pytest.mark.parametrize("busy", [False, True], ids=["quiet", "busy"])
def test_an_audit_reports_what_was_changed_at_the_printer_and_it_is_put_right(counter, driver, busy):
    stock(till := counter(driver), 4)
    settle(till)
    before = held(till)
    with device(till) as hands:
        programming.program_plu(hands, records.Plu(2, "Item 2", Decimal("0.01"), till.rates[0]))
        programming.program_plu(hands, records.Plu(8, "Stranger", Decimal(8), till.rates[0]))
    job = till.submit("sync_audit")
    while not job.is_final:
        attempt(job.pk, till.line, HEAD_OFFICE, wanted=lambda: busy)
        job.refresh_from_db()
    found = [(each["number"], each["change"]) for each in job.result["findings"]]
    assert found == [(2, "changed")] + [(8, "added")] * (not busy)
    assert job.result["listed"] != busy
    settle(till)
    assert {number: plu for number, plu in held(till).items() if number != 8} == before


def test_an_audit_finds_a_deleted_plu_and_a_raw_command_makes_the_sync_look_again(counter):
    stock(till := counter("datecs"), 3)
    settle(till)
    with device(till) as hands:
        programming.delete_plu(hands, 2)
    assert [(each["number"], each["change"]) for each in sync(till, "sync_audit")["findings"]] == [
        (2, "removed")
    ]
    settle(till)
    raw = till.finish(
        "command",
        {
            "name": "delete_plus",
            "fields": {"first": 3},
            "service": True,
            "confirm": till.printer.device.serial_number,
        },
    )
    assert raw.state == "succeeded", raw.error_message
    with commands("datecs") as sent:
        settle(till)
    assert (sent, sorted(held(till))) == (["write_plu"], [1, 2, 3])


def test_a_plu_programmed_on_one_printer_is_brought_back_in_line(counter):
    stock(till := counter("tremol"), 1)
    settle(till)
    till.finish("program_plu", {"number": 1, "name": "Other", "price": Decimal(1), "vat": "21"})
    settle(till)
    assert held(till)[1].name == "Item 1"
