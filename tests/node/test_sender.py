"""A node's backlog goes up whole and in order, whatever the size of its batches and the line's faults."""

import pytest
from django.db import connection

from backoffice.node.client import LineDown
from backoffice.node.sender import Sender
from fiscal.models import Job, RowChange
from fiscal.node import batches, tracking, wire
from tests.support.one_database import become_node, sent

pytestmark = pytest.mark.skipif(connection.vendor != "sqlite", reason="a node runs on SQLite")
JOBS = 120


class Office:
    """Notes the batches that follow its position, as head office does."""

    def __init__(self):
        self.received, self.batches, self.loses_replies = 0, [], False

    def post(self, route, batch, reply):
        if batch.after == self.received:
            self.received = batch.upto
            self.batches.append(sent(batch))
        if self.loses_replies:
            raise LineDown
        return wire.Received(self.received)

    def jobs(self):
        tables = [batch.tables["fiscal.job"] for batch in self.batches if "fiscal.job" in batch.tables]
        return [[row[rows.columns.index("id")] for row in rows.rows] for rows in tables]

    def has_everything(self):
        traced = {pk for batch in self.batches for pk in batch.traces}
        *earlier, last = self.batches
        return (
            {pk for each in self.jobs() for pk in each}
            == traced
            == set(Job.objects.values_list("pk", flat=True))
            and (last.upto, last.backlog) == (tracking.position(), 0)
            and all(batch.backlog for batch in earlier)
        )


@pytest.fixture
def office(counter, monkeypatch):
    printer = counter().printer
    become_node()
    for _ in range(JOBS):
        Job.objects.create(printer=printer, store=printer.store, kind="x_report", trace=["frame"])
    for name, value in {"CHANGES": 2, "_STEP": 1, "_MOST_CHANGES": 8, "_QUICK": 600, "_SLOW": 600}.items():
        monkeypatch.setattr(batches, name, value)
    return Office()


def send_all(sender):
    while sender.received < tracking.position():
        sender.send(1)


def test_batches_grow_up_to_their_limit_and_say_what_is_left(office):
    send_all(Sender(office, []))
    assert [len(each) for each in office.jobs()[:10]] == [2, 2, 3, 4, 5, 6, 7, 8, 8, 8]
    assert [batch.backlog for batch in office.batches[:10]] == [JOBS] * 10
    assert office.has_everything()


def test_batches_stay_small_on_a_slow_line(office, monkeypatch):
    monkeypatch.setattr(batches, "_QUICK", 0)
    send_all(Sender(office, []))
    assert max(map(len, office.jobs())) == 2 and office.has_everything()


def test_a_batch_that_would_be_too_large_is_cut_down(office, monkeypatch):
    monkeypatch.setattr(batches, "_BYTES", 3000)
    Job.objects.update(notes={"text": "x" * 1200})
    send_all(Sender(office, []))
    assert max(map(len, office.jobs())) == 1 and office.has_everything()


def test_a_lost_reply_and_a_restored_head_office_skip_nothing(office):
    sender = Sender(office, [])
    sender.send(5)
    office.loses_replies = True
    with pytest.raises(LineDown):
        sender.send(1)
    office.loses_replies = False
    sender.send(3)
    assert [len(each) for each in office.jobs()[-3:]] == [6, 3, 3]
    del office.batches[2:]
    office.received = office.batches[-1].upto
    send_all(sender)
    assert office.has_everything()


def test_a_long_backlog_is_not_counted_for_each_batch(office, django_assert_max_num_queries):
    reader = batches.Reader()
    first = reader.read(0)
    with django_assert_max_num_queries(20) as made:
        second = reader.read(first.upto, first.backlog)
    assert not [query for query in made.captured_queries if "COUNT" in query["sql"]]
    assert second.backlog == RowChange.objects.filter(pk__gt=second.upto).count()
