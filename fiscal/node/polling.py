"""At head office: a node's long poll."""

import time
from collections.abc import Callable
from datetime import timedelta

from django.db import connection
from django.utils import timezone

from fiscal.db import statements
from fiscal.errors import Conflict
from fiscal.models import Node, NodeTrouble
from fiscal.node import calls, configuration, sessions, troubles
from fiscal.node.wire import News, Poll

_BETWEEN_POLLS = timedelta(seconds=10)
_PAUSE = 2.0
_REPORTED = (NodeTrouble.CONFIGURATION, NodeTrouble.REWRITTEN, NodeTrouble.WITHDRAWN)


def listen(node: Node, session: str, poll: Poll, gone: Callable[[], bool], *, seated: bool) -> News:
    """Holds no database connection while it waits. Without a seat, it does not wait."""
    arrived, now = time.monotonic(), timezone.now()
    sessions.require(node, session)
    if node.received < poll.acknowledged:
        raise Conflict("greet_again", "Head office has lost some of what it had acknowledged.")
    heard = {
        "last_contact": now,
        "listening_until": now + timedelta(seconds=poll.seconds) + _BETWEEN_POLLS,
        "configured": poll.configured,
        **({} if poll.backlog else {"caught_up_at": now}),
    }
    # The next poll says it all again, so no sale's commit need wait for this to reach the disk.
    current = {"pk": node.pk, "received": poll.acknowledged}
    if not statements.update(Node, current, heard | {"backlog": poll.backlog}, durable=False):
        # A batch has overtaken this poll, with a newer backlog.
        statements.update(Node, {"pk": node.pk}, heard, durable=False)
    if poll.trouble in _REPORTED:
        troubles.note(node, NodeTrouble(poll.trouble), poll.trouble_detail)
    elif poll.trouble == NodeTrouble.NO_WORKER:
        # Any other trouble has raised an alert already, and the two would take turns.
        if node.trouble in ("", NodeTrouble.CONFIGURATION):
            troubles.note(node, NodeTrouble.NO_WORKER)
    else:
        troubles.clear(node, NodeTrouble.CONFIGURATION, NodeTrouble.NO_WORKER)
    stamp = configuration.stamp()
    if not connection.in_atomic_block:
        connection.close()
    waits = seated and stamp == poll.heard and not node.roll_wanted
    found = calls.await_calls(node, arrived, poll.seconds if waits else 0, gone)
    return News(stamp, found or [], node.roll_wanted, _PAUSE if found is None or not seated else 0)
