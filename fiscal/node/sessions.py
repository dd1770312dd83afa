"""Head office listens to one run of a node's uplink at a time, which keeps a copied data folder out.

A folder remembers each run, and how far its changes had come when the next began. A copy is told from the
original because that one answers a ping, or because head office has had changes that the copy never made.
"""

import secrets
from contextlib import suppress

from django.db import transaction
from django.utils import timezone

from fiscal.errors import Conflict, StoreUnreachable
from fiscal.models import Membership, Node, NodeState, NodeTrouble
from fiscal.node import calls, heads, tracking, troubles
from fiscal.node.loading import node_where
from fiscal.node.wire import Hello, Welcome

_REMEMBERED = 2000
_PING_SECONDS = 4.0


def begin() -> list[tuple[str, int]]:
    """On a node. The last is the new session."""
    with transaction.atomic():
        sessions = [
            *Membership.objects.get().sessions[-_REMEMBERED:],
            (secrets.token_hex(16), tracking.position()),
        ]
        Membership.objects.update(sessions=sessions)
    return sessions


def greet(node: Node, hello: Hello) -> Welcome:
    session = hello.sessions[-1][0]
    if node.session not in ("", session) and node.is_listening:
        with suppress(StoreUnreachable):
            calls.call_node(node, calls.PING, seconds=_PING_SECONDS)
            raise _copy()
    with transaction.atomic():
        node = locked(node, None)
        if not _descends(node, hello.sessions):
            raise _copy()
        Node.objects.filter(pk=node.pk).update(session=session, last_contact=timezone.now())
    troubles.clear(node, NodeTrouble.TOO_OLD, NodeTrouble.TOO_NEW)
    if differs := heads.difference(node.store, hello.heads):
        troubles.note(node, NodeTrouble.REWRITTEN, differs)
    return Welcome(node.received, heads.of_store(node.store))


def locked(node: Node, session: str | None) -> Node:
    if (fresh := node_where("node.id = %s", node.pk, locked=True)) is None:
        raise Node.DoesNotExist
    require(fresh, session)
    return fresh


def require(node: Node, session: str | None) -> None:
    if node.state in (NodeState.REVOKED, NodeState.RETURNED):
        raise Conflict(node.state, f"This computer no longer runs the store: it is {node.state}.")
    if node.state != NodeState.ACTIVE:
        raise Conflict("not_confirmed", "Head office has not handed the store to this computer.")
    if session is not None and (not session or session != node.session):
        raise Conflict("greet_again", "Head office listens to another session.")


def _descends(node: Node, sessions: list[tuple[str, int]]) -> bool:
    ends = dict(zip((name for name, _ in sessions), (start for _, start in sessions[1:]), strict=False))
    if node.received_from in ("", sessions[-1][0]):
        return True
    return node.received <= ends.get(node.received_from, -1)


def _copy() -> Conflict:
    return Conflict("copy", "Another copy of this data folder runs the store, or has run it further.")
