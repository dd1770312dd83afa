"""Links to printers, opened from a URL."""

import os
import re
import stat
from pathlib import Path

from devices.errors import InvalidRequest
from devices.links.link import Link
from devices.links.rfc2217 import Rfc2217Link
from devices.links.serial_port import SerialLink
from devices.links.tcp import TcpLink

__all__ = ["Link", "check_url", "open_link"]

_NETWORK = re.compile(
    r"(?P<scheme>socket|rfc2217)://(?:\[(?P<ipv6>[0-9A-Fa-f:.]+)\]|(?P<host>[A-Za-z0-9._-]+)):(?P<port>[0-9]{1,5})"
)
_PORT_NAME = re.compile(r"COM[0-9]{1,3}|/dev/[\w.:+/-]+")
_KINDS = "a printer's URL is a serial port such as /dev/ttyUSB0, socket://host:port or rfc2217://host:port"


def check_url(url: str) -> None:
    """Only three kinds pass. pyserial's other schemes can write files, so a URL never reaches it."""
    if network := _NETWORK.fullmatch(url):
        if not 0 < int(network["port"]) < 65536:
            raise InvalidRequest("url", "the port must be from 1 to 65535")
    elif not _is_serial_port(url):
        raise InvalidRequest("url", _KINDS)


def _is_serial_port(url: str) -> bool:
    if _PORT_NAME.fullmatch(url):
        return ".." not in url
    # A link to a terminal, such as socat and the simulators make.
    return url.startswith("/") and os.path.islink(url) and Path(url).is_char_device()  # noqa: PTH114


def _is_device_or_gone(path: str) -> bool:
    """A terminal, or the link to one, may be gone for now, which is not the URL's fault."""
    try:
        return stat.S_ISCHR(Path(path).stat().st_mode)
    except (OSError, ValueError) as error:
        return isinstance(error, OSError)


def open_link(url: str, baud: int = 115200) -> Link:
    network = _NETWORK.fullmatch(url)
    if network is None:
        if not url.startswith("/"):
            check_url(url)
        elif not _is_device_or_gone(url):
            raise InvalidRequest("url", _KINDS)
        return SerialLink(url, baud)
    check_url(url)
    host, port = network["ipv6"] or network["host"], int(network["port"])
    return TcpLink(host, port) if network["scheme"] == "socket" else Rfc2217Link(host, port, baud)
