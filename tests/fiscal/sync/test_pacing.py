from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from fiscal.models import HEAD_OFFICE
from fiscal.sync import pacing, slices
from fiscal.worker.attempt import attempt
from tests.support.syncing import held, stock, sync


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=100.0, monotonic=lambda: clock.now)
    clock.sleep = lambda seconds: setattr(clock, "now", clock.now + max(seconds, 1e-9))
    monkeypatch.setattr(pacing, "time", clock)
    return clock


def elsewhere(pacer, work, still_wanted=lambda: True):
    with ThreadPoolExecutor(1) as other:
        return other.submit(pacer.wait, work, still_wanted).result()


def test_one_sync_alone_never_waits(clock):
    pacer = pacing.Pacer()
    assert all(pacer.wait(1, lambda: True) for _ in range(5))
    assert clock.now == 100


def test_several_syncs_get_their_share_of_the_time_and_a_turn_given_up_is_free_again(clock):
    pacer = pacing.Pacer()
    assert elsewhere(pacer, pacing.SHARE)
    assert not elsewhere(pacer, 50, lambda: False)
    assert clock.now == 100
    assert elsewhere(pacer, pacing.SHARE)
    assert pacer.wait(0, lambda: True)
    assert clock.now == pytest.approx(102)


def test_a_sync_that_waits_for_its_turn_gives_way_to_a_receipt_and_finishes_later(
    counter, clock, monkeypatch
):
    monkeypatch.setattr(slices, "PACER", pacer := pacing.Pacer())
    stock(till := counter("datecs"), 3)
    job = till.submit("sync")
    elsewhere(pacer, 10)
    attempt(job.pk, till.line, HEAD_OFFICE, wanted=lambda: clock.now > 101)
    job.refresh_from_db()
    assert (job.state, job.result["done"], clock.now < 101.1) == ("queued", 0, True)
    sync(till)
    assert len(held(till)) == 3
