"""At head office: what an admin decides about a store's node, and the node's credential."""

import hashlib
import secrets
from datetime import timedelta
from functools import partial

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from fiscal.db.ids import LAST_ENROLMENT
from fiscal.db.locks import Lock, take_turn
from fiscal.errors import Conflict, Rejected, StoreUnreachable
from fiscal.jobs.submitting import Actor
from fiscal.models import Node, NodeState, Runner, Store
from fiscal.node import calls, handover, sessions, tracking
from fiscal.node.loading import node_where
from fiscal.restoring.holding import hold
from fiscal.stores.ownership import is_node

CODE_LASTS = timedelta(hours=24)


def hash_of(secret: str) -> str:
    """A code has 128 random bits and a credential 256, so a fast hash is enough."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def new_credential() -> str:
    """The node makes it, and head office only ever stores its hash."""
    return f"thn_{secrets.token_hex(32)}"


def current(store: Store) -> Node | None:
    return Node.objects.current().filter(store=store).select_related("store").first()


def invite(store: Store, by: Actor) -> str:
    """Returns a one-time code, which cannot be shown again. It replaces one that has not been used."""
    if is_node():
        raise Rejected("not_head_office", _("This is a store's computer. Do this at head office."))
    code = secrets.token_hex(16)
    with transaction.atomic():
        take_turn(Lock.EDITS)
        store.nodes.filter(state=NodeState.INVITED).delete()
        if current(store):
            raise Conflict(
                "has_node", _("The store has a computer. Take the store back, or revoke that one.")
            )
        node = Node.objects.create(store=store, invited_by=by.name[:200], code_hash=hash_of(code))
        if node.pk > LAST_ENROLMENT:
            raise Rejected("no_ids_left", _("This installation has used up its ranges of ids."))
        tracking.install_at_head_office()
    return code


def enrol(code: str, credential_hash: str) -> Node:
    """The same code with the same credential may come again, as the answer can be lost."""
    with transaction.atomic():
        nodes = Node.objects.current().select_for_update(of=["self"], no_key=True).select_related("store")
        node, now = nodes.filter(code_hash=hash_of(code.strip())).first(), timezone.now()
        if node and node.credential_hash == credential_hash:
            return node
        if not node or node.state != NodeState.INVITED or now > node.invited_at + CODE_LASTS:
            raise Rejected("unknown_code", "The code is unknown, used, or over a day old. Ask for a new one.")
        _require_unused(credential_hash)
        node.state, node.credential_hash, node.rolled_at = NodeState.JOINING, credential_hash, now
        node.last_contact, node.replaces_lost = now, node.store.runner == Runner.ELSEWHERE
        node.save()
    return node


def authenticate(credential: str) -> Node | None:
    """In any state: a revoked node is told so, and may still hand in its late entries."""
    return node_where("node.credential_hash = %s", hash_of(credential))


def roll(store: Store) -> None:
    """Asks the node to make a new credential, now or at its next contact. For a stolen one, revoke."""
    node = _active(store)
    _decide(node, roll_wanted=True)
    transaction.on_commit(partial(calls.nudge, node.pk))


def replace_credential(node: Node, session: str, credential_hash: str) -> None:
    with transaction.atomic():
        if sessions.locked(node, session).credential_hash != credential_hash:
            _require_unused(credential_hash)
        Node.objects.filter(pk=node.pk).update(
            credential_hash=credential_hash, rolled_at=timezone.now(), roll_wanted=False
        )


def revoke(store: Store, by: Actor) -> Node:
    """A store that the node ran stays without a runner: an offline node goes on printing."""
    with transaction.atomic():
        node = Node.objects.current().select_for_update(no_key=True).filter(store=store).first()
        if node is None:
            raise Conflict("no_node", _("The store has no computer to revoke."))
        handover.abandon(node)
        _end(node, NodeState.REVOKED, by.name)
    return node


def take_back(store: Store, by: Actor, *, lost: bool = False) -> None:
    """Head office runs the store again. Call it outside a transaction: the node has to hand in all it has.

    `lost` is a person's word that a revoked node will print no more. The printers are then held, as after
    a restore.
    """
    if lost:
        _take_from_lost_node(store)
        return
    node = _active(store)
    _decide(node, return_wanted=True, ended_by=by.name[:200])
    try:
        calls.call_node(node, calls.LEAVE)
    except Conflict:
        _decide(node, return_wanted=False, ended_by="")
        raise
    if not Node.objects.filter(pk=node.pk, state=NodeState.RETURNED).exists():
        raise StoreUnreachable(_("The store's computer has stopped. The store comes back once its data has."))


def accept_return(node: Node, session: str, position: int) -> None:
    with transaction.atomic():
        node = sessions.locked(node, session)
        if not node.return_wanted:
            raise Conflict("not_asked", "Nobody has asked for the store back.")
        if position != node.received:
            raise Conflict("greet_again", "Head office does not have all of the store's data yet.")
        _end(node, NodeState.RETURNED, node.ended_by)
        handover.resume(node.store)


def _take_from_lost_node(store: Store) -> None:
    with transaction.atomic():
        take_turn(Lock.EDITS)
        store.nodes.filter(state=NodeState.INVITED).delete()
        node = store.nodes.exclude(joined_at=None).first()
        if current(store) or not node or Store.objects.get(pk=store.pk).runner != Runner.ELSEWHERE:
            raise Conflict("not_revoked", _("Only a store whose computer has been revoked can be taken so."))
        _decide(node, return_wanted=True)
        handover.resume(store)
        since = node.caught_up_at or node.invited_at
        reason = f"The store's computer was lost, with whatever it had done since {since:%Y-%m-%d %H:%M} UTC."
        hold(store.printers.filter(active=True), since, reason)


def _active(store: Store) -> Node:
    node = current(store)
    if node is None or node.state != NodeState.ACTIVE:
        raise Conflict("no_node", _("No store computer runs this store."))
    return node


def _decide(node: Node, **values: object) -> None:
    """The audit log sees a `save`, and not an `update`."""
    for name, value in values.items():
        setattr(node, name, value)
    node.save(update_fields=list(values))


def _end(node: Node, state: NodeState, by: str) -> None:
    _decide(
        node,
        state=state,
        ended_at=timezone.now(),
        ended_by=by[:200],
        listening_until=None,
        return_wanted=False,
    )
    transaction.on_commit(partial(calls.nudge, node.pk))


def _require_unused(credential_hash: str) -> None:
    if Node.objects.filter(credential_hash=credential_hash).exists():
        raise Rejected("credential_used", "Make another credential.")
