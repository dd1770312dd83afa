"""Fifteen minutes of a whole chain: sales, health polls, and one close of the fleet in the middle."""

import random
import statistics
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from benchmarks.bench_closing import close
from benchmarks.figures import Figure
from benchmarks.fleet import PACED, Fleet, at_once, megabytes, new_installation
from tests.support.installation import descendants

SALES_A_SECOND = 12


def trade(fleet, members, seconds):
    """Returns the receipts accepted for each printer, and each process's memory second by second."""
    processes = descendants(fleet.process.popen.pid)
    watched = {
        part: [pid for pid, command in processes.items() if f" {part}" in command]
        for part in ("web", "worker")
    }
    memory, dice, began, sent = {part: [] for part in watched}, random.Random(1), time.monotonic(), []
    with ThreadPoolExecutor(16) as pool:
        for second in range(seconds):
            time.sleep(max(0.0, began + second - time.monotonic()))
            for member in dice.choices(members, k=SALES_A_SECOND):
                sent.append(
                    (member, pool.submit(fleet.submit, member, "receipts", member.sale(dice.randint(1, 6))))
                )
            if second == seconds // 2:
                closing = pool.submit(at_once, lambda member: fleet.submit(member, "z-reports"), members, 4)
            for part, pids in watched.items():
                memory[part].append(sum(map(megabytes, pids)))
    closing.result()
    return Counter(member.code for member, future in sent if future.result()), memory


def run(quick):
    count, seconds = (20, 30) if quick else (1000, 900)
    with new_installation(TILLHOUSE_POLL_SECONDS=str(seconds // 3)) as installation:
        fleet = Fleet(installation)
        members = fleet.add(count, *PACED, "--z-report-ms", 3000)
        # The day before. A close sets the worker's high-water mark, which is not growth.
        close(fleet, members)
        # Some printers refuse a second Z-report with nothing sold since.
        at_once(lambda member: fleet.submit(member, "receipts", member.sale(1)), members)
        fleet.drain()
        accepted, memory = trade(fleet, members, seconds)
        fleet.drain()
        journal = {member.code: [] for member in members}
        rows = "fiscal_document d JOIN fiscal_printer p ON p.id = d.printer_id WHERE kind = 'receipt'"
        for code, total in installation.query(f"SELECT p.code, d.total FROM {rows} ORDER BY d.sequence"):
            journal[code].append(f"{total:.2f}")
        astray = sum(
            [entry["total"] for entry in member.tape("receipt")] != journal[member.code]
            or len(journal[member.code]) != accepted[member.code] + 2
            or len(member.tape("z_report")) != 2
            for member in members
        )
        [(polled,)] = installation.query("SELECT COUNT(*) FROM fiscal_health WHERE answered_at IS NOT NULL")
        lapsed = fleet.process.output.count("The lease has run out")
        installation.run("journal", "verify")
    method = f"{sum(accepted.values()):,} receipts and {count:,} Z-reports in {seconds} s"
    yield Figure(
        f"Printers, of {count:,}, whose tape differs from the requests or the journal",
        astray,
        0,
        method=method,
    )
    yield Figure("Printers that answered a health poll", polled, at_least=count)
    yield Figure("Leases that ran out under load", lapsed, 0)
    fifth = seconds // 5
    for part, samples in memory.items():
        fifths = [statistics.median(samples[n * fifth : (n + 1) * fifth]) for n in range(5)]
        method = f"by fifths {', '.join(f'{each:.0f}' for each in fifths)} MB; peak {max(samples):.0f} MB"
        yield Figure(
            f"The {part} process's memory, last fifth of the run over second",
            fifths[4] / fifths[1],
            1.2,
            method=method,
        )
