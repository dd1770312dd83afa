"""Runs child processes, restarts one that dies, and leaves none behind."""

import ctypes
import logging
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from django.core.management import CommandError

log = logging.getLogger(__name__)

_PR_SET_PDEATHSIG = 1
_STABLE_SECONDS = 10
_MOST_QUICK_DEATHS = 5
_GRACE_SECONDS = 130


def tillhouse(*arguments: object) -> list[str]:
    return [sys.executable, "-m", "backoffice", *map(str, arguments)]


class Stopped(Exception):
    """Ctrl-C or SIGTERM has come."""


@dataclass
class Child:
    name: str
    command: Sequence[str]
    descriptors: Sequence[int] = ()
    last: bool = False
    """Stopped after all the others, which may need it to finish their work."""
    quick_deaths: int = 0
    started: float = 0.0
    process: subprocess.Popen[bytes] = field(init=False)

    def start(self) -> None:
        prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None
        self.started = time.monotonic()
        self.process = subprocess.Popen(
            self.command,
            stdin=subprocess.DEVNULL,
            pass_fds=self.descriptors,
            # Ctrl-C is for the supervisor alone, which then stops the children in order.
            process_group=0,
            # Even a supervisor that is killed takes its children with it.
            preexec_fn=(lambda: prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)) if prctl else None,
        )


class Supervisor:
    def __init__(self) -> None:
        self._children: list[Child] = []
        self._signals = 0

    def __enter__(self) -> Self:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._signalled)
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> bool:
        for last in (False, True):
            self._stop([child.process for child in self._children if child.last == last])
        return kind is Stopped

    def start(self, child: Child) -> None:
        child.start()
        self._children.append(child)

    def wait_for(
        self, condition: Callable[[], object], what: str = "", seconds: float = float("inf")
    ) -> None:
        deadline = time.monotonic() + seconds
        while not condition():
            if time.monotonic() > deadline:
                raise CommandError(f"Gave up waiting for {what}.")
            time.sleep(0.05 if what else 0.2)
            self.attend()

    def attend(self) -> None:
        """For long work between the starts to call now and then. Raises Stopped."""
        if self._signals:
            raise Stopped
        for child in self._children:
            self._revive(child)

    def run(self) -> None:
        self.wait_for(bool)

    def _signalled(self, *_: Any) -> None:
        self._signals += 1

    def _revive(self, child: Child) -> None:
        status = child.process.poll()
        if status is None or self._signals:
            return
        child.quick_deaths = (
            child.quick_deaths + 1 if time.monotonic() - child.started < _STABLE_SECONDS else 0
        )
        if status > 0 and child.quick_deaths >= _MOST_QUICK_DEATHS:
            raise CommandError(f"The {child.name} keeps failing. Its messages are above.")
        log.warning("The %s ended with status %s, and is started again.", child.name, status)
        child.start()

    def _stop(self, processes: list[subprocess.Popen[bytes]]) -> None:
        """A further Ctrl-C ends the wait for a document that is still printing."""
        signals, deadline = self._signals, time.monotonic() + _GRACE_SECONDS
        for process in processes:
            process.terminate()
        while any(process.poll() is None for process in processes):
            if time.monotonic() > deadline or self._signals > signals:
                for process in processes:
                    process.kill()
            time.sleep(0.02)
