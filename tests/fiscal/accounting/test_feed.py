import random
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from fiscal.accounting import feed
from fiscal.models import Document, FeedEntry
from tests.support.api import client_for
from tests.support.exports import journal

postgresql = pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one writer at a time")


class Follower:
    def __init__(self, api, **query):
        self.api, self.query, self.seen = api, query, []

    def catch_up(self):
        before, more = len(self.seen), True
        while more:
            response = self.api.get("feed/", self.query)
            assert response.status_code == 200, response.content
            page = response.json()
            self.seen += [document["id"] for document in page["results"]]
            self.query["after"], more = page["cursor"], page["more"]
        return self.seen[before:]


def in_thread(pool, work, *arguments):
    def closing():
        try:
            return work(*arguments)
        finally:
            connection.close()

    return pool.submit(closing)


def test_the_feed_has_whole_documents_and_then_only_what_is_new(api, counter):
    till, follower = counter(), Follower(api)
    assert follower.catch_up() == []
    first = till.sell().document_id
    assert api.get("feed/").json()["results"] == [api.get(f"documents/{first}/").json()]
    assert follower.catch_up() == [first]
    assert follower.catch_up() == []
    second = till.sell().document_id
    assert follower.catch_up() == [second]


def test_a_backlog_comes_in_pages_and_each_caller_gets_their_own_stores(api, counter, monkeypatch):
    monkeypatch.setattr(feed, "BATCH", 3)
    ours, other = counter().printer, counter().printer
    ids = [journal(ours if index % 7 == 6 else other).pk for index in range(22)]
    assert Follower(client_for("accountant", [ours.store]), page_size=2).catch_up() == ids[6::7]
    assert Follower(api, store=ours.store.code).catch_up() == ids[6::7]
    assert Follower(api, page_size=5).catch_up() == ids


def test_a_receipt_does_no_work_for_the_feed(counter):
    till = counter()
    with CaptureQueriesContext(connection) as queries:
        till.sell()
    assert not [query for query in queries if "fiscal_feed" in query["sql"]]
    feed.extend_feed()
    assert FeedEntry.objects.count() == 1


def test_a_cursor_that_this_feed_never_gave_is_refused(api, counter):
    counter().sell()
    position, mark = api.get("feed/").json()["cursor"].split("-")
    for cursor, status in ((f"{position}-{'0' * 12}", 422), (f"2-{mark}", 422), ("yesterday", 400)):
        response = api.get("feed/", {"after": cursor})
        assert (response.status_code, list(response.json()["fields"])) == (status, ["after"])


@postgresql
@pytest.mark.django_db(transaction=True)
def test_a_document_that_commits_after_a_later_one_is_not_skipped(api, counter):
    slow, quick, follower = counter().printer, counter().printer, Follower(api)
    written, may_commit = threading.Event(), threading.Event()

    def write_slowly():
        with transaction.atomic():
            document = journal(slow)
            written.set()
            assert may_commit.wait(60)
        return document.pk

    with ThreadPoolExecutor() as pool:
        earlier = in_thread(pool, write_slowly)
        try:
            assert written.wait(60)
            later = journal(quick).pk
            assert follower.catch_up() == [later]
        finally:
            may_commit.set()
    assert earlier.result() < later
    assert follower.catch_up() == [earlier.result()]


def test_what_commits_while_positions_are_given_out_waits_for_its_printers_earlier_ones(
    api, counter, monkeypatch
):
    late, other = counter().printer, counter().printer
    ids = [journal(printer).pk for printer in (late, other, late)]
    with monkeypatch.context() as patch:
        # As if both of `late` were committed just after the first look.
        patch.setattr(feed, "_first_unplaced", lambda: [ids[1]])
        feed.extend()
    assert Follower(api).catch_up() == [ids[1], ids[0], ids[2]]


@postgresql
@pytest.mark.django_db(transaction=True)
def test_concurrent_readers_each_get_every_document_once_from_concurrent_writers(counter, monkeypatch):
    monkeypatch.setattr(feed, "BATCH", 5)
    printers = [counter().printer for _ in range(3)]
    followers = [Follower(client_for("accountant"), page_size=size) for size in (7, 100)]

    def write(seed):
        chance = random.Random(seed)
        for _ in range(30):
            with suppress(InterruptedError), transaction.atomic():
                journal(printers[seed % 3])
                connection.cursor().execute("SELECT pg_sleep(%s)", [chance.random() ** 3 / 10])
                if chance.random() < 0.1:
                    raise InterruptedError

    def follow(follower):
        while not all(writer.done() for writer in writers):
            follower.catch_up()
        follower.catch_up()

    with ThreadPoolExecutor(6) as pool:
        writers = [in_thread(pool, write, seed) for seed in range(4)]
        for each in [in_thread(pool, follow, follower) for follower in followers] + writers:
            each.result()
    seen = followers[0].seen
    assert seen == followers[1].seen
    assert sorted(seen) == sorted(Document.objects.values_list("pk", flat=True))
    assert len(seen) > 90
    for printer in printers:
        own = list(printer.documents.order_by("sequence").values_list("pk", flat=True))
        assert [each for each in seen if each in own] == own
