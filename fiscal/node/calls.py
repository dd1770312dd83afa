"""At head office: hands a call to a node's long poll, at most once, and waits for the answer.

A call is a key in the broker that expires when its caller stops waiting. The poll that takes it deletes it,
and nothing sends it again.
"""

import logging
import secrets
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import msgspec
import redis
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from redis.backoff import NoBackoff
from redis.retry import Retry

from devices.errors import Code, InvalidRequest
from fiscal.db import vault
from fiscal.db.connections import give_back
from fiscal.errors import Conflict, Rejected, StoreUnreachable
from fiscal.jobs import waiting
from fiscal.models import Node, NodeState
from fiscal.node import configuration, values
from fiscal.node.loading import node_where
from fiscal.node.wire import LONGEST_POLL, Answer, Call, Failure
from fiscal.stores.ownership import is_node, not_taking_jobs

log = logging.getLogger(__name__)

PING, LEAVE = "ping", "leave"
_SLOW = {"resolve": 15, "netfp": 10, LEAVE: 30}
"""Further seconds for the calls that wait on a printer."""
_PICKED_UP_WITHIN = 3.0
_CALLS_A_POLL = 20
_NEWS = "news"
_BROKER_FAULTS = (redis.RedisError, OSError)


@cache
def _blocking() -> Any:
    """A connection for each poll and each caller, apart from those that the tills' requests use."""
    return redis.Redis.from_url(
        settings.REDIS_URL,
        socket_timeout=LONGEST_POLL + 5,
        socket_connect_timeout=1,
        retry=Retry(NoBackoff(), 1),
        max_connections=100_000,
    )


def _key(node: int, *parts: str) -> str:
    return ":".join((f"{settings.BROKER_PREFIX}node", str(node), *parts))


def _push(key: str, value: str | bytes, client: Any = None) -> None:
    both = (client or waiting.client()).pipeline()
    both.rpush(key, value)
    both.expire(key, 2 * LONGEST_POLL)
    both.execute()


def _pop(keys: list[str], seconds: float) -> bytes | None:
    found = _blocking().blpop(keys, max(seconds, 0.01))
    return found[1] if found else None


def call(store_id: int, name: str, arguments: Sequence[Any], options: Mapping[str, Any]) -> Any:
    node = node_where("node.store_id = %s AND node.state <> %s", store_id, NodeState.INVITED.value)
    if node is None or is_node() or node.state == NodeState.JOINING:
        raise not_taking_jobs()
    return call_node(node, name, arguments, options)


def call_node(
    node: Node,
    name: str,
    arguments: Sequence[Any] = (),
    options: Mapping[str, Any] | None = None,
    seconds: float | None = None,
) -> Any:
    if not node.is_listening:
        raise _not_sent(node)
    sent = Call(
        secrets.token_hex(16), name, values.pack(arguments), values.pack(options or {}), configuration.stamp()
    )
    give_back()
    try:
        answer = _exchange(node, sent, seconds or settings.RELAY_SECONDS + _SLOW.get(name, 0))
    except _BROKER_FAULTS as error:
        log.warning("The broker cannot be reached: %s", error)
        raise _unanswered(node) from None
    if answer.failure:
        raise _error(answer.failure)
    try:
        return values.unpack(answer.value, node.store)
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError, msgspec.ValidationError):
        log.exception("The answer of node %s cannot be read.", node)
        raise _unanswered(node) from None


def _exchange(node: Node, sent: Call, seconds: float) -> Answer:
    own, answers = _key(node.pk, "call", sent.id), [_key(node.pk, "answer", sent.id)]
    # Its arguments may hold a password.
    waiting.client().set(own, vault.seal(msgspec.to_builtins(sent)), px=int(seconds * 1000))
    _push(_key(node.pk), sent.id)
    if not (found := _pop(answers, _PICKED_UP_WITHIN)):
        withdrawn = waiting.client().delete(own)
        if withdrawn or not (found := _pop(answers, seconds - _PICKED_UP_WITHIN)):
            # The next caller is told at once. If the node is there after all, its next poll undoes this.
            Node.objects.filter(pk=node.pk, listening_until=node.listening_until).update(listening_until=None)
            nudge(node.pk)
            raise _not_sent(node) if withdrawn else _unanswered(node)
    return msgspec.json.decode(vault.unseal(found.decode()), type=Answer)


def _not_sent(node: Node) -> StoreUnreachable:
    text = _("The computer of store %(store)s cannot be reached. Send the same request again later.")
    return StoreUnreachable(text % {"store": node.store.code})


def _unanswered(node: Node) -> StoreUnreachable:
    text = _(
        "The computer of store %(store)s has not answered, and may have carried this out. "
        "Send the same request again, with the same Idempotency-Key."
    )
    return StoreUnreachable(text % {"store": node.store.code})


def _error(failure: Failure) -> Exception:
    match failure.kind:
        case "unreachable":
            return StoreUnreachable(failure.message)
        case "conflict":
            return Conflict(failure.code, failure.message, failure.field)
        case "validation":
            return ValidationError({failure.field: failure.message} if failure.field else failure.message)
        case "request":
            code = next((each for each in Code if each == failure.code), Code.INVALID)
            error = InvalidRequest(failure.field, failure.message, code)
            error.args = (failure.message,)
            return error
    return Rejected(failure.code, failure.message, failure.field)


def nudge(node_id: int) -> None:
    """Ends the node's poll, so that it hears the news."""
    with suppress(*_BROKER_FAULTS):
        _push(_key(node_id), _NEWS)


def await_calls(node: Node, arrived: float, seconds: float, gone: Callable[[], bool]) -> list[Call] | None:
    """For a poll that arrived at that monotonic time. None if the broker is away."""
    queue, poll = _key(node.pk), secrets.token_hex(8)
    try:
        # An earlier poll may be on a dead connection, and must take no call.
        if earlier := _blocking().set(_key(node.pk, "poll"), poll, ex=LONGEST_POLL, get=True):
            _push(_key(node.pk, "end", earlier.decode()), "", _blocking())
        if not (first := _pop([_key(node.pk, "end", poll), queue], seconds)):
            return []
        if gone():
            _push(queue, first)
            return []
        more = _blocking().lpop(queue, _CALLS_A_POLL)
        names = [name.decode() for name in (first, *(more or ()))]
        return [found for name in names if name != _NEWS and (found := _take(node, name, arrived))]
    except _BROKER_FAULTS:
        return None


def _take(node: Node, name: str, arrived: float) -> Call | None:
    key, waited = _key(node.pk, "call", name), time.monotonic() - arrived
    sealed, left, _ = _blocking().pipeline().get(key).pttl(key).delete(key).execute()
    if not sealed:
        return None
    taken = msgspec.convert(vault.unseal(sealed.decode()), Call)
    taken.within = waited + left / 1000
    _push(_key(node.pk, "awaited", name), "")
    return taken


def deliver(node: Node, answer: Answer) -> None:
    """Only the first answer to a call that was really made is kept."""
    with suppress(*_BROKER_FAULTS):
        if waiting.client().delete(_key(node.pk, "awaited", answer.id)):
            _push(_key(node.pk, "answer", answer.id), vault.seal(msgspec.json.encode(answer).decode()))
