"""SQLite and the embedded broker: a catalogue goes to many printers at once, while tills sell on them."""

import re
import statistics
import time
from itertools import cycle, islice

import requests

from benchmarks.figures import Figure
from benchmarks.fleet import PACED, Fleet, Member, new_installation
from devices.registry import get_driver
from tests.support.families import COUNTRIES

WITH_PLUS = ("datecs", "datecs-x", "eltrade", "fp600", "tremol")
LINES, PAUSE, LONGEST = 10, 0.5, 1800
_SYNCS = "FROM fiscal_job j WHERE kind = 'sync' AND finished_at IS NULL"
_SYNCING = (
    f"SELECT code FROM fiscal_printer WHERE id IN (SELECT printer_id {_SYNCS} AND started_at IS NOT NULL)"
)
_WORK_LEFT = (
    "SELECT 1 FROM fiscal_synccue UNION SELECT 1 FROM fiscal_syncstate WHERE cued > looked "
    f"UNION SELECT 1 {_SYNCS}"
)


def add_printers(fleet, count):
    """As many of each family that has an article table, with a store for each family."""
    installation, share, members = fleet.installation, count // len(WITH_PLUS), []
    options = ("--tcp", 0, "--count", share, *PACED)
    started = {
        driver: installation.start("simulate", driver, "--state", installation.folder / driver, *options)
        for driver in WITH_PLUS
    }
    for driver, process in started.items():
        process.expect(rf"(listening on \S+\n){{{share}}}", 300)
        for index, url in enumerate(re.findall(r"listening on (\S+)", process.output)):
            members.append(Member(f"{driver}-{index}", driver, installation.folder / driver / str(index + 1)))
            fleet.register(members[-1].code, driver, url, driver, new_store=index == 0)
    return sorted(members, key=lambda member: int(member.folder.name))


def sell(fleet, member):
    """Seconds from the POST to the final answer."""
    began = time.perf_counter()
    fleet.finish(member, "receipts", member.sale(LINES))
    return time.perf_counter() - began


def import_catalogue(installation, country, rows):
    rates = COUNTRIES[country].rates
    lines = [f"{n};Item {n};{n % 90 + 1},50;{rates[n % 2]}" for n in range(1, rows + 1)]
    with requests.Session() as session:
        session.trust_env = False
        session.post(
            f"{installation.address}/api/v1/plus/import/",
            {"country": country},
            files={"file": ("plus.csv", "\n".join(["number;name;price;vat", *lines]))},
            headers={"Authorization": f"Bearer {installation.token}"},
        ).raise_for_status()


def sell_until_synced(fleet, members):
    """One receipt at a time, to each printer in turn that is being synced."""
    installation, times, deadline = fleet.installation, [], time.monotonic() + LONGEST
    turns = cycle(members)
    while installation.query(_WORK_LEFT) and time.monotonic() < deadline:
        syncing = {code for (code,) in installation.query(_SYNCING)}
        if member := next((each for each in islice(turns, len(members)) if each.code in syncing), None):
            times.append(sell(fleet, member))
        time.sleep(PAUSE)
    return times


def fully_synced(installation, rows):
    """Printers that have taken every PLU, and refused nothing."""
    [(count,)] = installation.query(
        "SELECT count(*) FROM fiscal_printer p "
        f"WHERE (SELECT count(*) FROM fiscal_programmedplu WHERE printer_id = p.id) = {rows} "
        "AND NOT EXISTS (SELECT 1 FROM fiscal_syncproblem WHERE printer_id = p.id)"
    )
    return count


def measure(count, rows):
    with new_installation(database_url="", redis_url="") as installation:
        fleet = Fleet(installation)
        members = add_printers(fleet, count)
        fleet.settle()
        # A link's first receipt takes more commands.
        for member in members:
            fleet.submit(member, "receipts", member.sale(LINES))
        fleet.drain()
        before = [sell(fleet, member) for member in members]
        began = time.monotonic()
        for country in sorted({get_driver(member.driver).country for member in members}):
            import_catalogue(installation, country, rows)
        during = sell_until_synced(fleet, members)
        seconds = time.monotonic() - began
        synced, log = fully_synced(installation, rows), fleet.process.output
    method = f"{rows:,} PLUs each, in {seconds:.0f} s"
    yield Figure(f"Printers, of {count}, that are fully synced", synced, at_least=count, method=method)
    yield Figure('Lines of the log with "database is locked"', log.count("database is locked"), 0)
    yield Figure("Leases that ran out", log.count("The lease has run out"), 0)
    usual, median = statistics.median(before), statistics.median(during)
    method = f"{len(during)} and {len(before)} receipts; medians {median:.3f} s and {usual:.3f} s"
    yield Figure("A 10-line receipt during the sync, over one before it", median / usual, 2, method=method)
    yield Figure("The same: the slowest", max(during) / usual, method=f"{max(during):.3f} s")


def run(quick):
    yield from measure(*((5, 100) if quick else (40, 3000)))
