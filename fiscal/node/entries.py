"""At head office: checks the journal entries that a node sends, and sets aside those that do not fit."""

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import cache
from typing import Any
from zoneinfo import available_timezones

import msgspec

from fiscal.db import statements
from fiscal.db.ids import id_range
from fiscal.db.jsonable import to_jsonable
from fiscal.errors import Rejected
from fiscal.journal.chain import digest
from fiscal.models import Device, Document, DocumentKind, Node, SetAside
from fiscal.node import storing, tables
from fiscal.node.tables import Model, Row
from fiscal.node.wire import Tables

MOST_SET_ASIDE = 200_000
_LARGEST_SET_ASIDE = 1_000_000


@dataclass
class Sent:
    row: Row
    parts: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))


def parse(given: Tables) -> list[Sent]:
    """In the order in which their node made them."""
    if (rows := given.get(Document._meta.label_lower)) is None:
        return []
    if not {"printer_id", "sequence", "hash"} <= set(rows.columns):
        raise Rejected("invalid", "A journal entry needs its printer, its sequence and its hash.")
    found = {row["id"]: Sent(row) for row in tables.parse(Document, rows)}
    for name, model in tables.journal_parts().items():
        part = given.get(model._meta.label_lower)
        for row in tables.parse(model, part) if part else ():
            # A row for an entry that is not in the batch would change a past one.
            if sent := found.get(row["document_id"]):
                sent.parts[name].append(row)
    return [found[pk] for pk in sorted(found)]


def take(node: Node, entries: list[Sent], jobs: Collection[int]) -> tuple[list[Document], str]:
    """Returns the entries that were appended, and why any was set aside. `jobs` are those of the store."""
    if not entries:
        return [], ""
    devices = Device.objects.select_for_update(of=["self"], no_key=True).filter(printer__store=node.store_id)
    heads = {
        pk: (length, last) for pk, length, last in devices.values_list("pk", "journal_length", "journal_hash")
    }
    named = {pk for sent in entries for pk in (sent.row["id"], sent.row.get("original_id")) if pk}
    stored = _hashes(node, named)
    documents, taken, aside = [], [], []
    build_document = _builder(Document)
    builders = {name: _builder(model) for name, model in tables.journal_parts().items()}
    for sent in entries:
        document = build_document(sent.row)
        if stored.get(document.pk) == document.hash:
            continue
        rows = {name: list(map(build, sent.parts[name])) for name, build in builders.items()}
        if cause := _fault(node, document, rows, heads, stored, jobs):
            aside.append((sent, cause))
            continue
        heads[document.printer_id], stored[document.pk] = (document.sequence, document.hash), document.hash
        documents.append(document)
        taken.append(sent)
    storing.insert(Document, [sent.row for sent in taken])
    for name, model in tables.journal_parts().items():
        storing.insert(model, [row for sent in taken for row in sent.parts[name]])
    for printer in {document.printer_id for document in documents}:
        length, last = heads[printer]
        statements.update(Device, {"pk": printer}, {"journal_length": length, "journal_hash": last})
    _set_aside(node, aside)
    return documents, aside[0][1] if aside else ""


def keep_late(node: Node, entries: list[Sent], cause: str) -> int:
    """From a node that may no longer write. Returns how many of them the journal lacks."""
    hashes = set(_hashes(node, [sent.row["id"] for sent in entries]).values())
    late = [(sent, cause) for sent in entries if sent.row["hash"] not in hashes]
    _set_aside(node, late)
    return len(late)


def _builder(model: Model) -> Callable[[Row], Any]:
    """A model takes its values by position in half the time that it takes them by name."""
    defaults = storing.defaults_of(model._meta.concrete_fields)
    return lambda row: model(*(defaults | row).values())


def _hashes(node: Node, named: Collection[int]) -> dict[int, str]:
    # With the store in the query, SQLite would read the store's whole journal for each batch.
    rows = Document.objects.filter(pk__in=named).order_by().values_list("pk", "store", "hash")
    return {pk: stored for pk, store, stored in rows if store == node.store_id}


def _fault(
    node: Node,
    document: Document,
    rows: dict[str, list],
    heads: dict[int, tuple[int, str]],
    stored: Collection[int],
    jobs: Collection[int],
) -> str:
    if document.store_id != node.store_id or document.printer_id not in heads:
        return "It is not of a printer of this store."
    length, previous = heads[document.printer_id]
    if document.sequence <= length or document.pk in stored:
        return f"Head office has another entry {document.sequence} of this printer."
    if document.sequence > length + 1:
        return f"Head office lacks the entries before entry {document.sequence} of this printer."
    if document.pk not in id_range(node.pk):
        return "Its id is not one of this node's."
    if (document.job_id is not None and document.job_id not in jobs) or (
        document.original_id is not None and document.original_id not in stored
    ):
        return "It refers to a job or an original that this store does not have."
    if document.kind not in DocumentKind.values or (document.time_zone or "UTC") not in _zones():
        return "Its kind or its time zone is unknown here."
    if document.hash != digest(previous, document, rows["lines"], rows["vat"], rows["payments"]):
        return f"Entry {document.sequence} does not match its hash."
    return ""


@cache
def _zones() -> set[str]:
    return available_timezones()


def _set_aside(node: Node, entries: list[tuple[Sent, str]]) -> None:
    if not entries:
        return
    if node.set_aside.count() + len(entries) > MOST_SET_ASIDE:
        raise Rejected("refused", "Head office has set aside as many entries of this node as it keeps.")
    rows = []
    for sent, cause in entries:
        entry = to_jsonable(sent.row | sent.parts)
        if len(msgspec.json.encode(entry)) > _LARGEST_SET_ASIDE:
            raise Rejected("refused", "An entry is too large to be set aside.")
        rows.append(SetAside(node=node, store_id=node.store_id, hash=entry["hash"], cause=cause, entry=entry))
    SetAside.objects.bulk_create(rows, 200, ignore_conflicts=True)
