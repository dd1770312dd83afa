"""Writers of one SQLite file take turns."""

import fcntl
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from django.db import connection

from fiscal.db import turns

GREEDY = """
import sqlite3, sys, time
from fiscal.db import turns
cursor = sqlite3.connect(sys.argv[1], timeout=60, isolation_level=None, factory=turns.Connection).cursor()
while True:
    cursor.execute("BEGIN IMMEDIATE")
    cursor.execute("INSERT INTO log VALUES ('greedy')")
    print(flush=True)
    time.sleep(0.05)
    cursor.execute("COMMIT")
"""


def connect(path, timeout=60):
    options = {"isolation_level": None, "check_same_thread": False, "factory": turns.Connection}
    return sqlite3.connect(path, timeout=timeout, **options)


@pytest.fixture
def path(tmp_path):
    with closing(sqlite3.connect(tmp_path / "db")) as made:
        made.executescript("PRAGMA journal_mode=WAL; CREATE TABLE log (who TEXT UNIQUE ON CONFLICT IGNORE)")
    return str(tmp_path / "db")


def write(path, who, background=False, timeout=60):
    turns.in_background.set(background)
    turns.awaited.set(lambda: who.endswith("awaited"))
    with closing(connect(path, timeout)) as database:
        database.cursor().execute("INSERT INTO log VALUES (?)", [who])


def written(path):
    with closing(connect(path)) as database:
        return [who for (who,) in database.cursor().execute("SELECT who FROM log ORDER BY rowid")]


@pytest.mark.parametrize(
    ("third", "rest"), [("sync 3", ["sync 2", "sync 3"]), ("sync awaited", ["sync awaited", "sync 2"])]
)
def test_threads_write_in_order_and_a_receipt_passes_all_but_one_sync(path, third, rest):
    with ThreadPoolExecutor(5) as pool, closing(connect(path)) as holder:
        holder.cursor().execute("BEGIN IMMEDIATE")
        queues = holder._writers._all, holder._writers._background
        for count, who in enumerate(["sync 1", "sync 2", third, "receipt 1", "receipt 2"], 1):
            waiting = pool.submit(write, path, who, who.startswith("sync"))
            while sum(len(queue._waiting) for queue in queues) < count and not waiting.done():
                time.sleep(0.001)
        assert written(path) == []
        holder.commit()
    assert written(path) == ["sync 1", "receipt 1", "receipt 2", *rest]


def test_a_sync_that_gives_up_keeps_no_other_waiting(path):
    with ThreadPoolExecutor(1) as pool, closing(connect(path)) as holder:
        pool.submit(turns.in_background.set, True)
        pool.submit(holder.cursor().execute, "BEGIN IMMEDIATE").result()
        with pytest.raises(sqlite3.OperationalError, match="database is locked"):
            pool.submit(write, path, "early", True, 0.05).result()
        holder.commit()
        pool.submit(write, path, "after", True).result()
    assert written(path) == ["after"]


def test_a_process_that_never_pauses_locks_nobody_out_and_frees_its_turn_when_killed(path):
    with subprocess.Popen([sys.executable, "-c", GREEDY, path], stdout=subprocess.PIPE) as greedy:
        try:
            for number in range(10):
                assert greedy.stdout.readline()
                write(path, f"ours {number}", timeout=20)
        finally:
            greedy.kill()
    write(path, "last")
    assert len(set(written(path)) - {"greedy"}) == 11


@pytest.mark.parametrize("end", ["commit", "rollback", "close"])
def test_a_turn_lasts_as_long_as_its_transaction(path, end):
    with closing(connect(path)) as holder:
        holder.cursor().execute("BEGIN IMMEDIATE")
        with pytest.raises(sqlite3.OperationalError, match="database is locked"):
            write(path, "early", timeout=0.05)
        getattr(holder, end)()
        write(path, "after", timeout=0.05)
    assert written(path) == ["after"]


def test_a_process_that_froze_with_the_lock_files_stops_nobody(path):
    with Path(f"{path}-gate").open("w") as gate, Path(f"{path}-turn").open("w") as turn:
        fcntl.flock(gate, fcntl.LOCK_EX)
        fcntl.flock(turn, fcntl.LOCK_EX)
        write(path, "first")
        write(path, "second")
    assert written(path) == ["first", "second"]


def test_a_write_that_fails_ends_its_turn(path):
    with closing(connect(path)) as database:
        with pytest.raises(sqlite3.OperationalError, match="no such table"):
            database.cursor().execute("DELETE FROM nothing_here")
        write(path, "after", timeout=0.05)
    assert written(path) == ["after"]


@pytest.mark.skipif(connection.vendor != "sqlite", reason="about SQLite")
def test_the_products_connections_take_turns(db):
    connection.ensure_connection()
    assert isinstance(connection.connection, turns.Connection)
