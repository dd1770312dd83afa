"""Old jobs lose what only served recovery, and everything that people rely on still works."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.utils import timezone

from backoffice.admin.jobs.detail import timeline
from backoffice.admin.pages import address
from backoffice.celery import PERIODIC
from fiscal import tasks
from fiscal.closing.comparison import figures
from fiscal.errors import Rejected
from fiscal.jobs import trimming
from fiscal.journal.chain import first_break
from fiscal.models import Job, Membership, RowChange, Standing
from fiscal.node import tracking
from tests.fiscal.test_review import in_doubt
from tests.support.pages import words
from tests.support.people import logged_in, person

on_sqlite = pytest.mark.skipif(connection.vendor != "sqlite", reason="about SQLite, which a node runs on")


def trim_everything():
    return trimming.trim_batch(timezone.now() + timedelta(seconds=1))


def row(job):
    return Job.objects.values().get(pk=job.pk)


def test_a_receipt_is_trimmed_after_the_stated_days_and_not_before(shop, api, settings):
    till = shop()
    till.poll()
    job, _ = till.sell(), till.sell()
    whole, shown = row(job), api.get(f"jobs/{job.pk}/").json()
    till.later(days=29)
    tasks.trim_jobs()
    assert row(job) == whole
    till.later(days=2)
    settings.TRIM_DAYS = 0
    tasks.trim_jobs()
    assert row(job) == whole
    settings.TRIM_DAYS = 30
    tasks.trim_jobs()
    assert row(job) == whole | {
        "trace": [],
        "checkpoints": [],
        "request": {},
        "timeline": [],
        "trimmed": True,
    }
    assert api.get(f"jobs/{job.pk}/").json() == shown
    assert api.get(f"jobs/{job.pk}/trace/").json()["trimmed"] is True
    assert [step.state for step in timeline(Job.objects.get(pk=job.pk))] == ["queued", "running", "succeeded"]
    assert first_break(till.printer) is None
    assert tasks.trim_jobs.name in PERIODIC


def test_a_jobs_page_says_that_it_was_trimmed(counter):
    job, staff = counter().sell(), logged_in(person("admin"))
    assert "have been removed" not in words(staff.get(address(job)))
    trim_everything()
    assert "have been removed" in words(staff.get(address(job)))


def test_keys_and_refund_limits_outlast_trimming(counter):
    till = counter()
    sale = till.finish("receipt", till.sale("10.00"), key="order-1")

    def refund(amount):
        lines = [{"line": 1, "amount": Decimal(amount)}]
        return till.finish("refund", {"original": sale.document_id, "reason": "return", "lines": lines})

    assert refund("6.00").state == "succeeded"
    assert trim_everything() == 2
    assert till.finish("receipt", till.sale("10.00"), key="order-1").pk == sale.pk
    with pytest.raises(Rejected, match="another request"):
        till.submit("receipt", till.sale("11.00"), key="order-1")
    with pytest.raises(Rejected):
        refund("4.01")
    assert refund("4.00").state == "succeeded"
    assert len(till.tape("receipt")) == 1


@pytest.mark.parametrize("finding", ["printed", "not_printed"])
def test_a_review_keeps_its_evidence(counter, api, finding):
    job = in_doubt(counter())
    trim_everything()
    assert row(job)["trimmed"] is None
    decision = {"finding": finding, "reason": "I looked", "override": True}
    assert api.post(f"jobs/{job.pk}/resolve/", decision).status_code == 200
    whole = row(job)
    trim_everything()
    assert row(job) == whole | {"trimmed": False}
    assert trim_everything() == 0


def test_a_job_that_had_to_wait_keeps_its_timeline_and_a_failed_one_everything(counter):
    till = counter()
    failed = till.finish("cash", {"amount": Decimal("-500.00")})
    till.inject("vanish", seconds=3)
    waited = till.sell()
    assert (failed.state, waited.state) == ("failed", "succeeded")
    trim_everything()
    assert (row(waited)["timeline"], row(waited)["trace"]) == (waited.timeline, [])
    assert (row(failed)["trace"], row(failed)["trimmed"]) == (failed.trace, False)


def test_the_last_receipt_can_still_be_duplicated(shop):
    till = shop()
    till.poll()
    till.sell()
    trim_everything()
    assert till.finish("duplicate").state == "succeeded"


def test_sales_from_before_tillhouse_are_still_told_apart_at_the_first_close(shop):
    till = shop()
    first, second, _ = till.sell(), till.sell(), till.sell()
    trim_everything()
    assert (row(first)["checkpoints"], row(second)["checkpoints"]) == (first.checkpoints, [])
    assert [each.difference for each in figures(till.close().groups)] == [0]


def test_a_round_works_in_batches_until_nothing_is_due(shop, monkeypatch):
    till = shop()
    for _ in range(5):
        till.sell()
    monkeypatch.setattr(trimming, "BATCH", 2)
    assert trim_everything() == 2
    till.later(days=31)
    trimming.trim_old_jobs()
    assert Job.objects.filter(trimmed=True).count() == 5


@on_sqlite
def test_a_node_does_not_send_a_job_again_for_having_trimmed_it(counter):
    Membership.objects.create(url="https://office.example", standing=Standing.ACTIVE, enrolment=1)
    tracking.install()
    job = counter().sell()
    changes = list(RowChange.objects.order_by("pk").values_list())
    assert f"[{job.pk}]" in RowChange.objects.filter(model="fiscal.job").values_list("key", flat=True)
    assert trim_everything() == 1
    assert list(RowChange.objects.order_by("pk").values_list()) == changes


@on_sqlite
def test_trimming_frees_pages_for_new_rows(counter):
    def bytes_in_use():
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT (page_count - freelist_count) * page_size "
                "FROM pragma_page_count, pragma_freelist_count, pragma_page_size"
            )
            return cursor.fetchone()[0]

    job = counter().sell()
    empty = bytes_in_use()
    for number in range(trimming.BATCH - 1):
        job.pk, job.key, job.trace = None, str(number), ["x" * (1000 + 40 * number)]
        job.save()
    assert trim_everything() == trimming.BATCH
    assert (bytes_in_use() - empty) / trimming.BATCH < 1500
    connection.check_constraints()


@on_sqlite
def test_a_round_does_not_read_the_jobs_that_it_has_looked_at(db):
    assert "jobs_to_trim" in trimming.due(timezone.now()).explain()
