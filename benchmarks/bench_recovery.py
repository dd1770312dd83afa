"""Jobs under several faults each, on the simulators' clocks. The tapes are the judge.

The whole engine is too slow for 200,000 jobs. So those go through the drivers and their recovery alone, and
a smaller run goes through the engine with its database. SOAK_SEED fixes the jobs and their faults.
"""

import logging
import os
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

from benchmarks.database import django_on_a_new_database
from benchmarks.figures import Figure
from benchmarks.soak.audit import Tally
from benchmarks.soak.library_till import run_printer
from tests.support.families import FAMILIES

_SEVERAL = 2


def run(quick):
    sizes = (700, 70, 10) if quick else (200_000, 3_500, 100)
    yield from recovery(*sizes, os.environ.get("SOAK_SEED", "1"))


def recovery(in_library, in_engine, each, seed):
    """A printer gets `each` jobs. Printers are added until enough jobs have met several faults."""
    with django_on_a_new_database(), ProcessPoolExecutor(mp_context=get_context("spawn")) as processes:
        from fiscal.worker.attempt import PAUSES

        logging.disable(logging.WARNING)
        engine = partial(map, partial(_through_engine, jobs=each, seed=seed))
        yield from _figures("engine", engine, in_engine, each, seed)
        library = partial(processes.map, partial(run_printer, jobs=each, seed=seed, pauses=PAUSES))
        yield from _figures("library", library, in_library, each, seed)


def _through_engine(number, jobs, seed):
    from benchmarks.soak.engine_till import EngineTill

    till, tally = EngineTill(number, seed), Tally()
    till.run(jobs)
    till.add_to(tally)
    return tally


def _figures(title, run_printers, jobs, each, seed):
    tally, printers, started = Tally(), 0, time.monotonic()
    # A printer whose job never ends takes no more jobs, so a broken product might never reach the count.
    while (left := jobs - _under_several(tally)) > 0 and not tally.counts["losses"]:
        more = max(-(-left // each), len(FAMILIES) - printers)
        for one in run_printers(range(printers, printers + more)):
            tally += one
        printers += more
    setting = f"{printers:,} printers, {time.monotonic() - started:.0f} s, seed {seed}"
    yield from tally.figures(title, setting, jobs)
    blows = "; ".join(f"{count:,} by {faults}" for faults, count in sorted(tally.counts["blows"].items()))
    work = f"{title}: jobs struck by several faults of line, power, paper or cover"
    yield Figure(work, _under_several(tally), at_least=jobs, method=blows)
    yield Figure(f"{title}: workers that died", tally.counts["deaths"].total(), at_least=1)
    if title == "engine":
        yield tally.figure(f"{title}: broken hash chains", "chains", at_most=0)


def _under_several(tally):
    return sum(count for faults, count in tally.counts["blows"].items() if faults >= _SEVERAL)
