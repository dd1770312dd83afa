"""Keeps each printer's health row, and announces the jobs that end."""

from django.db.models.signals import post_save
from django.dispatch import receiver

from fiscal import signals
from fiscal.alerts import events, polls
from fiscal.models import HEALTH_POLL, Health, Job, Printer


@receiver(post_save, sender=Printer)
def _printer_saved(instance: Printer, created: bool, raw: bool, **_: object) -> None:
    if raw:
        return
    first = polls.first_slot(instance.pk)
    if created:
        Health.objects.create(printer_id=instance.pk, next_poll_at=first)
    else:
        # It may have been a draft until now.
        Health.objects.filter(pk=instance.pk, polled_at=None).update(next_poll_at=first)


@receiver(signals.printer_replaced)
def _replaced(printer: Printer, **_: object) -> None:
    Health(printer_id=printer.pk, next_poll_at=polls.first_slot(printer.pk)).save()


@receiver(signals.job_ended)
def _job_ended(job: Job, **_: object) -> None:
    if job.kind == HEALTH_POLL:
        polls.poll_ended(job)
    else:
        events.announce_job(job)
