"""What a person decides: reviews and replaced printers."""

from decimal import Decimal

import pytest

from devices.registry import get_simulator
from devices.simulators.bench import Bench
from fiscal.jobs import review
from fiscal.journal.chain import first_break
from fiscal.models import Job


def in_doubt(till):
    """The line is cut as a receipt closes, and someone sells at the keypad before we can ask."""
    till.sell("1.00")
    sent = len(till.bench.written)
    till.sell("1.00")
    till.inject("cut_after", frame=len(till.bench.written) - sent)
    job = till.finish("receipt", till.sale("7.00"), tries=1)
    till.inject("keypad_sale")
    till.work()
    job.refresh_from_db()
    assert job.state == "needs_review"
    return job


def test_a_review_holds_the_printer_and_shows_its_evidence(counter, api):
    till = counter()
    job = in_doubt(till)
    assert (till.sell().state, till.finish("read_status").state) == ("queued", "succeeded")
    shown = api.get(f"jobs/{job.pk}/trace/").json()
    assert [each["checkpoint"]["stage"] for each in shown["checkpoints"]] == ["started", "checked"]
    assert shown["checkpoints"][0]["checkpoint"]["before"]["gross"]["B"] == "2.00"
    assert shown["evidence"]["registers"]["gross"]["B"] == "10.99"
    assert "close_receipt" in [entry["command"] for entry in shown["trace"]]
    assert api.post(f"jobs/{job.pk}/cancel/").status_code == 409


def test_it_printed_journals_the_receipt_with_the_reason_and_prints_nothing(counter, api):
    till = counter()
    job, behind = in_doubt(till), till.sell("2.00")
    assert api.post(f"jobs/{job.pk}/resolve/", {"finding": "printed", "reason": " "}).status_code == 400
    resolved = api.post(
        f"jobs/{job.pk}/resolve/", {"finding": "printed", "reason": "It is on the roll"}
    ).json()
    document = resolved["document"]
    assert (resolved["state"], document["total"], document["source"]) == ("succeeded", "7.00", "person")
    assert document["number"] == till.tape("receipt")[2]["number"]
    assert document["details"]["review"].items() >= {"reason": "It is on the roll", "by": "admin"}.items()
    assert api.post(f"jobs/{job.pk}/resolve/", {"finding": "not_printed", "reason": "No"}).status_code == 409
    till.work()
    assert [entry["total"] for entry in till.tape("receipt")] == ["1.00", "1.00", "7.00", "1.99", "2.00"]
    assert (Job.objects.get(pk=behind.pk).state, first_break(till.printer)) == ("succeeded", None)


def test_a_sale_found_on_the_paper_keeps_its_sale_number_and_can_be_refunded(counter, api):
    till = counter("eltrade")
    found = {"finding": "printed", "reason": "It is on the roll"}
    document = api.post(f"jobs/{in_doubt(till).pk}/resolve/", found).json()["document"]
    assert document["sale_number"] == f"{till.bench.simulator.serial_number}-0001-0000003"
    assert till.finish("refund", {"original": document["id"], "reason": "return"}).state == "succeeded"


def test_it_did_not_print_fails_the_job_and_journals_the_reason(counter, api):
    till = counter()
    job = in_doubt(till)
    resolved = api.post(f"jobs/{job.pk}/resolve/", {"finding": "not_printed", "reason": "Not there"}).json()
    assert (resolved["state"], resolved["error"]["code"], resolved["document"]) == (
        "failed",
        "not_printed",
        None,
    )
    entry = job.documents.get()
    assert (entry.kind, entry.total, entry.details["review"]["reason"]) == ("not_printed", 0, "Not there")


def test_asking_again_prints_nothing_while_the_doubt_remains(counter, api):
    till = counter()
    job = in_doubt(till)
    assert api.post(f"jobs/{job.pk}/ask-again/").json()["state"] == "waiting"
    till.work()
    assert (Job.objects.get(pk=job.pk).state, len(till.tape("receipt"))) == ("needs_review", 4)


@pytest.fixture
def swapped(counter):
    """Another device is on the link, and the old one has half of a receipt."""
    till = counter()
    till.sell()
    till.finish("z_report")
    till.sell()
    till.inject("cut", frame=4)
    till.half_done = till.finish("receipt", till.sale("3.00"), tries=1)
    till.old, till.bench = till.bench, Bench(get_simulator("datecs"))
    till.behind = till.sell("4.00")
    return till


def test_another_device_on_the_link_is_refused_and_named(swapped, api):
    job = api.get(f"jobs/{swapped.half_done.pk}/").json()
    assert (job["state"], job["error"]["code"], swapped.tape()) == ("waiting", "wrong_device", [])
    shown = api.get(f"printers/{swapped.code}/").json()
    assert shown["serial_number"] == swapped.old.simulator.serial_number
    assert shown["device"]["stranger"] == swapped.bench.simulator.serial_number


def test_a_replacement_is_journaled_and_starts_a_new_run_of_z_numbers(swapped, api):
    route, serial = f"printers/{swapped.code}/replacement/", swapped.bench.simulator.serial_number
    assert api.post(route, {"serial_number": "DT000000", "reason": "Burnt out"}).status_code == 422
    entry = api.post(route, {"serial_number": serial, "reason": "Burnt out"}).json()
    assert (entry["kind"], entry["run"], entry["details"]["by"]) == ("replacement", 2, "admin")
    assert api.post(route, {"serial_number": serial, "reason": "Again"}).status_code == 409

    swapped.work()
    job = f"jobs/{swapped.half_done.pk}/"
    assert (api.get(job).json()["error"]["code"], swapped.tape()) == ("printer_replaced", [])
    assert api.post(job + "ask-again/").status_code == 409
    old = api.post(job + "resolve/", {"finding": "printed", "reason": "On the old roll"}).json()["document"]
    assert (old["run"], old["serial_number"]) == (1, swapped.old.simulator.serial_number)

    closure = swapped.finish("z_report").document
    assert (closure.run, closure.number, closure.total) == (2, 1, Decimal("4.00"))


def test_a_job_that_is_deleted_as_it_expires_holds_up_no_other(counter, monkeypatch):
    till, cancel = counter(), review.cancel
    other, gone = till.submit("x_report"), till.submit("x_report")
    Job.objects.update(expires_at=other.created_at)

    def delete_first(job, error):
        Job.objects.filter(pk=gone.pk).delete()
        return cancel(job, error)

    monkeypatch.setattr(review, "cancel", delete_first)
    review.expire_overdue()
    assert list(Job.objects.values_list("pk", "state")) == [(other.pk, "cancelled")]
