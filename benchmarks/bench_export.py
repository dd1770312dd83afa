"""The documents' CSV through the real web server against PostgreSQL's own COPY."""

import re
import subprocess
import time
import urllib.request
from pathlib import Path

import psycopg

from benchmarks import history
from benchmarks.figures import Figure
from benchmarks.fleet import new_installation

STORES = 100
_HTTP = urllib.request.build_opener(urllib.request.ProxyHandler({}))

# The same rows and columns, but with times in UTC and no guard against formulas.
_COPY = """
    COPY (
        SELECT d.id, s.code, p.code, business_day, issued_at, kind, z_number, number, d.currency, total,
            change, operator_number, operator_name, serial_number, sale_number, invoice_number,
            details #>> '{buyer,tax_number}', details #>> '{buyer,name}', original_id, source
        FROM fiscal_document d JOIN fiscal_store s ON s.id = d.store_id
            JOIN fiscal_printer p ON p.id = d.printer_id
        ORDER BY d.id
    ) TO STDOUT (FORMAT csv, HEADER)
"""


def run(quick):
    each = 100 if quick else 10_000
    with new_installation() as site:
        url = site.environment["DATABASE_URL"]
        site.run("migrate")
        web = site.up(command="web")
        for number in range(STORES):
            code = f"s{number:03}"
            place = {"country": "BG", "time_zone": "Europe/Sofia", "currency": "EUR"}
            site.post("stores/", {"code": code, "name": code, **place})
            link = f"/dev/ttyS{100 + number}"
            site.post("printers/", {"code": code, "store": code, "driver": "datecs", "url": link})

        def documents():
            return _fetch(site, "documents.csv")

        _fill(url, each, "s000", "s009")
        few = each * 10
        for _ in range(3):
            assert documents() == few + 1
        peak_of_few = _peak_megabytes(web)

        _fill(url, each, "s010", "s099")
        rows = each * STORES
        assert documents() == rows + 1
        copy = ["psql", "-X", "-v", "ON_ERROR_STOP=1", "-c", _COPY, url]
        turns = [
            (
                _seconds(documents),
                _seconds(lambda: subprocess.run(copy, stdout=subprocess.DEVNULL, check=True)),
            )
            for _ in range(2)
        ]
        ours, theirs = map(min, zip(*turns, strict=True))
        peak = _peak_megabytes(web)

    method = f"{ours:.2f} s over HTTP, {theirs:.2f} s by psql"
    yield Figure(f"CSV of {rows:,} documents / COPY", ours / theirs, at_most=2.5, method=method)
    yield Figure("Web server's peak memory, MB", peak, at_most=200, method="VmHWM")
    method = f"{peak} MB, {peak_of_few} MB"
    yield Figure(f"Peak memory at {rows:,} / at {few:,}", peak / peak_of_few, at_most=1.2, method=method)


def _fill(url, each, first, last):
    with psycopg.connect(url, autocommit=True) as database:
        # Checking millions of foreign keys would take most of the benchmark's time.
        database.execute("SET session_replication_role = replica")
        history.write(database, each, first, last)
        database.execute("VACUUM ANALYZE")


def _fetch(site, name):
    """The number of lines."""
    headers = {"Authorization": f"Bearer {site.token}"}
    request = urllib.request.Request(f"{site.address}/api/v1/exports/{name}", headers=headers)
    with _HTTP.open(request, timeout=150) as response:
        return sum(piece.count(b"\n") for piece in iter(lambda: response.read(1 << 20), b""))


def _seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _peak_megabytes(process):
    status = Path(f"/proc/{process.popen.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) // 1024
