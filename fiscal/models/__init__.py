"""Every model names, in `store_path`, the lookup that leads to its store, or None if all stores share it."""

from fiscal.models.catalogue import Plu, ProgrammedPlu
from fiscal.models.jobs import Job, JobState, Lane
from fiscal.models.journal import Document, DocumentKind, DocumentLine, DocumentPayment, DocumentVat, Source
from fiscal.models.printers import HEAD_OFFICE, Device, Lease, Printer
from fiscal.models.stores import Operator, Store

__all__ = [
    "HEAD_OFFICE",
    "Device",
    "Document",
    "DocumentKind",
    "DocumentLine",
    "DocumentPayment",
    "DocumentVat",
    "Job",
    "JobState",
    "Lane",
    "Lease",
    "Operator",
    "Plu",
    "Printer",
    "ProgrammedPlu",
    "Source",
    "Store",
]
