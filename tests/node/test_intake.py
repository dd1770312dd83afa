"""What head office makes of a node's messages, honest or not."""

import gzip
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.db.models.functions import Now
from django.utils import timezone

from fiscal.accounting import feed
from fiscal.alerts.nodes import node_troubles
from fiscal.closing.scheduler import close_due_days
from fiscal.db.ids import id_range
from fiscal.errors import Conflict, StoreUnreachable
from fiscal.health import heartbeat
from fiscal.health.polls import poll_due_printers
from fiscal.jobs.review import expire_overdue
from fiscal.jobs.submitting import TILLHOUSE, Actor
from fiscal.journal.chain import digest, first_break
from fiscal.models import (
    HEAD_OFFICE,
    Delivery,
    Device,
    Document,
    FeedEntry,
    Health,
    Heartbeat,
    Job,
    Restoration,
    Runner,
    SetAside,
    Store,
    Webhook,
)
from fiscal.node import enrolment, entries, handover, heads, polling, tables, troubles, wire
from fiscal.restoring.holding import after_restoring
from fiscal.worker.attempt import WrongSite
from tests.support.one_database import SESSION, Enrolled, sent, undone

JOBS, DOCUMENTS = "fiscal.job", "fiscal.document"


def put(batch, label, **values):
    for row in batch.tables[label].rows:
        for name, value in values.items():
            row[batch.tables[label].columns.index(name)] = value


def rehash(batch, previous=""):
    [entry] = entries.parse(sent(batch).tables)
    parts = [
        [tables.build(model, row) for row in entry.parts[name]]
        for name, model in tables.journal_parts().items()
    ]
    by_name = dict(zip(tables.journal_parts(), parts, strict=True))
    document = tables.build(Document, entry.row)
    put(
        batch,
        DOCUMENTS,
        hash=digest(previous, document, *(by_name[name] for name in ("lines", "vat", "payments"))),
    )
    return batch


def sale_of(own, line, price="10.00", number=1):
    """The batch that the node would send for a receipt."""
    pk = id_range(line.node.pk)[number]
    with undone():
        Store.objects.update(runner=Runner.HERE)
        own.restart()
        job = own.sell(price)
        found = tables.read_with_parts([job.document_id]) | {JOBS: tables.read(Job.objects.filter(pk=job.pk))}
        found["fiscal.device"] = tables.read(Device.objects.filter(pk=own.id))
    batch = wire.Batch(line.node.received, line.node.received + 1, tables=found)
    put(batch, JOBS, id=pk, document_id=pk)
    put(batch, DOCUMENTS, id=pk, job_id=pk)
    for part in tables.journal_parts().values():
        put(batch, part._meta.label_lower, document_id=pk)
    return rehash(batch, own.printer.device.journal_hash)


@pytest.fixture
def own(morning, counter):
    return counter()


@pytest.fixture
def line(own):
    return Enrolled(own.store).take_over()


def test_a_batch_is_stored_once_and_announced_once(own, line, counter):
    Webhook.objects.create(name="ERP", url="https://erp.example/", jobs=True)
    batch = sale_of(own, line)
    assert [line.post("push", batch).json() for _ in range(2)] == [{"received": 1}] * 2
    batch.after, batch.upto = 1, 2
    assert line.post("push", batch).json() == {"received": 2}
    assert Document.objects.get().total == Decimal("10.00") and first_break(own.printer) is None
    assert (Delivery.objects.count(), line.node.trouble) == (1, "")
    other = counter()
    closure = other.finish("z_report").document.closure
    assert max(closure.pk, closure.document_id, closure.document.job_id) < 2**40
    assert len(feed.read(FeedEntry.objects.all(), feed.START, 10).documents) == 2


def test_a_batch_that_skips_ahead_is_told_where_to_go_on(own, line):
    batch = sale_of(own, line)
    batch.after, batch.upto = 5, 6
    assert line.post("push", batch).json() == {"received": 0} and not Job.objects.exists()


def test_another_entry_in_the_same_place_is_set_aside(own, line):
    first, second = sale_of(own, line), sale_of(own, line, "99.00", 2)
    second.after, second.upto = 1, 2
    line.post("push", first)
    assert line.post("push", second).status_code == 200
    assert Document.objects.get().total == Decimal("10.00") and first_break(own.printer) is None
    assert (SetAside.objects.get().entry["total"], line.node.trouble) == ("99.00", "fork")
    connection.check_constraints()


@pytest.mark.parametrize(
    "wrong", ["total", "sequence", "id", "store_id", "printer_id", "job_id", "original_id"]
)
def test_an_entry_that_fails_a_check_stays_out_of_the_journal(own, line, counter, wrong):
    other = counter()
    foreign = other.sell()
    batch = sale_of(own, line)
    values = {
        "total": "1.00",
        "sequence": 2,
        "id": 999_999,
        "store_id": other.store.pk,
        "printer_id": other.id,
    }
    values |= {"job_id": foreign.pk, "original_id": foreign.document_id}
    put(batch, DOCUMENTS, **{wrong: values[wrong]})
    assert line.post("push", batch if wrong == "total" else rehash(batch)).status_code == 200
    assert list(Document.objects.all()) == [foreign.document] and SetAside.objects.count() == 1
    assert own.printer.device.journal_length == 0
    connection.check_constraints()


def test_a_node_cannot_change_another_stores_rows_or_a_final_job(own, line, counter):
    other = counter()
    foreign, batch = other.submit("x_report"), sale_of(own, line)
    line.post("push", batch)
    put(batch, JOBS, state="failed")
    put(batch, "fiscal.device", printer_id=other.id, hold="Held")
    put(batch, "fiscal.documentline", position=2)
    batch.after, batch.upto, batch.traces = 1, 2, {foreign.pk: ["x"]}
    batch.deleted = {"fiscal.health": wire.Rows(["printer_id"], [[other.id]])}
    assert line.post("push", batch).json() == {"received": 2}
    assert own.printer.jobs.get().state == "succeeded"
    put(batch, JOBS, id=foreign.pk)
    batch.after, batch.upto = 2, 3
    assert line.post("push", batch).json() == {"received": 3}
    assert Job.objects.values_list("state", "printer", "trace").get(pk=foreign.pk) == ("queued", other.id, [])
    assert other.printer.device.hold == "" and Health.objects.filter(pk=other.id).exists()
    assert first_break(own.printer) is None


@pytest.mark.parametrize("label", ["fiscal.printer", "backoffice.token", "backoffice.access", "fiscal.node"])
def test_a_node_cannot_write_configuration(line, label):
    batch = wire.Batch(0, 1, tables={label: wire.Rows(["id"], [[1]])})
    assert line.post("push", batch).json()["code"] == "not_allowed"


@pytest.mark.parametrize(
    "value", [{"total": "NaN"}, {"total": "1e30"}, {"sequence": "1"}, {"issued_at": "2026-03-02T08:00"}]
)
def test_a_value_of_the_wrong_kind_refuses_the_whole_batch(own, line, value):
    batch = sale_of(own, line)
    put(batch, DOCUMENTS, **value)
    assert line.post("push", batch).json()["code"] == "refused"
    assert (line.node.received, line.node.trouble, Job.objects.count()) == (0, "refused", 0)
    assert line.post("push", sale_of(own, line)).status_code == 200 and line.node.trouble == ""


def test_an_older_node_may_lack_a_column_and_a_newer_one_is_told_to_wait(own, line):
    newer = sale_of(own, line)
    newer.tables[JOBS].columns[-1] = "of_a_later_release"
    assert (line.post("push", newer).json()["code"], line.node.trouble) == ("too_new", "too_new")
    older = sale_of(own, line)
    place = older.tables[JOBS].columns.index("cancellations")
    for each in (older.tables[JOBS].columns, *older.tables[JOBS].rows):
        del each[place]
    assert (line.post("push", older).json(), line.node.trouble) == ({"received": 1}, "")


@pytest.mark.parametrize(("version", "code"), [("0", "too_old"), ("2", "too_new")])
def test_another_wire_version_is_named(line, version, code):
    response = line.post("push", wire.Batch(0, 1), **{"Tillhouse-Wire": version})
    assert (response.json()["code"], line.node.trouble) == (code, code)


def test_a_message_is_bounded_packed_or_not(line):
    large = b" " * 1_000_001
    assert line.post("hello", large).status_code == 413
    assert line.post("hello", gzip.compress(large), **{"Content-Encoding": "gzip"}).status_code == 413
    assert line.post("hello", b"{", **{"Content-Encoding": "gzip"}).json()["code"] == "invalid"
    assert line.post("hello", b"[" * 100_000).json()["code"] == "invalid"


def test_a_rewritten_journal_is_noticed_by_its_head(own, line):
    line.post("push", sale_of(own, line))
    true = heads.of_store(own.store)
    assert line.post("configuration", wire.Versions({}, true)).status_code == 200 and not line.node.trouble
    line.post("configuration", wire.Versions({}, {own.id: (1, "0" * 64)}))
    assert line.node.trouble == "rewritten"


def test_a_silent_worker_on_the_node_raises_an_alert_until_it_is_back(line):
    def alerts_after(trouble):
        poll = wire.Poll(1, "", "", 0, 0, trouble)
        polling.listen(line.node, SESSION, poll, lambda: False, seated=False)
        line.node.refresh_from_db()
        return [(kind, text) for kind, _, text in node_troubles([], timezone.now())]

    assert alerts_after("no_worker") == [("node_trouble", "Worker is silent")]
    assert alerts_after("") == []


def test_a_node_tells_a_silent_worker_from_one_that_is_starting(db):
    assert (troubles.worker_is_silent(5), troubles.worker_is_silent(200)) == (False, True)
    heartbeat.beat(HEAD_OFFICE, "worker")
    assert not troubles.worker_is_silent(200)
    Heartbeat.objects.update(last_seen=Now() - timedelta(minutes=3))
    assert troubles.worker_is_silent(200)


@pytest.mark.parametrize("value", [{"key": "a\0b"}, {"notes": None}, {"fence": None}])
def test_a_job_that_the_database_cannot_store_refuses_the_whole_batch(own, line, value):
    if "key" in value and connection.vendor == "sqlite":
        pytest.skip("SQLite stores any text")
    batch = sale_of(own, line)
    put(batch, JOBS, **value)
    assert line.post("push", batch).json()["code"] == "refused"
    assert (line.node.received, Job.objects.count(), Document.objects.count()) == (0, 0, 0)


def test_a_job_is_stored_as_it_was_sent(own, line):
    batch, text = sale_of(own, line), 'Хляб\t"\\N"\n\\.\r😀'
    put(batch, JOBS, submitter_name=text, notes={text: [1.5, None, 2**60]}, sealed_request={"pin": text})
    assert line.post("push", batch).status_code == 200
    assert tables.read(Job.objects.all()) == batch.tables[JOBS]


def test_a_folder_that_lacks_what_head_office_has_had_is_a_copy(own, line):
    line.post("push", sale_of(own, line))
    later = "b" * 32
    assert line.post("hello", wire.Hello([(SESSION, 0), (later, 0)], {})).json()["code"] == "copy"
    assert line.post("hello", wire.Hello([(SESSION, 0), (later, 1)], {})).json()["received"] == 1
    assert line.post("push", wire.Batch(1, 2)).json()["code"] == "greet_again"


def test_a_rolled_credential_ends_the_old_one_and_a_revoked_one_writes_nothing(own, line):
    new = enrolment.new_credential()
    assert line.post("roll", wire.Roll(enrolment.hash_of(new))).status_code == 200
    assert line.post("push", wire.Batch(0, 1)).status_code == 401
    line.credential, batch = new, sale_of(own, line)
    enrolment.revoke(own.store, TILLHOUSE)
    for route, message in {"push": batch, "configuration": wire.Versions({}), "handover": {}}.items():
        assert line.post(route, message).json()["code"] == "revoked"
    assert line.post("late", batch).status_code == 200
    assert (Document.objects.count(), SetAside.objects.count()) == (0, 1)


def test_head_office_leaves_a_copied_job_alone_until_the_store_is_taken_from_a_lost_node(shop):
    own = shop()
    own.schedule()
    line = Enrolled(own.store).take_over()
    batch = sale_of(own, line)
    batch.tables = {JOBS: batch.tables[JOBS]}
    put(
        batch,
        JOBS,
        state="queued",
        finished_at=None,
        document_id=None,
        checkpoints=[],
        expires_at=timezone.now(),
    )
    line.post("push", batch)
    own.at("03-02 22:05")
    for task in (close_due_days, poll_due_printers, expire_overdue, lambda: after_restoring(timezone.now())):
        task()
    own.restart()
    with pytest.raises(WrongSite):
        own.step()
    with pytest.raises(StoreUnreachable):
        own.submit("x_report")
    assert [job.state for job in Job.objects.all()] == ["queued"] and not Restoration.objects.exists()
    with pytest.raises(Conflict):
        enrolment.take_back(own.store, TILLHOUSE, lost=True)
    enrolment.revoke(own.store, TILLHOUSE)
    enrolment.take_back(own.store, TILLHOUSE, lost=True)
    assert Job.objects.get().state == "needs_review" and own.printer.device.hold


def test_a_hand_over_waits_for_jobs_and_a_job_that_slips_in_undoes_it(own):
    queued, line = own.submit("receipt", own.sale(), key="a"), Enrolled(own.store)
    stale = own.printer
    assert line.stop_store().waiting_for == [queued.pk]
    with pytest.raises(StoreUnreachable):
        own.submit("x_report", by=Actor("token:1", "Till"))
    assert own.submit("receipt", own.sale(), key="a", by=Actor("token:1", "Till")) == queued
    own.work()
    attempt = line.stop_store().attempt
    Job.objects.create(printer=stale, store=own.store, kind="x_report")
    with pytest.raises(Conflict):
        handover.confirm(line.node, attempt)
    assert own.finish("x_report").state == "succeeded"
