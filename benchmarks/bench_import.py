"""An import's time and memory, from 10,000 rows to 100,000, and how soon too large a file is refused."""

import io
import multiprocessing
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor

from xlsxwriter import Workbook

from benchmarks.database import django_on_a_new_database
from benchmarks.figures import Figure

ADDING = "time to add PLUs from CSV"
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


def measure(count, csv, xlsx, too_many):
    with django_on_a_new_database():
        from backoffice.importing.reading.cells import TooLarge
        from tests.support.chain import undone
        from tests.support.spreadsheets import imported

        def seconds(data, action):
            start = time.perf_counter()
            assert imported(data).counts[action] == count
            return time.perf_counter() - start

        imported(as_csv(goods(1)).replace(" zł".encode("cp1250"), b""), country="RO")
        # Resident memory would hide half of a small import in the room that starting Django leaves free.
        with undone():
            tracemalloc.start()
            seconds(csv, "added")
            results = {
                "peak allocations to add PLUs from CSV": (tracemalloc.get_traced_memory()[1] / 1e6, "MB")
            }
            tracemalloc.stop()
        results[ADDING] = seconds(csv, "added"), "s"
        results["time to change every price from XLSX"] = seconds(xlsx, "changed"), "s"
        start = time.perf_counter()
        try:
            imported(too_many)
        except TooLarge:
            return results, time.perf_counter() - start
        raise AssertionError("A file with too many rows was accepted.")


def in_a_new_process(count, too_many):
    """So that no size finds memory that another has left."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        files = as_csv(goods(count)), as_xlsx(goods(count, rise=1))
        return pool.submit(measure, count, *files, too_many).result()


def run(quick):
    small, large = (1_000, 3_000) if quick else (10_000, 100_000)
    too_many = as_csv(goods(200_001))
    (few, _), (many, refusing) = in_a_new_process(small, too_many), in_a_new_process(large, too_many)
    for work, (value, unit) in many.items():
        yield Figure(
            f"Import, {work}: per row at {large:,} rows, to per row at {small:,}",
            value / large / (max(few[work][0], 0.01) / small),
            at_most=LEEWAY,
            method=f"{value:.2f} {unit} and {few[work][0]:.2f} {unit}",
        )
    yield Figure(
        f"Import, time to refuse 200,001 rows, to the time to add {large:,}",
        refusing / many[ADDING][0],
        at_most=0.2,
        method=f"{refusing:.2f} s and {many[ADDING][0]:.2f} s",
    )
