"""Finds out what printer is on a link, with frames that change nothing on any family."""

from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass
from functools import partial

from devices.errors import Code, DeviceError, NoAnswer
from devices.links import Link, check_url, open_link
from devices.readings import Identity, VatGroup
from devices.registry import connect, driver_names
from devices.settings import BAUD_RATES


@dataclass(frozen=True)
class Found:
    driver: str
    baud: int | None
    """None on a network port."""
    identity: Identity
    groups: tuple[VatGroup, ...]


def probe(url: str, bauds: Iterable[int] = BAUD_RATES) -> Found:
    check_url(url)
    return probe_link(partial(open_link, url), [BAUD_RATES[0]] if url.startswith("socket:") else bauds)


def probe_link(open_at: Callable[[int], Link], bauds: Iterable[int]) -> Found:
    hints: dict[str, str] = {}
    for baud in bauds:
        for name in driver_names():
            with closing(open_at(baud)) as link:
                try:
                    printer = connect(name, link, settings={"baud": baud})
                    return Found(name, link.baud, printer.identity, printer.groups)
                except DeviceError as error:
                    if error.code not in (Code.OFFLINE, Code.BAD_REPLY):
                        hints[name] = f"; tried as {name}: {error.detail}"
    raise NoAnswer(Code.OFFLINE, f"no printer of a known family identified itself{''.join(hints.values())}")
