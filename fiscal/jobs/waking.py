"""The one message of the job engine: "this printer has work"."""

from functools import partial

from celery import current_app
from django.conf import settings
from django.db import transaction
from django.utils import timezone

from fiscal.jobs.breaker import broker
from fiscal.jobs.channels import client
from fiscal.models import Printer

TASK = "fiscal.printer_has_work"


def site_queue(site: str) -> str:
    return f"site.{site}"


def owner_queue(owner: str) -> str:
    return f"worker.{owner}"


def owner_channel(owner: str) -> str:
    return f"{settings.BROKER_PREFIX}work:{owner}"


def wake(printer: Printer) -> None:
    """After the commit. It goes to the worker that has the link open, if one has."""
    lease = printer.lease
    if lease.owner and lease.expires_at and lease.expires_at > timezone.now():
        transaction.on_commit(partial(broker.attempt, partial(_tell_owner, printer.pk, lease.owner)))
    else:
        transaction.on_commit(partial(send, printer.pk, site_queue(printer.site)))


def _tell_owner(printer_id: int, owner: str) -> None:
    """A Celery message costs a tenth of a receipt's work, so it is sent only if the owner does not listen."""
    if not client().publish(owner_channel(owner), str(printer_id)):
        _send_task(printer_id, owner_queue(owner), False)


def send(printer_id: int, queue: str, *, forwarded: bool = False) -> None:
    broker.attempt(partial(_send_task, printer_id, queue, forwarded))


def _send_task(printer_id: int, queue: str, forwarded: bool) -> None:
    current_app.send_task(TASK, (printer_id, forwarded), queue=queue, retry=False, ignore_result=True)
