"""At head office: a store's configuration, in versioned sections of one snapshot."""

import hashlib

import msgspec
from django.utils.crypto import salted_hmac

from fiscal.db import reading
from fiscal.models import Department, Node, Plu, Price, Printer, Store, VatChange
from fiscal.node import heads, tables
from fiscal.node.tables import Model
from fiscal.node.wire import Configuration, Rows, Section

CATALOGUE, STORE = "catalogue", "store"
_CATALOGUE = (Plu, Department, Price, VatChange)
"""A node starts dated prices and VAT changes by itself, which writes all four. They are replaced together, or
a rate that head office has moved already would be moved again."""
_SHARED = (Plu, Department, VatChange)
_digests: dict[tuple[Model, str], tuple[object, str]] = {}
"""Of the tables that a country's stores share, each with the edits that it had seen."""


def _edits() -> dict[str, tuple[int, int]]:
    # Edits can commit out of order, so their count matters too.
    rows = reading.rows(
        "SELECT model, COUNT(id), MAX(id) FROM fiscal_rowchange GROUP BY model ORDER BY model"
    )
    return {label: (count, last) for label, count, last in rows}


def stamp() -> str:
    """Changes with every edit of any store's configuration. It costs one small query."""
    return hashlib.sha256(msgspec.json.encode(_edits())).hexdigest()[:32]


def sections_for(node: Node, has: dict[str, str]) -> Configuration:
    with tables.snapshot():
        store, edits = Store.objects.get(pk=node.store_id), _edits()
        found = Configuration(stamp(), {}, heads.of_store(store))
        models = tables.travelling(tables.DOWN).values()
        own = {model._meta.label_lower: _read(model, store) for model in models if model not in _CATALOGUE}
        _add_former_printers(own[Printer._meta.label_lower], node)
        if (version := _digest(own)) != has.get(STORE):
            found.sections[STORE] = Section(version, own)
        version = _digest([_table_digest(model, store, edits) for model in _CATALOGUE])
        if version != has.get(CATALOGUE):
            catalogue = {model._meta.label_lower: _read(model, store) for model in _CATALOGUE}
            found.sections[CATALOGUE] = Section(version, catalogue)
    return found


def _read(model: Model, store: Store) -> Rows:
    return tables.read(tables.of_store(model, store))


def _digest(content: object) -> str:
    """Keyed, as a bare hash would give away a short password."""
    text = msgspec.json.encode(content, order="deterministic")
    return salted_hmac("node configuration", text, algorithm="sha256").hexdigest()[:32]


def _table_digest(model: Model, store: Store, edits: dict[str, tuple[int, int]]) -> str:
    seen, key = edits.get(model._meta.label_lower, ()), (model, store.country)
    if model not in _SHARED:
        return _digest(_read(model, store))
    if (known := _digests.get(key)) is None or known[0] != seen:
        known = _digests[key] = seen, _digest(_read(model, store))
    return known[1]


def _add_former_printers(printers: Rows, node: Node) -> None:
    """The store's history refers to them. They come retired, with nothing of their present store's."""
    for pk, code, driver in Printer.objects.filter(pk__in=node.former_printers).values_list(
        "pk", "code", "driver"
    ):
        stub = Printer(pk=pk, code=code, driver=driver, store_id=node.store_id, active=False)
        printers.rows.append([getattr(stub, name) for name in printers.columns])
