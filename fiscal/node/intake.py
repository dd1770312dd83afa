"""At head office: stores a node's batch, in one transaction. Nothing in it is trusted.

Rows are copied as they are. What follows an append or a job's end has been done on the node, and would
reconcile again and submit jobs here. Only the webhooks, and the three facts of `_follow`, are derived.
"""

import logging
from collections.abc import Collection
from contextlib import suppress
from functools import partial

from django.db import DataError, IntegrityError, connection, transaction
from django.utils import timezone

from devices.errors import InvalidRequest
from devices.registry import get_driver
from fiscal.alerts.announcing import announce_job
from fiscal.db import ids, reading, statements
from fiscal.errors import Rejected
from fiscal.jobs import waiting
from fiscal.models import (
    Device,
    Document,
    DocumentKind,
    Job,
    JobState,
    Node,
    NodeTrouble,
    Part,
    Printer,
    ProfileUse,
    ProgrammedSetting,
    Store,
)
from fiscal.node import entries, handover, sessions, storing, tables, troubles
from fiscal.node.tables import Model, Row
from fiscal.node.wire import Batch, Tables
from fiscal.operations.successors import MoveToSuccessor
from fiscal.sync import profiles

log = logging.getLogger(__name__)

_MOST_ROWS = 200_000
_STRAYS = f"""
    SELECT 1 FROM fiscal_job WHERE finished_at IS NULL AND id < {ids.FIRST_NODE_ID}
    AND printer_id IN (SELECT id FROM fiscal_printer WHERE store_id = %s) LIMIT 1
"""
_ENDED = (JobState.SUCCEEDED, JobState.FAILED, JobState.CANCELLED, JobState.NEEDS_REVIEW)


def take(node: Node, session: str, batch: Batch) -> int:
    """Returns the position that head office has reached. A batch that does not follow it changes nothing."""
    _require_known(node, batch.tables, batch.deleted)
    try:
        with transaction.atomic():
            node = sessions.locked(node, session)
            if batch.after != node.received or batch.upto <= batch.after:
                return node.received
            counters = _sqlite_counters()
            _store(node, batch)
            if batch.backlog:
                storing.plan_afresh()
            for model, last in counters.items():
                ids.set_last_id(model, last)
            now = timezone.now()
            complete = {} if batch.backlog else {"caught_up_at": now}
            reached = {"received": batch.upto, "received_from": session, "backlog": batch.backlog}
            statements.update(Node, {"pk": node.pk}, {**reached, "last_contact": now, **complete})
            troubles.clear(node, NodeTrouble.REFUSED, NodeTrouble.TOO_NEW)
    except (IntegrityError, DataError, Rejected) as error:
        if isinstance(error, Rejected) and error.code not in ("invalid", "refused"):
            raise
        log.error("A batch of node %s cannot be stored: %s", node, error)
        troubles.note(node, NodeTrouble.REFUSED)
        # The database's own words may quote another store's row.
        cause = str(error) if isinstance(error, Rejected) else "Head office's database refuses a row."
        raise Rejected("refused", cause) from None
    return batch.upto


def _require_known(node: Node, *given: Tables) -> None:
    """To leave out what this release does not know would lose it, so it has to wait on the node."""
    if sum(len(rows.rows) for each in given for rows in each.values()) > _MOST_ROWS:
        raise Rejected("too_large", f"A batch has at most {_MOST_ROWS} rows.")
    for label, rows in (item for each in given for item in each.items()):
        if label in tables.travelling(tables.DOWN) or label in tables.travelling(tables.NOWHERE):
            raise Rejected("not_allowed", f"A node cannot write {label}.")
        model = tables.travelling(tables.UP).get(label)
        if model is None or set(rows.columns) - set(tables.fields_of(model)):
            troubles.note(node, NodeTrouble.TOO_NEW)
            raise Rejected("too_new", str(NodeTrouble.TOO_NEW.label))


def _sqlite_counters() -> dict[Model, int]:
    ranged = (model for model in tables.tracked().values() if issubclass(model, ids.Ranged))
    return {model: ids.last_id(model) for model in ranged} if connection.vendor == "sqlite" else {}


def _store(node: Node, batch: Batch) -> None:
    store = node.store
    sent = {
        model: _permitted(node, model, tables.parse(model, batch.tables[label]))
        for label, model in tables.tracked().items()
        if label in batch.tables and model is not Document
    }
    jobs, journal = sent.get(Job, []), entries.parse(batch.tables)
    earlier = Job.objects.filter(pk__in=[row["id"] for row in jobs]).order_by()
    before = {pk: (state, at) for pk, state, at in earlier.values_list("pk", "state", "finished_at")}
    traces = batch.traces | {row["id"]: row["trace"] for row in jobs if "trace" in row}
    # A final job is a promise that a till may have acted on.
    jobs = sent[Job] = [row for row in jobs if not before.get(row["id"], ("", None))[1]]
    coming = {
        model: {row["id"] for row in rows} for model, rows in sent.items() if issubclass(model, ids.Ranged)
    }
    known_jobs = coming[Job] | _existing(
        Job, store, {each.row.get("job_id") for each in journal} - coming[Job]
    )
    documents, cause = entries.take(node, journal, known_jobs)
    coming[Document] = {document.pk for document in documents}
    if cause:
        troubles.note(node, NodeTrouble.FORK, cause)
    if jobs and reading.rows(_STRAYS, store.pk):
        handover.discard_strays(Store.objects.filter(pk=store.pk))
    _follow(store, jobs, documents, sent.get(ProgrammedSetting, []))
    for label, gone in batch.deleted.items():
        model = tables.tracked().get(label)
        # These have a row for as long as their printer exists.
        if model and not issubclass(model, ids.Ranged) and model is not Device:
            for key in tables.parse(model, gone):
                named = {field.attname: key[field.attname] for field in tables.key_of(model)}
                tables.of_store(model, store).filter(**named).delete()
    for model, rows in sent.items():
        rows = _with_known_references(store, model, rows, coming)
        if model is Job:
            tables.write(Job, [row for row in rows if row["id"] in before])
            storing.insert(Job, [row for row in rows if row["id"] not in before])
        else:
            tables.write(model, rows)
    own = ids.id_range(node.pk)
    apart = [pk for pk in traces if pk in own and (pk in batch.traces or pk not in coming[Job])]
    storing.set_traces({pk: traces[pk] for pk in sorted(_existing(Job, store, apart))})
    _announce([row for row in jobs if row.get("state") != before.get(row["id"], ("", None))[0]], before)


def _existing(model: Model, store: Store, named: Collection[int | None]) -> set[int]:
    named = [pk for pk in named if pk is not None]
    if not named or model is Store:
        return set(named) & {store.pk}
    if model is Printer:
        own = reading.rows("SELECT id FROM fiscal_printer WHERE store_id = %s", store.pk)
        return set(named) & {pk for (pk,) in own}
    if model.travels == tables.DOWN:
        return set(tables.of_store(model, store).filter(pk__in=named).values_list("pk", flat=True))
    # With the store in the query, SQLite would read all the store's rows for each batch.
    rows = model.objects.filter(pk__in=named).order_by().values_list("pk", model.store_path)
    return {pk for pk, owner in rows if owner == store.pk}


def _permitted(node: Node, model: Model, rows: list[Row]) -> list[Row]:
    """Leaves out what is not this store's. An honest node has such rows too: those of a discarded draft."""
    store, key = node.store, [field.attname for field in tables.key_of(model)]
    rows = list({tuple(row[name] for name in key): row for row in rows}.values())
    for field in tables.references(model):
        if field.related_model.travels == tables.DOWN:
            own = _existing(field.related_model, store, {row.get(field.attname) for row in rows})
            allowed = own | {None} if field.null else own
            rows = [row for row in rows if row.get(field.attname) in allowed]
    if issubclass(model, ids.Ranged):
        in_range = ids.id_range(node.pk)
        own = _existing(model, store, {row["id"] for row in rows if row["id"] not in in_range})
        return [row for row in rows if row["id"] in own or row["id"] in in_range]
    if model.store_path == "store":
        # A printer that has moved here left such rows to its former store.
        near = {f"{name}__in": {row[name] for row in rows} for name in key}
        others = set(model.objects.filter(**near).exclude(store=store).values_list(*key))
        rows = [row for row in rows if tuple(row[name] for name in key) not in others]
    if model is Device:
        # The head of a chain moves only with an entry that has been checked.
        rows = [
            {name: value for name, value in row.items() if not name.startswith("journal_")} for row in rows
        ]
    return rows


def _with_known_references(
    store: Store, model: Model, rows: list[Row], coming: dict[Model, set[int]]
) -> list[Row]:
    """A reference to an entry that was set aside, or to another store's row, is emptied."""
    for field in tables.references(model):
        target, name = field.related_model, field.attname
        if target.travels == tables.UP and rows and name in rows[0]:
            known = coming.get(target, set())
            known = known | _existing(target, store, {row[name] for row in rows} - known)
            rows = [
                row if row[name] in known else row | {name: None}
                for row in rows
                if field.null or row[name] in known
            ]
    return rows


def _follow(store: Store, jobs: list[Row], documents: list[Document], settings: list[Row]) -> None:
    """Three events at a printer change its configuration. Head office checks each, and makes the change."""
    for document in documents:
        if document.kind == DocumentKind.RETIREMENT:
            Printer.objects.filter(pk=document.printer_id).update(active=False)
    for job in jobs:
        if (job.get("kind"), job.get("state")) == (MoveToSuccessor.kind, JobState.SUCCEEDED):
            with suppress(InvalidRequest, LookupError, TypeError):
                newer = get_driver(job["result"]["to"])
                Printer.objects.filter(pk=job["printer_id"], driver=newer.predecessor).update(
                    driver=newer.name
                )
    for row in settings:
        if row["part"] == Part.PAYMENT_SLOTS:
            _adopt_payment_slots(store, Printer.objects.get(pk=row["printer_id"]), row.get("value"))


def _adopt_payment_slots(store: Store, printer: Printer, applied: object) -> None:
    use = ProfileUse.objects.filter(store=store).first()
    mapped = profiles.payments_of(use.profile, printer.driver, "slot") if use else {}
    wanted = {method.value: slot for method, slot in mapped.items()}
    if applied == wanted:
        stored = printer.programmed_settings.filter(part=Part.PAYMENT_SLOTS).first()
        former = stored.value if stored and isinstance(stored.value, dict) else {}
        own = printer.settings.get("payment_slots", {})
        if (slots := {name: slot for name, slot in own.items() if name not in former} | wanted) != own:
            Printer.objects.filter(pk=printer.pk).update(settings=printer.settings | {"payment_slots": slots})


def _announce(moved: list[Row], awaited: Collection[int]) -> None:
    """Nobody here waits for a job that head office had not heard of."""
    ended = [row["id"] for row in moved if row.get("state") in _ENDED]
    for pk in ended:
        if pk in awaited:
            transaction.on_commit(partial(waiting.announce, pk))
    if ended and reading.rows("SELECT 1 FROM fiscal_webhook WHERE active AND jobs LIMIT 1"):
        for job in (
            Job.objects.brief()
            .filter(pk__in=ended)
            .select_related("store", "printer", "document")
            .order_by("pk")
        ):
            announce_job(job)
