"""Jobs of every kind that moves money, through real workers that are killed now and then, on printers
that have random faults. The tapes are the judge.

The seed, SOAK_SEED, fixes each printer's jobs and faults, but not how they fall together in time.
"""

import os
import random
import signal
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait

from benchmarks.figures import Figure
from benchmarks.fleet import new_installation
from benchmarks.soak.audit import findings
from benchmarks.soak.till import Till
from tests.support.families import FAMILIES

_WORKERS = 2
_LEASE_SECONDS = 5
_SECONDS_BETWEEN_KILLS = (10, 40)
_MUST_BE_NONE = {
    "duplicates": "documents printed twice, or by no job",
    "losses": "jobs lost: never final, or succeeded and not on the tape",
    "failed": "failed jobs that are on the tape",
    "totals": "documents and days on which journal and tape differ",
}


def run(quick):
    printers, jobs = (10, 25) if quick else (100, 100)
    seed = os.environ.get("SOAK_SEED", "1")
    with new_installation(TILLHOUSE_LEASE_SECONDS=str(_LEASE_SECONDS)) as office:
        figures = list(soak(office, printers, jobs, seed))
    yield from figures


def soak(office, printers, jobs, seed):
    office.own_broker()
    office.up(command="web")
    tills = []
    for index in range(printers):
        driver = FAMILIES[index % len(FAMILIES)]
        printer = office.add_printer(driver, f"{driver}-{index}", tcp=0 if index % 2 else None)
        tills.append(Till(office, printer, driver, seed))
    started = time.monotonic()
    kills = _sell(office, tills, jobs, random.Random(seed))
    database = "PostgreSQL" if office.environment["DATABASE_URL"] else "SQLite"
    setting = f"{printers} printers, {_WORKERS} workers, {database}, {time.monotonic() - started:.0f} s"
    done = [work for till in tills for work in till.done]
    yield _counted(
        "jobs", (work.route for work in done), f"{setting}, seed {seed}: ", at_least=printers * jobs
    )
    struck = sum((till.printer.port.wire.struck for till in tills), Counter())
    yield _counted("faults that struck", struck.elements(), at_least=1)
    yield Figure("soak: workers killed", kills, method=f"SIGKILL, with a lease of {_LEASE_SECONDS} s")
    found = [finding for till in tills for finding in findings(till)]
    for name, about in found:
        print(f"{name}: {about}", file=sys.stderr)
    for name, words in _MUST_BE_NONE.items():
        yield Figure(f"soak: {words}", sum(each == name for each, _ in found), at_most=0)
    verified = office.run("journal", "verify", check=False).returncode == 0
    yield Figure("soak: broken hash chains", int(not verified), at_most=0)
    yield _counted("failed jobs", (w.job["error"]["code"] for w in done if w.job.get("state") == "failed"))
    yield _counted("reviews", (work.review for work in done if work.review))


def _sell(office, tills, jobs, chance):
    """Returns how many workers were killed meanwhile."""
    workers, kills = [office.start("worker") for _ in range(_WORKERS)], 0
    with ThreadPoolExecutor(len(tills)) as threads:
        runs = [threads.submit(till.run, jobs) for till in tills]
        while wait(runs, chance.uniform(*_SECONDS_BETWEEN_KILLS)).not_done:
            workers.pop(0).stop(signal.SIGKILL)
            workers.append(office.start("worker"))
            kills += 1
    for each in runs:
        each.result()
    return kills


def _counted(work, causes, setting="", **target):
    counts = Counter(causes)
    method = "; ".join(f"{cause} {count}" for cause, count in counts.most_common())
    return Figure(f"soak: {work}", counts.total(), method=setting + method, **target)
