"""Hints that go from one process to another through the broker. None is stored, so any may be lost."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache

import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.client import PubSub
from redis.retry import Retry

_PING_SECONDS = 5.0
"""After this much silence the broker is pinged, and after as much again the subscription is made anew."""


@cache
def client() -> redis.Redis:
    return redis.Redis.from_url(
        settings.REDIS_URL, socket_timeout=2, socket_connect_timeout=1, retry=Retry(NoBackoff(), 1)
    )


def listen(
    channel: str,
    heard: Callable[[int], object],
    hearing: Callable[[bool], object] = bool,
    stop: threading.Event | None = None,
) -> None:
    """Passes on each id that is published. `hearing` is told as a subscription begins, and as it fails."""
    stop = stop or threading.Event()
    while True:
        with suppress(redis.RedisError, OSError), client().pubsub() as subscription:
            subscription.subscribe(channel)
            _follow(subscription, heard, hearing, stop)
        hearing(False)
        if stop.wait(1):
            return


def _follow(
    subscription: PubSub,
    heard: Callable[[int], object],
    hearing: Callable[[bool], object],
    stop: threading.Event,
) -> None:
    """Returns once a ping goes unanswered. A firewall that drops a connection tells neither end."""
    pinged = False
    while ((message := subscription.get_message(timeout=_PING_SECONDS)) or not pinged) and not stop.is_set():
        pinged = not message
        if not message:
            subscription.ping()
        elif message["type"] == "subscribe":
            hearing(True)
        elif message["type"] == "message" and message["data"].isdigit():
            heard(int(message["data"]))
