"""The one Celery message of the job engine: "this printer has work"."""

from celery import current_app
from django.db import transaction
from django.utils import timezone

from fiscal.jobs.breaker import broker
from fiscal.models import Printer

TASK = "fiscal.printer_has_work"


def site_queue(site: str) -> str:
    return f"site.{site}"


def owner_queue(owner: str) -> str:
    return f"worker.{owner}"


def wake(printer: Printer) -> None:
    """After the commit. It goes to the worker that has the link open, if one has."""
    lease = printer.lease
    owned = lease.owner and lease.expires_at and lease.expires_at > timezone.now()
    queue = owner_queue(lease.owner) if owned else site_queue(printer.site)
    transaction.on_commit(lambda: send(printer.pk, queue))


def send(printer_id: int, queue: str, *, forwarded: bool = False) -> None:
    broker.attempt(
        lambda: current_app.send_task(
            TASK, (printer_id, forwarded), queue=queue, retry=False, ignore_result=True
        )
    )
