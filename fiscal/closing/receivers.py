"""Keeps the closing's rows in step with printers, schedules and the journal."""

from django.db.models.signals import post_delete, post_save
from django.dispatch import receiver
from django.utils import timezone

from fiscal import signals
from fiscal.closing import archive, reconciliation
from fiscal.journal.entries import FISCAL
from fiscal.models import Document, DocumentKind, OpenDay, Printer, Schedule, Source


@receiver(signals.document_journaled)
def _journaled(document: Document, **_: object) -> None:
    if document.kind == DocumentKind.Z_REPORT:
        reconciliation.z_report_journaled(document)
        if document.job and document.job.request.get("scheduled"):
            archive.archive_after(document)
    elif document.kind in FISCAL and document.source == Source.PERSON:
        reconciliation.sale_stated(document)


@receiver(signals.printer_replaced)
def _replaced(printer: Printer, **_: object) -> None:
    reconciliation.device_replaced(printer)


@receiver(post_save, sender=Printer)
def _printer_saved(instance: Printer, created: bool, raw: bool, **_: object) -> None:
    if raw:
        return
    since, day = timezone.now() if instance.active else None, OpenDay.objects.filter(pk=instance.pk)
    if created:
        OpenDay.objects.create(printer_id=instance.pk, in_service_since=since)
        return
    day.filter(in_service_since__isnull=instance.active).update(in_service_since=since)
    Schedule.objects.filter(printer=instance).update(store=instance.store)


@receiver(post_delete, sender=Schedule)
def _schedule_deleted(instance: Schedule, **_: object) -> None:
    # The store's schedule takes over, and must not catch up on days that were never its own.
    if instance.printer_id:
        in_service = OpenDay.objects.filter(pk=instance.printer_id, in_service_since__isnull=False)
        in_service.update(in_service_since=timezone.now())
