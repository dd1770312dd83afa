"""A serial port behind a server that speaks RFC 2217.

pyserial's client polls with fixed sleeps and renegotiates whenever a time-out changes, so this is our own.
"""

import re

from devices.errors import Code, NoAnswer
from devices.links.tcp import TcpLink

_IAC = b"\xff"
_SUB, _SUB_END, _WILL, _WONT, _DO, _DONT = b"\xfa", b"\xf0", b"\xfb", b"\xfc", b"\xfd", b"\xfe"
_BINARY, _NO_GO_AHEAD, _COM_PORT = b"\x00", b"\x03", b"\x2c"
_OPTIONS = (_BINARY, _NO_GO_AHEAD, _COM_PORT)
_SET_BAUD, _SET_DATA_BITS, _SET_PARITY, _SET_STOP_BITS, _SET_FLOW_CONTROL = 1, 2, 3, 4, 5
_CONFIRMED = 100
_NEGOTIATION_TIMEOUT = 3.0
_TOKEN = re.compile(
    rb"(?P<data>[^\xff]+)|\xff(?P<escaped>\xff)|\xff(?P<verb>[\xfb-\xfe])(?P<option>.)"
    rb"|\xff\xfa(?P<sub>(?:[^\xff]|\xff\xff)*)\xff\xf0|\xff[^\xfa-\xff]",
    re.DOTALL,
)


class Rfc2217Link(TcpLink):
    network = False

    def __init__(self, host: str, port: int, baud: int) -> None:
        super().__init__(host, port)
        self.baud = baud
        self._unparsed = b""
        self._confirmed: dict[int, bytes] = {}
        try:
            self._negotiate(baud)
        except (OSError, NoAnswer) as error:
            self.close()
            raise NoAnswer(
                Code.OFFLINE, f"{host}:{port} did not set up an RFC 2217 port at {baud} baud"
            ) from error

    def _negotiate(self, baud: int) -> None:
        line = {
            _SET_BAUD: baud.to_bytes(4),
            _SET_DATA_BITS: b"\x08",
            _SET_PARITY: b"\x01",
            _SET_STOP_BITS: b"\x01",
        }
        offers = b"".join(_IAC + verb + option for option in _OPTIONS for verb in (_WILL, _DO))
        requests = b"".join(
            _IAC + _SUB + _COM_PORT + bytes([setting]) + value.replace(_IAC, 2 * _IAC) + _IAC + _SUB_END
            for setting, value in (line | {_SET_FLOW_CONTROL: b"\x01"}).items()
        )
        super()._write(offers + requests)
        deadline = self.now() + _NEGOTIATION_TIMEOUT
        while any(self._confirmed.get(setting) != value for setting, value in line.items()):
            if self.now() >= deadline:
                raise TimeoutError
            self._unwrap(super()._read(deadline - self.now()))

    def _write(self, data: bytes) -> None:
        super()._write(data.replace(_IAC, 2 * _IAC))

    def _read(self, timeout: float) -> bytes:
        deadline = self.now() + timeout
        while True:
            data = self._unwrap(super()._read(max(deadline - self.now(), 0)))
            if data or self.now() >= deadline:
                return data

    def _unwrap(self, received: bytes) -> bytes:
        """The serial data in what was received; Telnet commands are dealt with here."""
        stream, position, data = self._unparsed + received, 0, b""
        while token := _TOKEN.match(stream, position):
            position = token.end()
            data += token["data"] or token["escaped"] or b""
            if token["verb"] in (_WILL, _DO) and token["option"] not in _OPTIONS:
                super()._write(_IAC + (_DONT if token["verb"] == _WILL else _WONT) + token["option"])
            elif (sub := token["sub"]) and len(sub) > 1 and sub.startswith(_COM_PORT):
                self._confirmed[sub[1] - _CONFIRMED] = sub[2:].replace(2 * _IAC, _IAC)
        self._unparsed = stream[position:]
        if len(self._unparsed) > 1024:
            raise ConnectionError("the server does not speak RFC 2217")
        return data
