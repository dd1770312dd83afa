"""A local serial port, held exclusively."""

import errno
import os

import serial

from devices.errors import Code, NoAnswer
from devices.links.link import Link, readable, writable

_WRITE_TIMEOUT = 5.0


class SerialLink(Link):
    def __init__(self, path: str, baud: int) -> None:
        self.baud = baud
        try:
            self._port = serial.Serial(path, baud, exclusive=True, timeout=0, write_timeout=_WRITE_TIMEOUT)
        except Exception as error:  # pyserial lets termios.error through, which is not an OSError
            number = getattr(error, "errno", None)
            code = Code.LINK_BUSY if number in (errno.EAGAIN, errno.EBUSY) else Code.OFFLINE
            cause = "it is in use" if code is Code.LINK_BUSY else os.strerror(number) if number else error
            raise NoAnswer(code, f"cannot open {path} ({cause})") from error

    def _write(self, data: bytes) -> None:
        if os.name != "posix":
            self._port.write(data)
            return
        # pyserial waits with select(), which fails on descriptors above 1023.
        deadline = self.now() + _WRITE_TIMEOUT + self.transit(len(data))
        while data:
            try:
                data = data[os.write(self._port.fileno(), data) :]
            except BlockingIOError:
                if not writable(self._port.fileno(), deadline - self.now()):
                    raise TimeoutError("the port takes no data") from None

    def _read(self, timeout: float) -> bytes:
        if os.name != "posix":
            self._port.timeout = timeout
            return self._port.read(self._port.in_waiting or 1)
        if not readable(self._port.fileno(), timeout):
            return b""
        if data := os.read(self._port.fileno(), 4096):
            return data
        raise OSError("the serial device is gone")

    def close(self) -> None:
        self._port.close()
