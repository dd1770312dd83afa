"""One 10-line receipt after another, on paced printers of all seven families."""

import socket
import statistics
import time
from contextlib import ExitStack
from datetime import datetime
from itertools import pairwise

from benchmarks.figures import Figure
from benchmarks.fleet import PACED, Fleet, new_installation, wait_for_none
from tests.support.families import FAMILIES

LINES, PAYMENTS, DEAD = 10, 1, 50
STAGES = (
    "checking",
    "storing and waking",
    "claiming",
    "between frames",
    "journaling",
    "committing and answering",
)


def measure(fleet, members, rounds):
    """For each receipt: its seconds, those that the link was busy, its commands, and its stages."""
    timed, rows = [], []
    for member in members * rounds:
        posted, began = time.time(), time.perf_counter()
        job = fleet.finish(member, "receipts", member.sale(LINES))
        timed.append((job, posted, time.perf_counter() - began))
    for job, posted, seconds in timed:
        trace = fleet.installation.get(f"jobs/{job['id']}/trace/")["trace"]
        busy, commands = on_the_wire(trace)
        created, started, finished = (
            datetime.fromisoformat(job[name]).timestamp()
            for name in ("created_at", "started_at", "finished_at")
        )
        moments = [posted, created, started, trace[0]["at"], trace[-1]["at"], finished, posted + seconds]
        stages = dict(zip(STAGES, (end - start for start, end in pairwise(moments)), strict=True))
        stages["between frames"] -= busy
        rows.append((seconds, busy, commands, stages))
    return rows


def on_the_wire(trace):
    """Busy is from each request to its reply. The gaps, with our checkpoints in them, count against us."""
    busy, commands, sent = 0.0, 0, None
    for entry in trace:
        if entry["direction"] == "sent":
            sent, commands = sent or entry["at"], commands + 1
        elif entry["direction"] == "received" and sent:
            busy, sent = busy + entry["at"] - sent, None
    return busy, commands


def add_dead_printers(fleet, sale, stack):
    """Half refuse the connection, and half take it and never answer. Each has a receipt waiting."""
    for index in range(DEAD):
        port = stack.enter_context(socket.socket())
        port.bind(("127.0.0.1", 0))
        if index % 2:
            port.listen(1000)
        url = f"socket://127.0.0.1:{port.getsockname()[1]}"
        fleet.register(f"dead-{index}", "datecs", url, "dead", new_store=index == 0)
        fleet.client.post(f"printers/dead-{index}/receipts/", sale)
    wait_for_none(fleet.installation, "fiscal_job WHERE lane = 0 AND state IN ('queued', 'running')")


def of_a_family(driver, rows):
    ratios = [seconds / busy for seconds, busy, *_ in rows]
    median, busy = (statistics.median(row[column] for row in rows) for column in (0, 1))
    method = f"{len(rows)} receipts; medians {median * 1000:.0f} ms and {busy * 1000:.0f} ms"
    yield Figure(f"{driver}: commands beyond N+P", max(row[2] for row in rows) - LINES - PAYMENTS, 6)
    work = f"{driver}: a 10-line receipt over its link's busy time"
    yield Figure(f"{work}, median", statistics.median(ratios), 1.07, method=method)
    yield Figure(f"{work}, 99th percentile", statistics.quantiles(ratios, n=100, method="inclusive")[98], 1.2)


def run(quick):
    rounds = 2 if quick else 40
    with new_installation() as installation, ExitStack() as stack:
        fleet = Fleet(installation)
        members = fleet.add(len(FAMILIES), *PACED)
        measure(fleet, members, 2)
        alone = measure(fleet, members, rounds)
        add_dead_printers(fleet, members[0].sale(1), stack)
        among_dead = measure(fleet, members, rounds // 2)

    for place, member in enumerate(members):
        yield from of_a_family(member.driver, alone[place :: len(members)])
    for stage in STAGES:
        yield Figure(
            f"Milliseconds in {stage}, median", 1000 * statistics.median(row[3][stage] for row in alone)
        )
    disturbed, usual = (statistics.median(row[0] for row in rows) for rows in (among_dead, alone))
    method = f"{len(among_dead)} receipts; medians {disturbed * 1000:.0f} ms and {usual * 1000:.0f} ms"
    yield Figure(
        f"A receipt with {DEAD} printers dead or silent, over none", disturbed / usual, 1.1, method=method
    )
