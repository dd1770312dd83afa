"""Jobs of every kind that moves money, through real workers that are killed now and then, on printers
that have every kind of fault. Some stores are on nodes, whose lines are cut. The tapes are the judge.

The seed, SOAK_SEED, fixes each printer's jobs and faults, but not how they fall together in time.
"""

import os
import random
import signal
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack

from benchmarks.figures import Figure
from benchmarks.fleet import new_installation
from benchmarks.soak.api_till import ApiTill, NodeTill
from benchmarks.soak.audit import Tally
from benchmarks.soak.node import Node
from devices.registry import get_driver
from tests.support.families import COUNTRIES, FAMILIES

_WORKERS = 2
_LEASE_SECONDS = 5
_ENVIRONMENT = {"TILLHOUSE_LEASE_SECONDS": str(_LEASE_SECONDS)}
_SECONDS_BETWEEN_KILLS = (10, 40)


def run(quick):
    yield from soak(*((10, 3, 25) if quick else (100, 28, 100)), os.environ.get("SOAK_SEED", "1"))


def soak(printers, on_nodes, jobs, seed):
    """`on_nodes` of the printers are on nodes, and each printer gets `jobs`."""
    with ExitStack() as stack:
        office = stack.enter_context(new_installation(**_ENVIRONMENT))
        office.own_broker()
        office.up(command="web")
        workers = [office.start("worker") for _ in range(_WORKERS)]
        nodes = _open_nodes(stack, office, range(on_nodes), seed)
        tills = [ApiTill(office, *_add_printer(office, n), seed) for n in range(on_nodes, printers)]
        started = time.monotonic()
        kills = _sell(office, workers, tills, nodes, jobs, random.Random(seed))
        database = "PostgreSQL" if office.environment["DATABASE_URL"] else "SQLite"
        setting = (
            f"{printers} printers, {on_nodes} of them on {len(nodes)} nodes, {_WORKERS} workers, "
            f"{database}, {time.monotonic() - started:.0f} s, seed {seed}"
        )
        tally = _audit(office, tills, nodes)
    yield from tally.figures("soak", setting, printers * jobs)
    yield Figure("soak: workers killed", kills, method=f"SIGKILL, with a lease of {_LEASE_SECONDS} s")
    yield tally.figure("soak: jobs of stores on nodes", "on nodes", at_least=on_nodes * jobs)
    yield tally.figure("soak: those sent through head office", "relayed", at_least=1)
    yield tally.figure("soak: cuts of a node's line", "cuts", at_least=1)
    yield tally.figure("soak: kills on nodes", "kills", at_least=1)
    yield tally.figure("soak: entries and jobs on which a node and head office differ", "copies", at_most=0)
    yield tally.figure("soak: nodes with a trouble", "troubles", at_most=0)
    yield tally.figure("soak: installations with a broken hash chain", "chains", at_most=0)


def _add_printer(office, number, **fields):
    """The families in turn, on TCP and on a pseudo-terminal in turn."""
    driver = FAMILIES[number % len(FAMILIES)]
    return office.add_printer(driver, f"{driver}-{number}", tcp=0 if number % 2 else None, **fields), driver


def _open_nodes(stack, office, numbers, seed):
    """A store is in one country, so each country's printers share a node."""
    by_country, nodes = defaultdict(list), []
    for number in numbers:
        by_country[get_driver(FAMILIES[number % len(FAMILIES)]).country].append(number)
    for country, own in by_country.items():
        store, place = f"node-{country.lower()}", COUNTRIES[country]
        where = {"country": country, "time_zone": place.zone, "currency": place.currency}
        office.post("stores/", {"code": store, "name": store, **where})
        printers = [_add_printer(office, number, store=store) for number in own]
        computer = stack.enter_context(new_installation(database_url="", redis_url="", **_ENVIRONMENT))
        nodes.append(node := Node(office, computer, store, seed))
        node.tills += [NodeTill(node, *each, seed) for each in printers]
    return nodes


def _sell(office, workers, tills, nodes, jobs, chance):
    """Returns how many of head office's workers were killed meanwhile."""
    kills = 0
    with ThreadPoolExecutor(len(tills) + len(nodes)) as threads:
        runs = [threads.submit(till.run, jobs) for till in tills]
        on_nodes = [threads.submit(_sell_on, node, jobs) for node in nodes]
        while wait(runs, chance.uniform(*_SECONDS_BETWEEN_KILLS)).not_done:
            workers.pop(0).stop(signal.SIGKILL)
            workers.append(office.start("worker"))
            kills += 1
    for each in (*runs, *on_nodes):
        each.result()
    return kills


def _sell_on(node, jobs):
    with ThreadPoolExecutor(len(node.tills) + 2) as threads:
        in_all = jobs * len(node.tills)
        mishaps = [threads.submit(each, in_all) for each in (node.cut_now_and_then, node.kill_now_and_then)]
        runs = [threads.submit(till.run, jobs) for till in node.tills]
        wait(runs)
        node.closed.set()
    for each in (*mishaps, *runs):
        each.result()


def _audit(office, tills, nodes):
    """Each tape is set against head office's journal, and that against the node's."""
    tally = Tally()
    for till in tills:
        tally.audit(till)
    for node in nodes:
        node.settle()
        for till in node.tills:
            tally.audit(till)
            tally.counts["on nodes"][till.driver] += len(till.done)
            tally.counts["relayed"].update(till.relayed)
        tally.counts["cuts"][node.store] += node.cuts
        tally.counts["kills"].update(node.kills)
        for row in node.differences():
            tally.breach("copies", node.store, row)
    for trouble, detail in office.query(
        "SELECT trouble, trouble_detail FROM fiscal_node WHERE trouble <> ''"
    ):
        tally.breach("troubles", trouble, detail)
    for name, end in {"head office": office, **{node.store: node.installation for node in nodes}}.items():
        if (verified := end.run("journal", "verify", check=False)).returncode:
            tally.breach("chains", name, verified.stderr)
    return tally
