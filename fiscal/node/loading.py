"""At head office: a node with its store, read by hand, as each of its requests begins with that."""

from django.db import connection

from fiscal.db import reading
from fiscal.models import Node, Store


def node_where(condition: str, *parameters: object, locked: bool = False) -> Node | None:
    """The newest that meets an SQL condition on `node`. On SQLite, a transaction locks every row anyway."""
    locking = "FOR NO KEY UPDATE OF node" if locked and connection.vendor == "postgresql" else ""
    source = f"""
        FROM fiscal_node node JOIN fiscal_store store ON store.id = node.store_id
        WHERE {condition} ORDER BY node.id DESC LIMIT 1 {locking}
    """
    for node, store in reading.instances(source, parameters, node=Node, store=Store):
        node.store = store
        return node
    return None
