"""The control through which a running simulator takes faults: a line of JSON each way, on loopback."""

import asyncio
import socket
from dataclasses import dataclass
from pathlib import Path

import msgspec

from devices.simulators.faults import Fault, Kind
from devices.simulators.ports import Port

CONTROL_FILE = "control.json"


@dataclass(frozen=True)
class Address:
    port: int
    printer: str


class Order(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """With a fault, injects it. Without one, clears the faults of the kind `clear`, or all."""

    printer: str
    fault: Fault | None = None
    clear: Kind | None = None


@dataclass(frozen=True)
class Answer:
    error: str | None


class ControlError(Exception):
    pass


async def serve_orders(
    ports: dict[str, Port], reader: asyncio.StreamReader, writer: asyncio.StreamWriter
) -> None:
    try:
        order = msgspec.json.decode(await reader.readline(), type=Order)
        if order.printer not in ports:
            raise ValueError("no such printer runs here")
        port = ports[order.printer]
        port.emit(port.wire.inject(order.fault) if order.fault else port.wire.clear(order.clear))
        error = None
    except (msgspec.DecodeError, ValueError, OSError) as problem:
        error = str(problem)
    writer.write(msgspec.json.encode(Answer(error)) + b"\n")
    writer.close()


def inject(directory: Path, fault: Fault) -> None:
    """Gives a fault to the simulator that runs on this state folder."""
    _send(directory, fault, None)


def clear(directory: Path, kind: Kind | None = None) -> None:
    _send(directory, None, kind)


def _send(directory: Path, fault: Fault | None, kind: Kind | None) -> None:
    try:
        address = msgspec.json.decode((directory / CONTROL_FILE).read_bytes(), type=Address)
        with socket.create_connection(("127.0.0.1", address.port), 10) as connection:
            connection.sendall(msgspec.json.encode(Order(address.printer, fault, kind)) + b"\n")
            with connection.makefile("rb") as answers:
                error = msgspec.json.decode(answers.readline(), type=Answer).error
    except (OSError, msgspec.DecodeError) as problem:
        raise ControlError(f"no simulator is running on {directory}") from problem
    if error:
        raise ControlError(error)
