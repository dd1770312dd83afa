"""The rows that each job is accepted and run with, in one statement each."""

from typing import Any

from fiscal.db import reading
from fiscal.models import Device, Document, Job, Lease, Printer, Store
from fiscal.models.jobs import LARGE_COLUMNS

_STORE_AND_DEVICE = """
    JOIN fiscal_store store ON store.id = printer.store_id
    LEFT JOIN fiscal_device device ON device.printer_id = printer.id
"""


def printer_by_code(code: str) -> Printer | None:
    """With its store, device and lease. Whether the caller may see it is not checked."""
    return _printer("code", code)


def printer_by_id(printer_id: int) -> Printer | None:
    return _printer("id", printer_id)


def _printer(column: str, value: object) -> Printer | None:
    source = f"""
        FROM fiscal_printer printer {_STORE_AND_DEVICE}
        LEFT JOIN fiscal_lease lease ON lease.printer_id = printer.id
        WHERE printer.{column} = %s
    """
    found = reading.instances(source, [value], printer=Printer, store=Store, device=Device, lease=Lease)
    return _joined(*found[0]) if found else None


def unfinished_job(job_id: int) -> Job | None:
    """With its printer, and that printer's store and device."""
    source = f"""
        FROM fiscal_job job JOIN fiscal_printer printer ON printer.id = job.printer_id {_STORE_AND_DEVICE}
        WHERE job.id = %s AND job.finished_at IS NULL
    """
    found = reading.instances(source, [job_id], job=Job, printer=Printer, store=Store, device=Device)
    if not found:
        return None
    job, *others = found[0]
    job.printer = _joined(*others)
    return job


def job_with_document(job_id: int) -> Job:
    """Without its large columns. It has its printer, and its document has that and its own store."""
    source = """
        FROM fiscal_job job JOIN fiscal_printer printer ON printer.id = job.printer_id
        LEFT JOIN fiscal_document document ON document.id = job.document_id
        LEFT JOIN fiscal_store store ON store.id = document.store_id
        WHERE job.id = %s
    """
    tables: dict[str, Any] = {"job": Job, "printer": Printer, "document": Document, "store": Store}
    found = reading.instances(source, [job_id], without=LARGE_COLUMNS, **tables)
    if not found:
        raise Job.DoesNotExist
    job, printer, document, store = found[0]
    job.printer, job.document = printer, document
    if document:
        document.printer, document.store = printer, store
    return job


def _joined(printer: Printer, store: Store, device: Device | None, lease: Lease | None = None) -> Printer:
    printer.store = store
    if device:
        printer.device = device
    if lease:
        printer.lease = lease
    return printer
