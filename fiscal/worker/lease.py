"""One owner a printer. The database's clock decides; the owner stops well before that."""

import time
from collections.abc import Collection
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.db.models import F, Q
from django.db.models.functions import Now

from fiscal.models import Lease


class LeaseLost(Exception):
    """Another worker may own the printer by now."""


def _now() -> float:
    # Unlike the monotonic clock, this one goes on while the machine is suspended.
    return time.clock_gettime(time.CLOCK_BOOTTIME) if hasattr(time, "CLOCK_BOOTTIME") else time.monotonic()


def _trusted_until() -> float:
    """Taken before the statement is sent, so that any delay shortens the lease."""
    return _now() + 0.8 * settings.LEASE_SECONDS


def _expiry() -> object:
    return Now() + timedelta(seconds=settings.LEASE_SECONDS)


@dataclass
class Tenure:
    printer_id: int
    owner: str
    fence: int
    trusted_until: float

    def check(self) -> None:
        if _now() >= self.trusted_until:
            raise LeaseLost

    def release(self) -> None:
        Lease.objects.filter(pk=self.printer_id, fence=self.fence).update(owner="", expires_at=None)


def acquire(printer_id: int, owner: str) -> Tenure | None:
    until = _trusted_until()
    free = Q(expires_at=None) | Q(expires_at__lt=Now()) | Q(owner=owner)
    lease = Lease.objects.filter(pk=printer_id)
    if not lease.filter(free).update(owner=owner, fence=F("fence") + 1, expires_at=_expiry()):
        return None
    fence = lease.filter(owner=owner).values_list("fence", flat=True).first()
    return None if fence is None else Tenure(printer_id, owner, fence, until)


def owner_of(printer_id: int) -> str:
    return Lease.objects.filter(pk=printer_id).values_list("owner", flat=True).first() or ""


def renew(owner: str, tenures: Collection[Tenure]) -> None:
    """All of a worker's leases, in two statements."""
    if not tenures:
        return
    until = _trusted_until()
    leases = Lease.objects.filter(owner=owner, pk__in=[tenure.printer_id for tenure in tenures])
    leases.update(expires_at=_expiry())
    fences = dict(leases.values_list("printer_id", "fence"))
    for tenure in tenures:
        tenure.trusted_until = until if fences.get(tenure.printer_id) == tenure.fence else 0.0
