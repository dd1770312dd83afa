"""Receipts a second on unpaced printers, against a bare Django and Celery round trip."""

import time

from benchmarks.figures import Figure
from benchmarks.fleet import Client, Fleet, at_once, cpu_seconds, new_installation, wait_for_none
from tests.support.installation import descendants

LINES = 2


def rate(send, items, drain):
    """Eight clients send as fast as they are answered, and the clock runs until the last one is done."""
    began = time.perf_counter()
    at_once(send, items)
    drain()
    return len(items) / (time.perf_counter() - began)


def bare_rate(count, body):
    with new_installation(TILLHOUSE_SETTINGS="benchmarks.bare.settings") as bare:
        bare.run("migrate", "--run-syncdb")
        bare.start("bare", "worker")
        client = Client(bare.start("bare", "web").expect(r"running at (\S+)/")[1])
        rates = [
            rate(
                lambda _: client.post("trips/", body),
                range(size),
                lambda: wait_for_none(bare, "bare_trip WHERE NOT done"),
            )
            for size in (100, count)
        ]
    return rates[-1]


def run(quick):
    printers, rounds = (10, 5) if quick else (100, 30)
    with new_installation() as installation:
        fleet = Fleet(installation)
        members = fleet.add(printers)
        sales = {member: member.sale(LINES) for member in members}

        def sell(member):
            fleet.submit(member, "receipts", sales[member])

        rate(sell, members * 2, fleet.settle)
        processes = descendants(fleet.process.popen.pid)
        parts = {
            part: [pid for pid, command in processes.items() if f" {part}" in command]
            for part in ("web", "worker")
        }
        before = {part: sum(map(cpu_seconds, pids)) for part, pids in parts.items()}
        ours = rate(sell, members * rounds, fleet.drain)
        spent = {part: sum(map(cpu_seconds, pids)) - before[part] for part, pids in parts.items()}
        assert all(len(member.tape("receipt")) == rounds + 2 for member in members)
    bare = bare_rate(printers * rounds, sales[members[0]])
    cost = ", ".join(f"{part} {1000 * seconds / printers / rounds:.1f} ms" for part, seconds in spent.items())
    method = f"{ours:.0f} {LINES}-line receipts and {bare:.0f} trips a second; CPU a receipt: {cost}"
    yield Figure(
        f"Receipts a second on {printers} unpaced printers, over a bare round trip",
        ours / bare,
        at_least=0.2,
        method=method,
    )
