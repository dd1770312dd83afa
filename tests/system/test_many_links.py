import os
import signal
from pathlib import Path

import psycopg
import pytest

from devices.registry import get_simulator
from devices.simulators.server import SimulatorServer
from devices.simulators.storage import read_tape
from tests.support.installation import eventually

PRINTERS, CONNECTIONS = 200, 3
_FOUND_THE_CHAIN = """
import os
from fiscal.jobs.submitting import submit
from fiscal.models import Printer, Store
store = Store.objects.create(code="s", name="s", country="BG", time_zone="Europe/Sofia", currency="EUR")
for number, url in enumerate(os.environ["LINKS"].split()):
    printer = Printer.objects.create(code=f"p{number}", store=store, driver="datecs", url=url, site="big")
    submit(printer, "receipt", {"lines": [{"name": "Bread", "unit_price": "1.00", "vat": "20"}]}, key=url)
"""


def _connected_to(ports):
    rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()[1:]]
    return {int(row[2].partition(":")[2], 16) for row in rows if row[3] == "01"} & ports


@pytest.mark.skipif(
    not (os.environ.get("TEST_DATABASE_URL") and Path("/proc/net/tcp").exists()),
    reason="it needs PostgreSQL and Linux",
)
def test_one_worker_holds_hundreds_of_links_on_three_database_connections(installation, tmp_path):
    server = installation.enter_context(SimulatorServer())
    folders = [tmp_path / "printers" / str(number) for number in range(PRINTERS)]
    urls = [server.add(get_simulator("datecs"), folder, tcp=0) for folder in folders]
    installation.run("migrate")
    installation.run("shell", "-c", _FOUND_THE_CHAIN, LINKS=" ".join(urls))
    worker = installation.start(
        *("worker", "--site", "big"),
        TILLHOUSE_DATABASE_CONNECTIONS=str(CONNECTIONS),
        TILLHOUSE_LINK_IDLE_SECONDS="600",
        PGAPPNAME="big",
    )
    seen = set()
    with psycopg.connect(installation.environment["DATABASE_URL"], autocommit=True) as watcher:

        def all_printed():
            theirs = "datname = current_database() AND application_name = 'big'"
            seen.add(watcher.execute(f"SELECT count(*) FROM pg_stat_activity WHERE {theirs}").fetchone()[0])
            done = watcher.execute(
                "SELECT count(*) FROM fiscal_job WHERE kind = 'receipt' AND state = 'succeeded'"
            )
            return done.fetchone()[0] == PRINTERS

        eventually(all_printed, 200)
    assert 0 < max(seen) <= CONNECTIONS
    assert len(_connected_to({int(url.rpartition(":")[2]) for url in urls})) == PRINTERS
    for folder in folders:
        assert [entry["total"] for entry in read_tape(folder) if entry["kind"] == "receipt"] == ["1.00"]
    assert worker.stop(signal.SIGTERM) == 0
