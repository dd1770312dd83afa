"""Delivers what the outbox holds, with retries."""

import time
from datetime import datetime, timedelta

from django.db.models import F, QuerySet
from django.utils import timezone

from fiscal.alerts import sending
from fiscal.database import give_back
from fiscal.errors import Rejected
from fiscal.models import Alert, Delivery, Heartbeat
from fiscal.plain import to_plain

PAUSES = tuple(timedelta(minutes=each) for each in (0.25, 1, 5, 15, 60, 120, 240, 480, 720))
"""Before each further try. After the last, the delivery is given up."""
_CLAIM = timedelta(minutes=2)
"""Longer than any try. If the process dies, the delivery is due again after it."""
_ROUND_SECONDS, _PAGE = 20, 100
_STALE, _KEPT, _ALERTS_KEPT = timedelta(days=3), timedelta(days=7), timedelta(days=400)


def deliver(now: datetime | None = None) -> None:
    """Several may run at once: each delivery is claimed before it is sent."""
    end, dead = time.monotonic() + _ROUND_SECONDS, list[Delivery]()
    while time.monotonic() < end and (page := _due(now or timezone.now(), dead)):
        for delivery in page:
            if time.monotonic() >= end:
                return
            if not _try(delivery, now or timezone.now()):
                dead.append(delivery)
                break


def _due(now: datetime, dead: list[Delivery]) -> list[Delivery]:
    due = Delivery.objects.filter(next_try_at__lte=now).select_related("webhook", "recipient")
    for each in dead:
        due = due.exclude(webhook_id=each.webhook_id) if each.webhook_id else due.exclude(webhook=None)
    return list(due.order_by("next_try_at", "id")[:_PAGE])


def _try(delivery: Delivery, now: datetime) -> bool:
    """False if its destination is to be left alone for the rest of this round."""
    row, destination = Delivery.objects.filter(pk=delivery.pk), delivery.webhook or delivery.recipient
    unclaimed = row.filter(tries=delivery.tries, next_try_at=delivery.next_try_at)
    if not unclaimed.update(tries=F("tries") + 1, next_try_at=now + _CLAIM):
        return True
    if not (destination and destination.active):
        row.update(next_try_at=None, error="It was switched off.")
        return True
    give_back()
    try:
        if delivery.webhook:
            sending.post(delivery.webhook, delivery)
        elif delivery.recipient:
            sending.mail(delivery.recipient, delivery)
    except (sending.Declined, sending.Unreachable, Rejected) as error:
        again = now + PAUSES[delivery.tries] if delivery.tries < len(PAUSES) else None
        row.update(next_try_at=again, error=to_plain(str(error)[:500]))
        return isinstance(error, sending.Declined)
    row.update(next_try_at=None, delivered_at=now, error="")
    return True


def send_again(deliveries: QuerySet[Delivery]) -> int:
    """Those that have not arrived start afresh."""
    return deliveries.filter(delivered_at=None).update(tries=0, next_try_at=timezone.now())


def tidy(now: datetime | None = None) -> None:
    now = now or timezone.now()
    # A dead destination is tried once a round, so a busy one's backlog would never use up its tries.
    Delivery.objects.filter(next_try_at__lt=now - _STALE).update(
        next_try_at=None, error="It waited too long."
    )
    Delivery.objects.filter(created_at__lt=now - _KEPT, next_try_at=None).delete()
    Heartbeat.objects.filter(last_seen__lt=now - _KEPT).delete()
    Alert.objects.filter(closed_at__lt=now - _ALERTS_KEPT).delete()
