"""Finds the PLUs that a receipt names."""

from collections.abc import Collection

from django.db.models import Q

from devices import records
from fiscal.models import Plu, Printer


def find_plus(printer: Printer, numbers: Collection[int], barcodes: Collection[str]) -> list[records.Plu]:
    """At today's price in the printer's store. One that the catalogue lacks may be known from the printer."""
    named = Q(number__in=numbers) | Q(barcode__in=barcodes)
    found = {plu.number: plu.record for plu in printer.programmed_plus.filter(named)}
    listed = list(Plu.objects.filter(named | Q(number__in=found), country=printer.store.country))
    return list((found | {plu.number: plu.record for plu in listed}).values())
