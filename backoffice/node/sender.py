"""On a node: brings head office's copy up to date, one batch at a time."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

from backoffice.node.client import HeadOffice
from fiscal.models import Membership, NodeTrouble, Store
from fiscal.node import batches, heads, tracking, wire


class Sender:
    def __init__(self, office: HeadOffice, sessions: list[tuple[str, int]]) -> None:
        self._office, self._sessions, self._lock = office, sessions, threading.Lock()
        self.greeted = False
        self.received = 0
        """How far head office says that it has come."""
        self.trouble: tuple[str, str] | None = None
        """What the next poll is to report."""
        self._reader = batches.Reader()
        self._ahead: wire.Batch | None = None
        """Behind a backlog, the next batch is read while head office stores the last."""
        self._line = ThreadPoolExecutor(1, "push")

    def greet(self) -> None:
        if self.greeted:
            return
        with self._lock:
            if not self.greeted:
                hello = wire.Hello(self._sessions, heads.of_store(Store.objects.get()))
                welcome = self._office.post("hello", hello, wire.Welcome)
                self.compare(welcome.heads)
                self.received, self.greeted = welcome.received, True

    def compare(self, theirs: wire.Heads) -> None:
        if differs := heads.difference(Store.objects.get(), theirs):
            self.trouble = NodeTrouble.REWRITTEN, differs

    def send(self, most: int) -> bool:
        """At most so many batches. True if all that had changed before the call has gone up."""
        wanted = tracking.position()
        for _ in range(most):
            with self._lock:
                if self.received >= wanted or (batch := self._next()) is None:
                    return True
                # A failure, or the end of a backlog, makes the next batch a small one again.
                reader, self._reader = self._reader, batches.Reader()
                if batch.backlog > reader.size:
                    self._push_and_read_on(batch, reader)
                else:
                    self._push(batch)
        return self.received >= wanted

    def _next(self) -> wire.Batch | None:
        ahead, self._ahead = self._ahead, None
        # One that says "nothing more waits" has to be fresh.
        if ahead and ahead.after == self.received and ahead.backlog:
            return ahead
        return self._reader.read(self.received)

    def _push(self, batch: wire.Batch) -> float:
        """Returns the seconds that it took."""
        began = time.monotonic()
        self.received = self._office.post("push", batch, wire.Received).received
        return time.monotonic() - began

    def _push_and_read_on(self, batch: wire.Batch, reader: batches.Reader) -> None:
        pushing = self._line.submit(self._push, batch)
        try:
            ahead = reader.read(batch.upto, batch.backlog)
        finally:
            reader.pushed_in(pushing.result())
        self._ahead, self._reader = ahead, reader

    def give_back(self) -> None:
        """For a store that has stopped here."""
        while not self.send(1) or self.received < tracking.position():
            pass
        self._office.post("return", wire.Received(self.received), wire.Nothing)

    def hand_in_late_entries(self) -> None:
        """The last message is empty, so head office hears of a copy that has printed nothing."""
        while True:
            batch = batches.late_entries(Membership.objects.get().acknowledged)
            self._office.post("late", batch, wire.Nothing)
            if batch.upto == batch.after:
                return
            Membership.objects.update(acknowledged=batch.upto)
