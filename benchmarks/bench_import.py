"""An import's time and memory, from 10,000 rows to 100,000, and how soon too large a file is refused."""

import gc
import io
import time
import tracemalloc

from xlsxwriter import Workbook

from benchmarks.database import django_on_a_new_database
from benchmarks.figures import Figure

HEADER = ("Nr", "Nazwa", "Cena", "Stawka VAT", "Kod kreskowy")
LEEWAY = 1.15
"""For the noise of a single run."""


def goods(count, rise=0):
    for n in range(1, count + 1):
        yield n, f"Ser żółty {n}", (100 + rise + n * 37 % 50_000) / 100, (23, 8, 5)[n % 3], f"0590{n:09}"


def as_csv(rows):
    lines = (
        f"{n};{name};{price:.2f} zł;{vat}%;{code}".replace(".", ",") for n, name, price, vat, code in rows
    )
    return "\r\n".join([";".join(HEADER), *lines]).encode("cp1250")


def as_xlsx(rows):
    with Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADER, *rows]):
            sheet.write_row(number, 0, row)
    return file.getvalue()


def run(quick):
    with django_on_a_new_database():
        yield from figures(*((200, 2_000) if quick else (10_000, 100_000)))


def figures(small, large):
    from django.core.management import call_command

    from backoffice.access.principal import Principal
    from backoffice.importing.kinds import KINDS
    from backoffice.importing.plan import plan_import
    from backoffice.importing.reading.cells import MOST_ROWS, TooLarge
    from backoffice.models import Change
    from fiscal.jobs.submitting import TILLHOUSE
    from fiscal.journal.protection import unprotected

    admin = Principal(TILLHOUSE, "admin", None)

    def plan(data):
        return plan_import(KINDS["plus"], data, admin, "PL")

    def seconds(data, action, count):
        gc.collect()
        start = time.perf_counter()
        (planned := plan(data)).apply()
        spent = time.perf_counter() - start
        assert planned.counts[action] == count, planned.counts
        return spent

    def empty():
        if Change.objects.exists():
            with unprotected("default"):
                call_command("flush", interactive=False, verbosity=0)

    def measure(count):
        csv, xlsx = as_csv(goods(count)), as_xlsx(goods(count, rise=1))
        empty()
        tracemalloc.start()
        plan(csv).apply()
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        empty()
        return {
            "time to add PLUs from CSV": (seconds(csv, "added", count), "s"),
            "time to change every price from XLSX": (seconds(xlsx, "changed", count), "s"),
            "peak memory to add PLUs from CSV": (megabytes, "MB"),
        }

    plan(as_csv(goods(10))).apply()
    few, many = measure(small), measure(large)
    for work, (value, unit) in many.items():
        yield Figure(
            f"Import, {work}: per row at {large:,} rows, to per row at {small:,}",
            value / large / (few[work][0] / small),
            at_most=LEEWAY,
            method=f"{value:.2f} {unit} and {few[work][0]:.2f} {unit}",
        )
    too_many, start = as_csv(goods(MOST_ROWS + 1)), time.perf_counter()
    try:
        plan(too_many)
    except TooLarge:
        refusing, adding = time.perf_counter() - start, many["time to add PLUs from CSV"][0]
        yield Figure(
            f"Import, time to refuse {MOST_ROWS + 1:,} rows, to the time to add {large:,}",
            refusing / adding,
            at_most=0.2,
            method=f"{refusing:.2f} s and {adding:.2f} s",
        )
    else:
        raise AssertionError("A file with too many rows was accepted.")
