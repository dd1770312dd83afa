"""What is wrong with a node, other than its silence. Head office keeps it."""

from django.db.models.functions import Now

from fiscal.models import Heartbeat, Node, NodeTrouble, Store
from fiscal.models.alerts import SILENT_AFTER

PASSING = (
    NodeTrouble.TOO_OLD,
    NodeTrouble.TOO_NEW,
    NodeTrouble.REFUSED,
    NodeTrouble.CONFIGURATION,
    NodeTrouble.NO_WORKER,
)
"""These end by themselves. The others stay until a person dismisses them."""


def worker_is_silent(seconds_up: float) -> bool:
    """On a node. A worker that started with the uplink has the usual time for its first heartbeat."""
    recent = Heartbeat.objects.filter(last_seen__gt=Now() - SILENT_AFTER)
    return seconds_up > SILENT_AFTER.total_seconds() and not recent.exists()


def note(node: Node, trouble: NodeTrouble, detail: str = "") -> None:
    lesser = (
        ["", *PASSING] if trouble in PASSING else [each for each in ("", *NodeTrouble) if each != trouble]
    )
    Node.objects.filter(pk=node.pk, trouble__in=lesser).update(trouble=trouble, trouble_detail=detail[:1000])


def clear(node: Node, *troubles: NodeTrouble) -> None:
    if node.trouble in troubles:
        Node.objects.filter(pk=node.pk, trouble__in=troubles).update(trouble="", trouble_detail="")


def dismiss(node: Node) -> None:
    """A person has looked into it. It comes back if its cause does."""
    Node.objects.filter(pk=node.pk).update(trouble="", trouble_detail="")


def dismiss_all(store: Store) -> None:
    """Of its former nodes too."""
    for node in store.nodes.exclude(trouble=""):
        dismiss(node)
