"""Finds drivers and simulators through their entry points, the built-in ones included."""

from collections.abc import Callable, Mapping
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from devices.driver import Driver
from devices.errors import InvalidRequest, Unsupported
from devices.links import Link, open_link
from devices.simulators.simulator import Simulator


@cache
def _entries(group: str) -> dict[str, EntryPoint]:
    return {entry.name: entry for entry in sorted(entry_points(group=group), key=lambda entry: entry.name)}


@cache
def _load(group: str, name: str, base: type) -> Any:
    entries = _entries(group)
    if name not in entries:
        raise InvalidRequest("driver", f"there is no driver {name!r}; there are {', '.join(entries)}")
    try:
        loaded = entries[name].load()
    except Exception as error:  # whatever a plugin raises, the other families go on working
        cause = f"{type(error).__name__}: {error}"
        raise Unsupported("driver", f"the plugin {entries[name].value} cannot be loaded ({cause})") from error
    if not (isinstance(loaded, type) and issubclass(loaded, base)):
        raise Unsupported("driver", f"the plugin {entries[name].value} is not a subclass of {base.__name__}")
    return loaded


def driver_names() -> list[str]:
    return list(_entries("tillhouse.drivers"))


def get_driver(name: str) -> type[Driver]:
    return _load("tillhouse.drivers", name, Driver)


def simulator_names() -> list[str]:
    return list(_entries("tillhouse.simulators"))


def get_simulator(name: str) -> type[Simulator]:
    return _load("tillhouse.simulators", name, Simulator)


def connect(
    driver: str | type[Driver],
    url: str | Link,
    *,
    settings: Mapping[str, Any] | None = None,
    serial_number: str = "",
    memory: dict[str, Any] | None = None,
    prepare: Callable[[Driver], None] | None = None,
) -> Driver:
    """Opens the link and identifies the printer. `prepare` gets the driver before its first frame."""
    family = get_driver(driver) if isinstance(driver, str) else driver
    parsed = family.parse_settings(settings or {})
    link = open_link(url, parsed.baud) if isinstance(url, str) else url
    try:
        printer = family(link, parsed, memory)
        if prepare:
            prepare(printer)
        printer.start(serial_number)
    except BaseException:
        link.close()
        raise
    return printer
