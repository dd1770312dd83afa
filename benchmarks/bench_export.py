"""The documents' CSV through the real web server against PostgreSQL's own COPY, and one store's VAT."""

import re
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import redirect_stdout
from pathlib import Path

import psycopg

from benchmarks.figures import Figure
from tests.support.installation import Installation

STORES = 100
_HTTP = urllib.request.build_opener(urllib.request.ProxyHandler({}))

# Each store has one printer, which issues 99 receipts and a Z-report a day.
_DOCUMENTS = """
    INSERT INTO fiscal_document (
        printer_id, store_id, sequence, kind, source, serial_number, run, z_number, number, issued_at,
        business_day, total, change, currency, operator_number, operator_name, sale_number, invoice_number,
        details, hash)
    SELECT p.id, p.store_id, n + 1, CASE n %% 100 WHEN 99 THEN 'z_report' ELSE 'receipt' END, 'job',
        'DT' || 100000 + p.id, 1, n / 100 + 1, n %% 100 + 1,
        timestamptz '2026-02-01 06:00Z' + n / 100 * interval '1 day' + n %% 100 * interval '7 minutes',
        date '2026-02-01' + n / 100, (n * 37 + p.id) %% 20000 / 100.0 + 1, n %% 7, 'EUR', n %% 5 + 1,
        'Касиер ' || n %% 5 + 1, 'DT' || 100000 + p.id || '-0001-' || lpad(n::text, 7, '0'), '',
        '{"memory_number": "02000001"}', md5(n::text) || md5(p.code)
    FROM generate_series(0, %(each)s - 1) n, fiscal_printer p
    WHERE p.code BETWEEN %(first)s AND %(last)s ORDER BY n, p.id
"""
_VAT = """
    INSERT INTO fiscal_documentvat (document_id, "group", rate, gross, net, vat, refunds)
    SELECT id, 'B', '20', total, round(total / 1.2, 2), total - round(total / 1.2, 2), 0
    FROM fiscal_document WHERE id > (SELECT coalesce(max(document_id), 0) FROM fiscal_documentvat)
"""
_CLOSURES = """
    INSERT INTO fiscal_closure (
        printer_id, store_id, run, number, document_id, business_day, closed_at, result, scheduled, outside,
        late, repeated, currency, difference, groups, payments, days, first_day, last_day, explanation,
        explained_by)
    SELECT printer_id, store_id, run, z_number, id, business_day, issued_at, 'matched', true, false, false,
        false, currency, 0, '[]', '[]', jsonb_build_object(business_day::text, false), business_day,
        business_day, '', ''
    FROM fiscal_document
    WHERE kind = 'z_report' AND id > (SELECT coalesce(max(document_id), 0) FROM fiscal_closure)
"""
_OPEN_DAYS = "UPDATE fiscal_openday SET first_z = 1, z_number = %s"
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
    # An installation prints its processes' logs as it ends.
    with redirect_stdout(sys.stderr), tempfile.TemporaryDirectory() as folder, Installation(folder) as site:
        url = site.environment["DATABASE_URL"]
        site.run("migrate")
        web = site.up(command="web")
        for number in range(STORES):
            code = f"s{number:03}"
            place = {"country": "BG", "time_zone": "Europe/Sofia", "currency": "EUR"}
            site.post("stores/", {"code": code, "name": code, **place})
            site.post("printers/", {"code": code, "store": code, "driver": "datecs", "url": "/dev/ttyS99"})

        def documents():
            return _fetch(site, "documents.csv")

        def vat():
            assert _fetch(site, "vat.csv?store=s000&from=2026-02-01&to=2026-02-28") == 2

        _fill(url, each, "s000", "s009")
        few = each * 10
        for _ in range(3):
            assert documents() == few + 1
        peak_of_few, vat_of_few = _peak_megabytes(web), min(_seconds(vat) for _ in range(15))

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
        peak, vat_of_all = _peak_megabytes(web), min(_seconds(vat) for _ in range(15))

    method = f"{ours:.2f} s over HTTP, {theirs:.2f} s by psql"
    yield Figure(f"CSV of {rows:,} documents / COPY", ours / theirs, at_most=5, method=method)
    yield Figure("Web server's peak memory, MB", peak, at_most=200, method="VmHWM")
    method = f"{peak} MB, {peak_of_few} MB"
    yield Figure(f"Peak memory at {rows:,} / at {few:,}", peak / peak_of_few, at_most=1.2, method=method)
    yield Figure(
        f"One store's month of VAT among {rows:,} documents / among {few:,}",
        vat_of_all / vat_of_few,
        at_most=1.5,
        method=f"{vat_of_all * 1000:.0f} ms, {vat_of_few * 1000:.0f} ms",
    )


def _fill(url, each, first, last):
    with psycopg.connect(url, autocommit=True) as database:
        # Checking millions of foreign keys would take most of the benchmark's time.
        database.execute("SET session_replication_role = replica")
        database.execute(_DOCUMENTS, {"each": each, "first": first, "last": last})
        database.execute(_OPEN_DAYS, [each // 100 + 1])
        for statement in (_VAT, _CLOSURES, "VACUUM ANALYZE"):
            database.execute(statement)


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
