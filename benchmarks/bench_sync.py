"""A catalogue is imported, synced and sold from on each family, and a sync is timed against its link."""

import statistics
import time
from datetime import datetime
from decimal import Decimal

from benchmarks.database import django_on_a_new_database
from benchmarks.figures import Figure
from benchmarks.fleet import PACED, Fleet, at_once, new_installation, wait_for_none
from devices.capabilities import Capability
from devices.registry import get_driver
from tests.support.families import COUNTRIES

BAUD = 115_200


def run(quick):
    yield from _on_a_link(100 if quick else 1000)
    yield from _on_one_machine(*((7, 150, 3) if quick else (56, 3000, 40)))
    with django_on_a_new_database():
        from tests.support.families import FAMILIES

        for driver in FAMILIES:
            yield from _whole_catalogue(driver, 100 if quick else 10_000)


def _on_a_link(rows):
    """Real processes. The link is busy from each request to the end of its reply, at this baud rate."""
    with new_installation() as running:
        running.up()
        for n in range(1, rows + 1):
            running.post(
                "plus/", {"country": "BG", "number": n, "name": f"Item {n}", "price": n, "vat": "20"}
            )

        for milliseconds in (20, 0):
            yield _timed(running, rows, milliseconds)

        printer = running.add_printer("datecs", "selling", tcp=0, baud=BAUD // 3)
        running.post("printers/selling/sync/")
        waits = []
        for _ in range(5):
            job = running.finish(printer, "receipts", printer.sale())
            started, created = (datetime.fromisoformat(job[name]) for name in ("started_at", "created_at"))
            waits.append((started - created).total_seconds())
            time.sleep(0.3)
        assert running.get("sync-states/?printer=selling")["results"][0]["status"] == "syncing"
        yield Figure(
            "seconds that a receipt waits behind a sync", max(waits), at_most=1, method="longest of 5"
        )


def _on_one_machine(printers, rows, receipts):
    """On SQLite, one worker syncs paced printers, and sells on them meanwhile.

    Five of every seven printers have an article table, and only those take part.
    """
    with new_installation(database_url="") as running:
        fleet = Fleet(running)
        members = [
            member
            for member in fleet.add(printers, *PACED)
            if Capability.PLUS in get_driver(member.driver).capabilities
        ]

        def receipt(member):
            began = time.perf_counter()
            fleet.finish(member, "receipts", member.sale(10))
            return time.perf_counter() - began

        at_once(receipt, members)
        fleet.settle()
        usual = statistics.median(map(receipt, members[:receipts]))
        _stock(running, rows)
        jobs = at_once(lambda member: fleet.submit(member, "sync")["id"], members)
        during = [receipt(member) for member in members[:receipts]]
        assert not any(running.get(f"jobs/{job}/")["finished_at"] for job in jobs), "a sync ended too soon"
        wait_for_none(running, "fiscal_job WHERE finished_at IS NULL", seconds=1800)
        states = [running.get(f"jobs/{job}/")["state"] for job in jobs]
        assert set(states) == {"succeeded"}, states
        log = fleet.process.output

    median = statistics.median(during)
    yield Figure(
        f"A 10-line receipt on SQLite while {rows:,} PLUs go to {len(members)} printers, over its usual",
        median / usual,
        at_most=2,
        method=f"medians of {receipts}: {median * 1000:.0f} ms and {usual * 1000:.0f} ms",
    )
    yield Figure("The same: the slowest receipt", max(during) / usual, at_most=2)
    lapses = log.count("database is locked") + log.count("The lease has run out")
    yield Figure("Writers locked out and leases lost meanwhile", lapses, at_most=0, method="from the log")


def _stock(running, rows):
    """Straight into the table, so that the syncs all start when they are asked for."""
    with running.database() as database:
        database.execute("BEGIN IMMEDIATE")
        database.executemany(
            "INSERT INTO fiscal_plu (country, number, name, price, vat, vat_group, barcode, unit)"
            " VALUES (?, ?, ?, ?, ?, '', '', '')",
            [
                (country, n, f"Item {n}", n, place.rates[0])
                for country, place in COUNTRIES.items()
                for n in range(1, rows + 1)
            ],
        )
        database.execute("COMMIT")


def _timed(running, rows, milliseconds):
    code = f"timed-{milliseconds}"
    printer = running.add_printer("datecs", code, tcp=0, baud=BAUD, delay=milliseconds / 1000)
    busy = _metered(printer.port)
    result = running.post(f"printers/{code}/sync/?wait=120")["result"]
    assert (result["plus"], result["problems"]) == (rows, []), result
    seconds, on_the_link = busy[-1][1] - busy[0][0], sum(end - start for start, end in busy)
    return Figure(
        f"A sync over its link's busy time, at {milliseconds} ms a command",
        seconds / on_the_link,
        at_most=1.15,
        method=f"{rows:,} PLUs in {seconds:.1f} s; {on_the_link:.1f} s busy",
    )


def _metered(port):
    """When each request came, and when the last of its reply had gone."""
    busy, receive, send = [], port.wire.receive, port._send

    def received(data):
        busy.append([time.monotonic()] * 2)
        return receive(data)

    def sent(data):
        busy[-1][1] = time.monotonic()
        send(data)

    port.wire.receive, port._send = received, sent
    return busy


def _whole_catalogue(driver, rows):
    from django.core.files.uploadedfile import SimpleUploadedFile

    from fiscal.models import Plu, Printer
    from tests.support.api import client_for
    from tests.support.counter import Counter
    from tests.support.syncing import WITH_PLUS, catalogue_file, commands, edit, sync

    Printer.objects.update(active=False)
    till, has_table = Counter(driver), int(driver in WITH_PLUS)
    country = till.store.country
    file = SimpleUploadedFile("plus.csv", catalogue_file(country, rows))
    client_for("admin").post("plus/import/", {"file": file, "country": country}, format="multipart")
    assert Plu.objects.filter(country=country).count() == rows
    first = sync(till)
    assert (first["plus"], first["problems"]) == (rows * has_table, []), first
    sale = till.finish("receipt", {"lines": [{"plu": rows}, {"barcode": "5900000000007"}]})
    assert (sale.state, sale.notes["programmed"]) == ("succeeded", [0, 1] * has_table)

    with commands(driver) as sent:
        sync(till)
        yield Figure(
            f"{driver}: programming commands in a second sync", len(sent), 0, method=f"{rows:,} PLUs"
        )
        sent.clear()
        edit(7, country, price=Decimal("3.21"))
        sync(till)
        yield Figure(f"{driver}: programming commands for one new price", len(sent), has_table, has_table)
