"""The broker and the database go away and come back, and requests come all at once."""

import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from tests.support.installation import Installation, eventually
from tests.support.midway import MOMENTS, Midway, assert_printed, every_family, receipt

LAST_EXPIRY = "SELECT max(expires_at) FROM fiscal_lease"

# The first test also pays for starting the processes, which takes minutes on a loaded machine.
pytestmark = pytest.mark.timeout(600)


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("outages"), TILLHOUSE_LEASE_SECONDS="5") as installation:
        installation.broker = installation.own_broker()
        installation.up(command="web")
        installation.worker = installation.start("worker")
        yield installation


def at_once(calls):
    barrier = threading.Barrier(len(calls))

    def run(call):
        barrier.wait()
        return call()

    with ThreadPoolExecutor(len(calls)) as tills:
        return list(tills.map(run, calls))


def queues(broker):
    return [key for key in broker.client.scan_iter() if broker.client.type(key) == b"list"]


def take_messages(office, printers):
    """Sells on each printer while the worker is frozen, and returns what then lies in the broker."""
    with office.database() as database:
        if not office.environment["DATABASE_URL"]:
            database.execute("BEGIN IMMEDIATE")
        office.worker.freeze()
    for printer in printers:
        office.post(f"printers/{printer.code}/receipts/", receipt(printer))
    return {queue: office.broker.client.lrange(queue, 0, -1) for queue in queues(office.broker)}


def assert_messages_flow(office):
    """Jobs would also finish without them, through the sweep."""
    printer, broker = every_family(office)[0], office.broker

    def sent():
        stats = broker.client.info("commandstats")
        return sum(stats.get(f"cmdstat_{command}", {"calls": 0})["calls"] for command in ("lpush", "publish"))

    def flowing():
        """One message says that there is work, and another that it has ended."""
        before = sent()
        office.finish(printer, "receipts", printer.sale())
        return sent() >= before + 2

    eventually(flowing, 90, "messages to be sent")
    eventually(lambda: not queues(broker), 90, "the worker to take its messages")


def test_a_message_that_comes_again_prints_nothing(office):
    printers = every_family(office)
    messages = take_messages(office, printers)
    office.worker.popen.send_signal(signal.SIGCONT)
    assert messages

    def deliver_again():
        for queue, waiting in messages.items():
            office.broker.client.lpush(queue, *waiting)
        eventually(lambda: not queues(office.broker), what="the worker to take its messages")

    deliver_again()
    assert_printed(office, printers, "30.00")
    deliver_again()
    for printer in printers:
        office.finish(printer, "receipts", printer.sale("1.00"))
    assert_printed(office, printers, "30.00", "1.00")


def test_a_flushed_broker_loses_no_job(office):
    printers = every_family(office)
    messages = take_messages(office, printers)
    office.broker.client.flushall()
    office.worker.popen.send_signal(signal.SIGCONT)
    assert messages
    assert_printed(office, printers, "30.00")
    assert_messages_flow(office)


@contextmanager
def dead(broker):
    broker.kill()
    yield
    broker.start()


@contextmanager
def frozen(broker):
    broker.popen.send_signal(signal.SIGSTOP)
    yield
    broker.popen.send_signal(signal.SIGCONT)


@pytest.mark.parametrize("outage", [dead, frozen])
def test_jobs_are_accepted_and_printed_while_the_broker_is_away(office, outage):
    midway = Midway(office, "paying")
    with outage(office.broker):
        midway.sell_again()
        midway.go_on()
        assert_printed(office, midway.printers, "30.00", "30.00")
        # These find their posts idle.
        for printer in midway.printers:
            office.post(f"printers/{printer.code}/receipts/", printer.sale("1.00"))
        assert_printed(office, midway.printers, "30.00", "30.00", "1.00")
    assert_messages_flow(office)


def test_a_database_that_is_locked_past_the_lease_delays_receipts_and_no_more(office):
    midway = Midway(office, *MOMENTS)
    midway.sell_again()
    with office.database() as database:
        postgresql = bool(office.environment["DATABASE_URL"])
        database.execute("BEGIN" if postgresql else "BEGIN IMMEDIATE")
        if postgresql:
            database.execute("LOCK fiscal_job, fiscal_lease IN EXCLUSIVE MODE")
        expiry = office.query(LAST_EXPIRY)
        midway.go_on()
        now = "clock_timestamp()" if postgresql else "datetime()"
        eventually(lambda: office.query(f"SELECT {now}") > expiry, what="the leases to run out")
        # Nobody may pay without a checkpoint.
        assert not [each.code for each in midway.at["selling"] if each.tape("receipt")]
    assert_printed(office, midway.printers, "30.00", "30.00")


@pytest.mark.skipif(not os.environ.get("TEST_DATABASE_URL"), reason="needs PostgreSQL: set TEST_DATABASE_URL")
def test_leases_are_renewed_while_jobs_have_taken_every_pooled_connection(office):
    midway = Midway(office, "selling", "closed")
    blocked = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'relation'"
    with office.database() as database:
        database.execute("BEGIN")
        database.execute("LOCK fiscal_job IN EXCLUSIVE MODE")
        midway.go_on()
        eventually(lambda: len(office.query(blocked)) >= 7, what="the pool to run dry")
        expiry = office.query(LAST_EXPIRY)
        eventually(lambda: office.query(LAST_EXPIRY) > expiry, what="a renewal")
    assert_printed(office, midway.printers, "30.00")


def test_one_key_sent_many_times_at_once_is_one_job(office):
    printers = every_family(office)

    def sell(printer):
        return lambda: office.post(f"printers/{printer.code}/receipts/", receipt(printer), "one key")

    jobs = at_once([sell(printer) for printer in printers for _ in range(8)])
    assert len({job["id"] for job in jobs}) == len(printers)
    assert_printed(office, printers, "30.00")


def test_of_several_refunds_of_one_receipt_at_once_one_is_paid(office):
    printers = every_family(office)
    sold = {each.code: office.finish(each, "receipts", each.sale())["document"]["id"] for each in printers}
    for printer in printers:
        # The drawer could pay them all.
        office.finish(printer, "cash", {"amount": "100.00"})

    def refund(code, key):
        body = {"original": sold[code], "reason": "return"}
        return lambda: (code, key, *office.request("POST", f"printers/{code}/refunds/?wait=90", body, key))

    answers = at_once([refund(code, key) for code in sold for key in "aabbcc"])
    for printer in printers:
        own = [answer[1:] for answer in answers if answer[0] == printer.code]
        paid = [(key, job["id"], job["state"]) for key, status, job in own if status == 200]
        assert paid == [(*paid[0][:2], "succeeded")] * 2, own
        assert [body["code"] for _, status, body in own if status != 200] == ["nothing_left"] * 4
        assert [each["total"] for each in printer.tape() if each["total"].startswith("-")] == ["-10.00"]


def test_the_worker_stops_on_sigterm_while_the_broker_is_down(office):
    midway = Midway(office, "selling")
    office.broker.kill()
    office.worker.popen.terminate()
    office.worker.expect("Warm shutdown")
    midway.go_on()
    assert office.worker.popen.wait(60) == 0
    assert_printed(office, midway.printers, "30.00")
    assert "intact" in office.run("journal", "verify").stdout
