"""One owner a printer. The database's clock decides; the owner stops well before that."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.db import connection
from django.db.models import DateTimeField, ExpressionWrapper, F
from django.db.models.functions import Now

from devices.aliases import renamed_arguments
from fiscal.db import reading
from fiscal.health.clock_jumps import uptime
from fiscal.models import Lease

_LEEWAY = timedelta(seconds=2)


class LeaseLost(Exception):
    """Another worker may own the printer by now."""


def _trusted_until() -> float:
    """Taken before the statement is sent, so that any delay shortens the lease."""
    return uptime() + 0.8 * settings.LEASE_SECONDS


@dataclass
class HeldLease:
    printer_id: int
    owner: str
    fence: int
    trusted_until: float

    def check(self) -> None:
        if uptime() >= self.trusted_until:
            raise LeaseLost

    def release(self) -> None:
        Lease.objects.filter(pk=self.printer_id, fence=self.fence).update(owner="", expires_at=None)


def acquire(printer_id: int, owner: str) -> HeldLease | None:
    # In a rush, the wait for a connection can be longer than a lease.
    connection.ensure_connection()
    until = _trusted_until()
    free = f"expires_at IS NULL OR expires_at < {reading.now_sql()} OR owner = %s"
    taken = _extend(
        "owner = %s, fence = fence + 1,", f"printer_id = %s AND ({free})", owner, printer_id, owner
    )
    return HeldLease(printer_id, owner, taken[printer_id], until) if taken else None


def _extend(changes: str, condition: str, *parameters: object) -> dict[int, int]:
    """Gives these leases a full term from now, and returns their fences by printer."""
    length = timedelta(seconds=settings.LEASE_SECONDS)
    term = f"expires_at = {reading.now_sql(length)}, length = {reading.duration_sql(length)}"
    sql = f"UPDATE fiscal_lease SET {changes} {term} WHERE {condition} RETURNING printer_id, fence"
    return dict(reading.rows(sql, *parameters))


def shorten_overlong() -> None:
    """After the clock was set back, a lease gets its own length from now, and no more.

    It is not freed at once: its owner may be alive, and trusts it for that long.
    """
    latest = ExpressionWrapper(Now() + F("length"), DateTimeField())
    overlong = Lease.objects.filter(expires_at__gt=latest + _LEEWAY)
    if overlong.exists():
        overlong.update(expires_at=latest)


def owner_of(printer_id: int) -> str:
    return Lease.objects.filter(pk=printer_id).values_list("owner", flat=True).first() or ""


@renamed_arguments(tenures="held_leases")
def renew(owner: str, held_leases: Collection[HeldLease]) -> None:
    """All of a worker's leases, in one statement."""
    if not held_leases:
        return
    until = _trusted_until()
    printers = ", ".join(str(held_lease.printer_id) for held_lease in held_leases)
    fences = _extend("", f"owner = %s AND printer_id IN ({printers})", owner)
    for held_lease in held_leases:
        held_lease.trusted_until = until if fences.get(held_lease.printer_id) == held_lease.fence else 0.0
