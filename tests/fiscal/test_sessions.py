"""What Tillhouse makes of its connections to PostgreSQL and the broker, whatever their servers do."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import psycopg
import pytest
import redis
from django.db import connection, connections, transaction
from django.utils import timezone

from fiscal.db import reading, statements
from fiscal.jobs import channels, waking
from fiscal.jobs.breaker import Breaker
from fiscal.models import Job
from tests.support.installation import eventually
from tests.support.proxy import Proxy

needs_postgresql = pytest.mark.skipif(
    connection.vendor != "postgresql", reason="needs PostgreSQL: set TEST_DATABASE_URL"
)


def ask(statement, through=connection):
    try:
        with through.cursor() as cursor:
            cursor.execute(statement)
            return cursor.fetchone()
    finally:
        through.close()


@needs_postgresql
@pytest.mark.parametrize(
    ("options", "commits", "idling"),
    [
        ("-c synchronous_commit=off", "on", "20s"),
        ("-c synchronous_commit=local -c idle_in_transaction_session_timeout=0", "on", "20s"),
        (
            "-c synchronous_commit=remote_apply -c idle_in_transaction_session_timeout=9s",
            "remote_apply",
            "9s",
        ),
        ("-c statement_timeout=1h", "on", "20s"),
    ],
)
def test_options_in_the_url_drop_no_guard(db, options, commits, idling):
    own = type(connections["default"])(connection.settings_dict | {"OPTIONS": {"options": options}})
    both = "current_setting('synchronous_commit'), current_setting('idle_in_transaction_session_timeout')"
    assert ask(f"SELECT {both}", own) == (commits, idling)


@needs_postgresql
def test_the_first_statement_after_the_server_ended_every_session_succeeds(transactional_db):
    connection.close()
    size = connection.settings_dict["OPTIONS"]["pool"]["max_size"]
    together = threading.Barrier(size)

    def fill_the_pool(_):
        connection.ensure_connection()
        together.wait(60)
        return ask("SELECT pg_backend_pid()")[0]

    with ThreadPoolExecutor(size) as threads:
        sessions = list(threads.map(fill_the_pool, range(size)))
    with psycopg.connect(**connection.get_connection_params()) as admin:
        admin.execute("SELECT pg_terminate_backend(each, 60000) FROM unnest(%s) each", [sessions])
    session, idling = ask("SELECT pg_backend_pid(), current_setting('idle_in_transaction_session_timeout')")
    assert (session in sessions, idling) == (False, "20s")


def test_the_listener_gives_up_a_subscription_that_was_dropped_in_silence(installation, monkeypatch):
    monkeypatch.setattr(channels, "_PING_SECONDS", 0.5)
    broker, hearing, stop = installation.own_broker(), [], threading.Event()
    with Proxy(broker.url) as line:
        monkeypatch.setattr(channels, "client", lambda: redis.Redis.from_url(line.url))
        arguments = ["ended", hearing.append, hearing.append, stop]
        threading.Thread(target=channels.listen, args=arguments, daemon=True).start()
        eventually(lambda: hearing)
        line.forget()
        eventually(lambda: len(hearing) >= 3)
        for message in ("not an id", "17"):
            broker.client.publish("ended", message)
        eventually(lambda: 17 in hearing)
        stop.set()
    assert hearing[:4] == [True, False, True, 17]


def test_work_goes_to_its_owner_directly_and_by_celery_if_that_does_not_listen(
    counter, installation, monkeypatch, django_capture_on_commit_callbacks
):
    broker, printer, tasks = installation.own_broker(), counter().printer, []
    monkeypatch.setattr(waking, "client", lambda: broker.client)
    monkeypatch.setattr(waking, "broker", Breaker())
    monkeypatch.setattr(waking, "_send_task", lambda *task: tasks.append(task))
    printer.lease.owner, printer.lease.expires_at = "one", timezone.now() + timedelta(minutes=1)
    with broker.client.pubsub() as owner:
        for listening in (False, True):
            if listening:
                owner.subscribe(waking.owner_channel("one"))
                assert owner.get_message(timeout=60)["type"] == "subscribe"
            with django_capture_on_commit_callbacks(execute=True):
                waking.wake(printer)
        assert int(owner.get_message(timeout=60)["data"]) == printer.pk
    assert tasks == [(printer.pk, "worker.one", False)]


@needs_postgresql
def test_a_hand_written_statement_is_prepared_and_the_orms_are_not(db):
    for number in range(5):
        assert reading.rows("SELECT %s::int + 41017", number) == [(number + 41017,)]
        assert not Job.objects.filter(pk=41017).exists()
    found = reading.rows("SELECT statement FROM pg_prepared_statements WHERE statement LIKE %s", "%41017%")
    assert found == [("SELECT $1::int + 41017",)]


@needs_postgresql
def test_an_update_that_is_not_durable_leaves_every_other_commit_durable(transactional_db, counter):
    job, shown = counter().submit("x_report"), "SELECT current_setting('synchronous_commit')"
    assert statements.update(Job, {"pk": job.pk}, {"fence": 7}, durable=False) == 1
    assert reading.rows(shown) == [("on",)]
    with transaction.atomic():
        assert statements.update(Job, {"pk": job.pk, "fence": 7}, {"fence": 8}, durable=False) == 1
        assert reading.rows(shown) == [("on",)]
