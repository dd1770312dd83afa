from collections.abc import Iterator

from django.conf import settings
from django.db import connection
from django.db.models import Q
from django.utils import timezone

from backoffice.doctor.findings import Finding, failed, ok, some
from backoffice.doctor.printers import in_service

_MOST_SECONDS = 5


def check(site: str | None) -> Iterator[Finding]:
    # SQLite has no clock but this machine's.
    if connection.vendor == "postgresql":
        yield _this_machine()
    limit = settings.CLOCK_DRIFT_SECONDS
    read = in_service(site).filter(health__clock_drift__isnull=False)
    wrong = read.filter(Q(health__clock_drift__gt=limit) | Q(health__clock_drift__lt=-limit))
    if named := [
        f"{code} ({_off(drift or 0)})" for code, drift in wrong.values_list("code", "health__clock_drift")
    ]:
        yield failed(
            f"At the last poll, these printers' clocks were wrong: {some(named)}.",
            "Check the store's time zone, then set the clock from the printer's page after its Z-report.",
        )
    else:
        yield ok(f"Printers whose clock has been read, all within {limit} s: {read.count()}.")


def _this_machine() -> Finding:
    with connection.cursor() as cursor:
        before = timezone.now()
        cursor.execute("SELECT clock_timestamp()")
        after, theirs = timezone.now(), cursor.fetchone()[0]
    # A slow line is no drift: the server read its clock at some time between our two.
    ahead = (min(max(theirs, before), after) - theirs).total_seconds()
    if abs(ahead) <= _MOST_SECONDS:
        return ok(f"This machine's clock is within {_MOST_SECONDS} s of the database's.")
    return failed(
        f"This machine's clock is {_off(ahead)}, by the database's. The journal takes its times from it.",
        "Turn on time synchronisation on both machines: `timedatectl set-ntp true`.",
    )


def _off(seconds: float) -> str:
    return f"{abs(seconds):.0f} s {'fast' if seconds > 0 else 'slow'}"
