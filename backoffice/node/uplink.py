"""The process that links a node to head office. The store sells the same whether it runs or not.

One thread holds the long poll and one sends changes. Calls and configuration run on a pool, so neither waits.
"""

import logging
import random
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import redis
from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone

from backoffice.node.client import HeadOffice, LineDown
from backoffice.node.sender import Sender
from fiscal.db.connections import UNREACHABLE
from fiscal.errors import Rejected
from fiscal.jobs import waiting
from fiscal.models import Job, Membership, NodeTrouble, Runner, Standing, Store
from fiscal.node import answering, applying, batches, calls, handover, heads, sessions, troubles, wire

log = logging.getLogger(__name__)

STARTING = "starting"
"""The membership's error code until the first try to reach head office has ended."""
_TICK = 1.0
"""Seconds between looks for changes. A job's end is sent at once, but waits for a push that a look began."""
_LONGEST_PAUSE = 15.0
_CALLS_AT_ONCE = 16
_BATCHES_BEFORE_AN_ANSWER = 5
_ENDINGS = {"revoked": Standing.REVOKED, "copy": Standing.COPY}


class Uplink:
    def __init__(self) -> None:
        membership, runs = Membership.objects.get(), sessions.begin()
        if membership.standing == Standing.ACTIVE:
            # The last run may have died while it was giving the store back.
            handover.resume(Store.objects.get())
        self._office = HeadOffice(membership, runs[-1][0])
        self._sender = Sender(self._office, runs)
        self._pool = ThreadPoolExecutor(_CALLS_AT_ONCE, "call")
        self._configuring, self._changed = threading.Lock(), threading.Event()
        # Each start asks, as a new release may read more of the same configuration.
        self._configured = self._heard = ""
        self._unapplied = ""
        """Why the configuration cannot be applied."""
        self._calls: deque[str] = deque(maxlen=10_000)
        self._line_is_up = threading.Event()
        self._began, self._noted = time.monotonic(), 0.0
        self._done = False

    def run(self) -> None:
        for duty in (self._send, self._hear_of_jobs):
            threading.Thread(target=self._keep, args=(duty,), daemon=True).start()
        self._keep(self._listen)

    def _keep(self, duty: Callable[[], None]) -> None:
        pause = 0.0
        while True:
            try:
                duty()
                pause = 0.0
            except Exception as error:
                with suppress(*UNREACHABLE):
                    self._failed(error)
                connection.close()
                longest = min(_LONGEST_PAUSE, settings.NODE_POLL_SECONDS / 3)
                pause = min(longest, 2 * pause or 0.1)
                # A chain's nodes must not all come back in the same second.
                time.sleep(random.uniform(pause / 2, pause))

    def _failed(self, error: Exception) -> None:
        code = (
            error.code
            if isinstance(error, Rejected)
            else "line_down"
            if isinstance(error, LineDown)
            else "fault"
        )
        if code == "greet_again":
            self._sender.greeted = False
            return
        if code == "returned":
            self._done = True
        if code in _ENDINGS:
            with transaction.atomic():
                if Membership.objects.filter(standing=Standing.ACTIVE).update(standing=_ENDINGS[code]):
                    # A revoked node ends the jobs that it has. A copy's may be the original's too.
                    Store.objects.update(runner=Runner.LEAVING if code == "revoked" else Runner.ELSEWHERE)
                # One that was giving the store back has stopped, and may still have entries to hand in.
                Membership.objects.filter(standing=Standing.RETURNED).update(standing=_ENDINGS[code])
        if Membership.objects.exclude(error_code=code).exists():
            log.warning("Head office: %s", error, exc_info=error if code == "fault" else None)
            Membership.objects.update(error_code=code, error_message=str(error))

    def _listen(self) -> None:
        standing = Membership.objects.get().standing
        if standing != Standing.ACTIVE:
            self._line_is_up.clear()
            self._wind_up(standing)
            return
        try:
            if not self._line_is_up.is_set():
                self._sender.greeted = False
                self._sender.greet()
                self._note_contact(cured=True)
                self._line_is_up.set()
            self._sender.greet()
            self._poll()
        except BaseException:
            self._line_is_up.clear()
            raise

    def _wind_up(self, standing: str) -> None:
        Membership.objects.filter(error_code=STARTING).update(error_code=standing, error_message="")
        if self._done:
            time.sleep(_LONGEST_PAUSE)
        elif standing == Standing.RETURNED:
            self._sender.greet()
            self._sender.give_back()
            self._done = True
        else:
            ended = standing == Standing.COPY or not Job.objects.unfinished().exists()
            self._sender.hand_in_late_entries()
            # A review can still add an entry, so the next start hands in again.
            self._done = ended
            time.sleep(2)

    def _poll(self) -> None:
        received, seconds = self._sender.received, min(settings.NODE_POLL_SECONDS, wire.LONGEST_POLL)
        found = self._sender.trouble
        trouble = found or self._lasting_trouble()
        poll = wire.Poll(
            seconds, self._configured, self._heard, received, batches.backlog(received), *trouble
        )
        sent = time.monotonic()
        news = self._office.post("poll", poll, wire.News, seconds + 10)
        if found is self._sender.trouble:
            self._sender.trouble = None
        for call in news.calls:
            if call.id not in self._calls:
                self._calls.append(call.id)
                self._pool.submit(self._guarded, self._answer, call, sent + call.within)
        self._heard = news.stamp
        if news.stamp != self._configured and not self._configuring.locked():
            self._pool.submit(self._guarded, self._configure, news.stamp)
        if news.roll or self._office.knows_only_an_older_credential:
            self._office.roll()
        if not news.calls:
            self._note_contact()
        time.sleep(news.pause)

    def _lasting_trouble(self) -> tuple[str, str]:
        if unapplied := self._unapplied:
            return NodeTrouble.CONFIGURATION, unapplied
        if troubles.worker_is_silent(time.monotonic() - self._began):
            return NodeTrouble.NO_WORKER, ""
        return "", ""

    def _guarded(self, work: Callable[..., None], *arguments: object) -> None:
        try:
            work(*arguments)
        except LineDown:
            return  # The poll finds that out too.
        except Exception as error:
            self._failed(error)

    def _note_contact(self, *, cured: bool = False) -> None:
        """At most one write a second, unless the line has just come back."""
        if cured or time.monotonic() > self._noted + 1:
            self._noted = time.monotonic()
            error = {"error_code": "", "error_message": ""} if cured else {}
            Membership.objects.update(
                last_contact=timezone.now(), acknowledged=self._sender.received, **error
            )

    def _configure(self, stamp: str) -> None:
        with self._configuring:
            if stamp == self._configured:
                return
            known = Membership.objects.get().versions if self._configured else {}
            has = wire.Versions(known, heads.of_store(Store.objects.get()))
            given = self._office.post("configuration", has, wire.Configuration)
            self._sender.compare(given.heads)
            try:
                if given.sections and (too_late := applying.apply(given)):
                    self._sender.trouble = NodeTrouble.WITHDRAWN, ", ".join(too_late)[:1000]
            except Exception as error:
                if self._unapplied != (cause := type(error).__name__):
                    log.exception("The configuration cannot be applied.")
                self._unapplied = cause
                return
            self._configured, self._unapplied = given.stamp, ""

    def _answer(self, call: wire.Call, deadline: float) -> None:
        if call.name not in (calls.PING, calls.LEAVE) and call.stamp != self._configured:
            self._configure(call.stamp)
            if self._unapplied:
                return
        if time.monotonic() >= deadline:
            return  # Its caller has been told that the store cannot be reached.
        answer = answering.answer(call)
        if call.name == calls.LEAVE and not answer.failure:
            # The listener may have given the store back first.
            with suppress(Rejected):
                self._sender.give_back()
        elif call.name != calls.PING:
            # Head office reads the rows that the answer names from its copy.
            self._sender.send(_BATCHES_BEFORE_AN_ANSWER)
        self._office.post("answer", answer, wire.Nothing)

    def _send(self) -> None:
        """It reads nothing while the line is down, so a long outage costs the tills nothing."""
        self._line_is_up.wait()
        self._changed.clear()
        self._sender.greet()
        caught_up = self._sender.send(1)
        acknowledged, error = Membership.objects.values_list("acknowledged", "error_code").get()
        if acknowledged != self._sender.received:
            self._note_contact(cured=bool(error) and self._line_is_up.is_set())
        if caught_up:
            self._changed.wait(_TICK)

    def _hear_of_jobs(self) -> None:
        self._line_is_up.wait()
        with suppress(redis.RedisError, OSError), waiting.client().pubsub() as subscription:
            subscription.subscribe(waiting.channel())
            while self._line_is_up.is_set():
                if subscription.get_message(timeout=1):
                    self._changed.set()
        time.sleep(_TICK)
