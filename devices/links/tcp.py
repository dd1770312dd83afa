"""A printer's own network port, or a raw serial server."""

import socket

from devices.errors import Code, NoAnswer
from devices.links.link import Link, readable, writable

_CONNECT_TIMEOUT = _WRITE_TIMEOUT = 3.0


class TcpLink(Link):
    network = True

    def __init__(self, host: str, port: int) -> None:
        try:
            self._socket = socket.create_connection((host, port), _CONNECT_TIMEOUT)
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", None) or error
            raise NoAnswer(Code.OFFLINE, f"cannot connect to {host}:{port} ({cause})") from error
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        # With a time-out, Python polls before each send and receive, and each call lets another thread in.
        self._socket.setblocking(False)

    def _write(self, data: bytes) -> None:
        deadline = self.now() + _WRITE_TIMEOUT
        while data:
            try:
                data = data[self._socket.send(data) :]
            except BlockingIOError:
                if not writable(self._socket.fileno(), deadline - self.now()):
                    raise TimeoutError("timed out") from None

    def _read(self, timeout: float) -> bytes:
        if not readable(self._socket.fileno(), timeout):
            return b""
        if data := self._socket.recv(4096):
            return data
        raise ConnectionError("the other end closed the connection")

    def close(self) -> None:
        self._socket.close()
