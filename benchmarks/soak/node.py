"""A store's own computer, whose line is cut and whose processes are killed while its tills sell."""

import os
import random
import signal
import threading
from collections import Counter
from contextlib import suppress
from itertools import cycle

from tests.support.installation import descendants, eventually
from tests.support.line import Line
from tests.support.nodes import journal, kill

_CUT_SECONDS = (2, 20)
_JOBS_BETWEEN_CUTS, _JOBS_BETWEEN_KILLS = (10, 50), (40, 160)
_EVERYTHING = "the whole node"
_VICTIMS = (_EVERYTHING, "worker", "uplink", "web")
_JOBS = """
    SELECT job.id, job.state, job.document_id FROM fiscal_job job
    JOIN fiscal_store store ON store.id = job.store_id WHERE job.lane = 0 AND store.code = '{}'
"""


class Node:
    def __init__(self, office, installation, store, seed):
        self.office, self.installation, self.store, self._seed = office, installation, store, seed
        self.tills, self.cuts, self.kills = [], 0, Counter()
        self.running, self.closed = threading.Event(), threading.Event()
        """`closed` is set when the tills are done."""
        token = office.run("token", "create", store, "--role", "manager", "--store", store)
        installation.token = token.stdout.split()[-1]
        self.line = installation.enter_context(Line(lambda: office.address))
        installation.run("node", "join", self.line.url, office.post(f"stores/{store}/node/invite/")["code"])
        self._start()
        self.settle()

    def _start(self):
        self._process = self.installation.up()
        self.running.set()

    def cut_now_and_then(self, jobs):
        """`jobs` is how many the tills will send in all, so that a short run has its cuts too."""
        chance = random.Random(f"{self._seed}/{self.store}/cuts")
        while self._after_jobs(min(chance.randint(*_JOBS_BETWEEN_CUTS), jobs // 3)):
            self.line.cut()
            self.cuts += 1
            self.closed.wait(chance.uniform(*_CUT_SECONDS))
            self.line.restore()

    def kill_now_and_then(self, jobs):
        chance = random.Random(f"{self._seed}/{self.store}/kills")
        victims = cycle(chance.sample(_VICTIMS, len(_VICTIMS)))
        while self._after_jobs(min(chance.randint(*_JOBS_BETWEEN_KILLS), jobs // 3)):
            self._kill(next(victims))

    def _after_jobs(self, count):
        """False if the tills are done first. Jobs, not seconds, keep the odds the same on any machine."""
        wanted = self._jobs() + count
        while not self.closed.wait(0.2):
            if self._jobs() >= wanted:
                return True
        return False

    def _jobs(self):
        return sum(len(till.done) for till in self.tills)

    def _kill(self, victim):
        if victim == _EVERYTHING:
            self.running.clear()
            kill(self._process)
            self.kills[victim] += 1
            self._start()
            return
        # `up` starts it again.
        for pid, command in descendants(self._process.popen.pid).items():
            if f"backoffice {victim}" in command:
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
                    self.kills[victim] += 1

    def settle(self):
        """Waits until head office has all that the node has, and the node's poll is open."""
        [[number]] = self.installation.query("SELECT enrolment FROM fiscal_membership")
        heard = f"SELECT received FROM fiscal_node WHERE id = {number} AND listening_until IS NOT NULL"
        written = "SELECT coalesce(max(id), 0) FROM fiscal_rowchange"
        eventually(
            lambda: self.office.query(heard) == self.installation.query(written), 300, "the node's backlog"
        )

    def differences(self):
        """The journal's entries, with their hashes, and the jobs that only one of the two ends has so."""
        ours, theirs = (
            {*journal(end, self.store), *end.query(_JOBS.format(self.store))}
            for end in (self.installation, self.office)
        )
        return ours ^ theirs
