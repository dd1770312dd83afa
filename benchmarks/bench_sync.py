"""A catalogue is imported, synced and sold from on each family, and a sync is timed against its link."""

import time
from datetime import datetime
from decimal import Decimal

from benchmarks.database import django_on_a_new_database
from benchmarks.figures import Figure
from benchmarks.fleet import new_installation
from devices.registry import connect

BAUD = 115_200


def run(quick):
    yield from _on_a_link(100 if quick else 1000)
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
    if has_table:
        rows = min(rows, connect(driver, till.bench.open()).limits.plus)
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
