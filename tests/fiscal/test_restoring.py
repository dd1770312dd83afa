"""A restore, as a transaction that is rolled back while the printer keeps what it has printed."""

from contextlib import contextmanager
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from itertools import cycle

import pytest
import time_machine
from django.db import transaction
from django.utils import timezone

from devices.registry import get_simulator
from devices.simulators.bench import Bench
from fiscal.closing.scheduler import close_due_days
from fiscal.errors import Conflict, Rejected
from fiscal.jobs import review
from fiscal.jobs.review import Finding
from fiscal.jobs.submitting import Actor
from fiscal.journal.chain import first_break
from fiscal.models import Job, Schedule
from fiscal.restoring.difference import difference_of
from fiscal.restoring.holding import Held, after_restoring
from fiscal.restoring.releasing import release
from tests.support.families import FAMILIES
from tests.support.people import logged_in, person

SOMEONE, TILL = Actor("user:1", "admin"), Actor("token:1", "till")
LACKING = 'Group B lacks <span class="th-money">2.50'


@contextmanager
def lost(till):
    """A backup is made on entering, and restored on leaving."""
    made_at = timezone.now()
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
    till.line.close()
    after_restoring(made_at)
    till.restart()


def read(till):
    assert till.finish("read_since_backup").state == "succeeded"
    return difference_of(till.printer)


def printed(job):
    return review.resolve(job, Finding.PRINTED, "It is on the paper.", SOMEONE).document


def totals(till, kind="receipt"):
    return [entry["total"] for entry in till.tape(kind)]


@pytest.mark.parametrize("driver", FAMILIES)
def test_queued_jobs_that_printed_after_the_backup_are_journaled_and_never_print_again(counter, driver):
    till = counter(driver)
    till.sell("1.00")
    jobs = [
        till.submit("receipt", till.sale("2.00")),
        till.submit("cash", {"amount": "50.00"}),
        till.submit("z_report"),
        till.submit("receipt", till.sale("4.00")),
    ]
    with lost(till):
        till.work()
        truth = [Job.objects.get(pk=job.pk).document for job in jobs]
        rates = [list(document.vat.values_list("group", "rate", "gross")) for document in truth]
    paper = till.tape()
    assert not read(till).agrees
    assert till.tape() == paper
    for job, real, vat in zip(jobs, truth, rates, strict=True):
        with pytest.raises(Conflict, match="nothing more"):
            review.ask_again(job)
        stated = printed(job)
        assert (stated.kind, stated.z_number, stated.total) == (real.kind, real.z_number, real.total)
        assert list(stated.vat.values_list("group", "rate", "gross")) == vat
    assert difference_of(till.printer).agrees
    release(till.printer, "The paper agrees.", SOMEONE)
    assert till.sell("8.00").state == "succeeded"
    till.finish("z_report")
    assert totals(till) == ["1.00", "2.00", "4.00", "8.00"]
    assert list(till.printer.closures.values_list("result", flat=True)) == ["matched", "matched"]
    assert first_break(till.printer) is None


@pytest.mark.parametrize("driver", FAMILIES)
def test_the_reading_shows_the_sales_and_z_reports_that_the_journal_lacks(counter, driver):
    till = counter(driver)
    till.sell("1.00")
    with lost(till):
        till.sell("2.00")
        till.finish("z_report")
        till.sell("4.00")
    closed, today = read(till).days
    assert (closed.z_number, closed.closed, closed.journal) == (1, True, 1)
    assert (closed.printer, sum(closed.lacking.values())) in ((3, 2), (None, 0))
    assert (today.z_number, today.closed, today.printer, list(today.lacking.values())) == (2, False, 4, [4])
    entry = release(till.printer, "Two receipts were lost with the server.", SOMEONE)
    assert (entry.kind, entry.details["by"]) == ("release", "admin")
    assert [day["z_number"] for day in entry.details["restore"]["days"]] == [1, 2]


def test_lost_cash_movements_are_shown(counter):
    till = counter()
    till.finish("cash", {"amount": "10.00"})
    with lost(till):
        till.finish("cash", {"amount": "-3.00"})
    found = read(till)
    assert (found.cash, found.agrees) == (Decimal("-3.00"), False)


def test_a_receipt_that_was_half_printed_at_the_backup_is_not_recovered_by_its_old_checkpoint(counter):
    till = counter()
    till.sell("1.00")
    till.inject("paper_out", frame=4)
    job = till.finish("receipt", till.sale("2.00"), tries=1)
    assert (job.state, job.in_flight) == ("waiting", True)
    with lost(till):
        till.bench.clear()
        till.work()
    assert not till.step()
    assert printed(job).total == 2
    assert read(till).agrees
    assert totals(till) == ["1.00", "2.00"]


def test_a_z_report_that_the_printer_never_made_cannot_be_found_printed_and_closes_no_day(counter):
    till = counter()
    till.sell("1.00")
    report, sale = till.submit("z_report"), till.submit("receipt", till.sale())
    with lost(till):
        pass
    read(till)
    with pytest.raises(Conflict):
        printed(report)
    assert printed(sale).z_number == 1


def test_a_job_of_a_printer_that_was_never_contacted_can_be_journaled_once_the_printer_is_read(counter):
    till = counter("posnet")
    job = till.submit("receipt", till.sale())
    with lost(till):
        till.work()
    with pytest.raises(Conflict):
        printed(job)
    read(till)
    document = printed(job)
    assert (document.z_number, document.vat.get().rate) == (1, "23")
    assert document.serial_number == till.printer.device.serial_number != ""


def test_a_release_needs_a_reason_a_recent_reading_and_every_review(counter):
    till = counter()
    job = till.submit("receipt", till.sale())
    with lost(till):
        pass
    assert Job.objects.get(pk=job.pk).error_code == "restored"
    with pytest.raises(Conflict, match="Read it first"):
        release(till.printer, "Checked.", SOMEONE)
    read(till)
    with pytest.raises(Conflict, match=f"Job {job.pk} needs review"):
        release(till.printer, "Checked.", SOMEONE)
    review.resolve(job, Finding.NOT_PRINTED, "No paper.", SOMEONE)
    with pytest.raises(Rejected, match="Say what"):
        release(till.printer, " ", SOMEONE)
    with time_machine.travel(timedelta(hours=2)), pytest.raises(Conflict, match="Read it first"):
        release(till.printer, "Checked.", SOMEONE)
    release(till.printer, "Checked.", SOMEONE)
    with pytest.raises(Conflict, match="not held"):
        release(till.printer, "Checked.", SOMEONE)


@pytest.mark.parametrize(
    ("sold_since", "print_waiting", "state"),
    [(True, False, "needs_review"), (True, True, "succeeded"), (False, False, "succeeded")],
)
def test_a_job_sent_during_the_hold_goes_to_review_if_it_may_be_a_retry(
    counter, sold_since, print_waiting, state
):
    till = counter()
    till.sell("1.00")
    with lost(till):
        if sold_since:
            till.finish("receipt", till.sale("2.00"), key="same", by=TILL)
    job = till.finish("receipt", till.sale("2.00"), key="same", by=TILL)
    assert (job.state, read(till).waiting) == ("queued", [job.pk])
    release(till.printer, "Checked.", SOMEONE, print_waiting=print_waiting)
    till.work()
    job.refresh_from_db()
    assert job.state == state
    if state == "needs_review":
        assert (printed(job).z_number, totals(till)) == (1, ["1.00", "2.00"])


@pytest.mark.parametrize("stated", [None, 3])
def test_no_unique_sale_number_is_used_twice(counter, stated):
    till = counter("eltrade")
    numbers = [till.sell().document.sale_number]
    with lost(till):
        numbers += [till.sell().document.sale_number]
        till.finish("z_report")
        numbers += [till.sell().document.sale_number]
    read(till)
    with pytest.raises(Rejected, match="already come to 1"):
        release(till.printer, "Checked.", SOMEONE, sale_counter=0)
    release(till.printer, "Checked.", SOMEONE, sale_counter=stated)
    after = till.sell().document.sale_number
    assert after > max(numbers)
    assert stated is None or after.endswith("-0000004")


@pytest.mark.parametrize(("driver", "scheduler_first"), list(zip(FAMILIES, cycle([True, False]))))
@pytest.mark.parametrize(("down_for_days", "reports"), [(0, 1), (1, 2)])
def test_the_schedule_makes_only_the_z_report_that_is_really_missing(
    counter, driver, down_for_days, reports, scheduler_first
):
    noon = datetime(2027, 3, 1, 10, tzinfo=UTC)
    with time_machine.travel(noon, tick=False) as clock:

        def wait(hours):
            clock.shift(hours * 3600)
            till.bench.wait(hours * 3600)

        till = counter(driver, bench=Bench(get_simulator(driver), start=noon.timestamp()))
        Schedule.objects.create(store=till.store, closes_at=time(22), archive_journal=False)
        till.sell("1.00")
        with lost(till):
            wait(11.5)
            close_due_days()
            till.work()
            wait(12.5)
            till.sell("2.00")
            wait(1 + 12 * down_for_days)
        if scheduler_first:
            close_due_days()
        read(till)
        release(till.printer, "Checked.", SOMEONE)
        close_due_days()
        till.work()
    assert totals(till, "z_report") == ["1.00", "2.00"][:reports]
    assert not till.printer.due_closures.filter(settled_at=None).exists()


def test_a_planned_move_holds_only_the_printers_with_a_job_under_way(counter):
    idle, busy = counter(), counter("posnet")
    idle.sell()
    busy.submit("receipt", busy.sale())
    assert after_restoring(timezone.now(), moved=True) == Held(printers=1, jobs=1)
    assert [bool(each.printer.device.hold) for each in (idle, busy)] == [False, True]
    assert {each.printer.lease.owner for each in (idle, busy)} == {""}


def test_a_backup_of_a_held_printer_keeps_the_time_up_to_which_the_journal_is_sure(counter):
    till, first = counter(), timezone.now() - timedelta(days=1)
    after_restoring(first)
    read(till)
    after_restoring(timezone.now())
    found = difference_of(till.printer)
    assert (found.known_until, found.read_at) == (first, None)


def test_the_api_reads_shows_and_releases(counter, api):
    till = counter()
    hold = f"printers/{till.code}/hold/"
    assert api.get(hold).json()["code"] == api.submit(till, "hold/read").json()["code"] == "not_held"
    with lost(till):
        till.sell("2.50")
    assert api.post(f"{hold}release/", {"reason": "Checked."}).json()["code"] == "not_read"
    assert api.finish(till, "hold/read")["state"] == "succeeded"
    assert api.get(hold).json()["days"] == [
        {"z_number": 1, "closed": False, "printer": "2.50", "journal": "0.00", "lacking": {"B": "2.50"}}
    ]
    assert api.post(f"{hold}release/", {"reason": "Checked."}).json()["details"]["by"] == "admin"
    assert api.get(f"printers/{till.code}/").json()["device"]["hold"] == ""


def test_the_admin_reads_shows_and_releases(counter):
    till, browser = counter(), logged_in(person("admin"))
    with lost(till):
        till.sell("2.50")
    page = f"/admin/fiscal/printer/{till.id}/hold/"
    assert page in browser.get(f"/admin/fiscal/printer/{till.id}/change/").text
    assert "Asking the printer" in browser.post(page, {"read": ""}, follow=True).text
    till.work()
    assert LACKING in browser.get(page).text
    assert "The printer is released" in browser.post(page, {"reason": "<b>Checked</b>"}, follow=True).text
    entry = browser.get(f"/admin/fiscal/document/{till.printer.documents.get().pk}/change/").text
    assert all(text in entry for text in ("Released by admin", "&lt;b&gt;Checked", LACKING))
