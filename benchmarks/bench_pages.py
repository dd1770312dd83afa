"""The dashboard, the journal's page and one store's VAT, before and after the chain grows tenfold."""

import time
from datetime import UTC, datetime

import time_machine

from benchmarks import history
from benchmarks.database import django_on_a_new_database
from benchmarks.figures import Figure

_MORNING_AFTER = datetime(2026, 2, 11, 7, tzinfo=UTC)
_JOURNAL = "/admin/fiscal/document/"
_VAT = "One store's month of VAT"


def run(quick):
    few, each = (5, 1000) if quick else (100, 1000)
    with django_on_a_new_database(), time_machine.travel(_MORNING_AFTER):
        from django.core.cache import cache

        from tests.support.people import logged_in, person

        client = logged_in(person("admin"))
        pages = {
            "Dashboard": lambda: client.get("/admin/"),
            "Dashboard, its chart summed anew": lambda: cache.clear() or client.get("/admin/"),
            "Journal": lambda: client.get(_JOURNAL),
            "Journal, one kind": lambda: client.get(_JOURNAL, {"kind": "receipt"}),
            "Journal, one day": lambda: client.get(
                _JOURNAL, {"first_day": "2026-02-05", "last_day": "2026-02-05"}
            ),
            "Journal, a search that finds nothing": lambda: client.get(_JOURNAL, {"q": "999.99"}),
            _VAT: lambda: _vat(client),
        }
        _grow(range(few), each)
        before = {name: _seconds(page) for name, page in pages.items()}
        _grow(range(few, 10 * few), each)
        after = {name: _seconds(page) for name, page in pages.items()}
    for name in pages:
        yield Figure(
            f"{name}, at {10 * few:,} printers and {10 * few * each:,} documents / at a tenth",
            after[name] / before[name],
            at_most=1.5 if name == _VAT else 2,
            method=f"{after[name] * 1000:.0f} ms, {before[name] * 1000:.0f} ms",
        )


def _vat(client):
    answer = client.get("/api/v1/exports/vat.csv?store=s0000&from=2026-02-01&to=2026-02-28")
    assert answer.getvalue().count(b"\n") == 2
    return answer


def _grow(numbers, each):
    """A store for each printer, and an alert for every twentieth."""
    from django.db import connection, transaction

    from fiscal.models import Alert, AlertKind, Printer, Store

    with transaction.atomic():
        for number in numbers:
            code = f"s{number:04}"
            place = {"country": "BG", "time_zone": "Europe/Sofia", "currency": "EUR"}
            store = Store.objects.create(code=code, name=code, **place)
            printer = Printer.objects.create(code=code, store=store, driver="datecs", url="/dev/ttyS99")
            if number % 20 == 0:
                Alert.objects.create(kind=AlertKind.PAPER, subject=code, store=store, printer=printer)
    with transaction.atomic(), connection.cursor() as cursor:
        # Checking a million foreign keys would take most of the benchmark's time.
        cursor.execute("SET LOCAL session_replication_role = replica")
        history.write(cursor, each, f"s{numbers[0]:04}", f"s{numbers[-1]:04}")
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")


def _seconds(page):
    def once():
        began = time.perf_counter()
        assert page().status_code == 200
        return time.perf_counter() - began

    return min(once() for _ in range(15))
