"""Each link against the real thing: a socket, a pseudo-terminal, and pyserial's RFC 2217 server."""

import os
import resource
import socket
import termios
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from types import SimpleNamespace

import pytest
import serial
from serial.rfc2217 import PortManager

from devices import Code, NoAnswer
from devices.links import open_link, rfc2217, tcp

EVERY_BYTE = bytes(range(256))
PATIENCE = 20


class Terminal:
    """The printer's end of a pseudo-terminal, with the methods of a socket."""

    def __init__(self):
        self.end, host_end = os.openpty()
        self.url = os.ttyname(host_end)
        self._open = [self.end, host_end]

    def recv(self, size):
        return os.read(self.end, size)

    def sendall(self, data):
        os.write(self.end, data)

    def close(self):
        while self._open:
            os.close(self._open.pop())


class SerialServer:
    """The printer's end of a serial port that pyserial serves by RFC 2217."""

    def __init__(self, connection):
        self.connection, self.close = connection, connection.close
        self.port = serial.serial_for_url("loop://", 300, bytesize=7, parity="E", stopbits=2, xonxoff=True)
        self._manager = PortManager(self.port, SimpleNamespace(write=connection.sendall))

    def negotiate(self):
        # Flow control is the last thing that the link sets.
        while self.port.xonxoff:
            assert self.recv(1) == b""
        return self

    def recv(self, size):
        return b"".join(self._manager.filter(self.connection.recv(size)))

    def sendall(self, data):
        self.connection.sendall(b"".join(self._manager.escape(data)))


@contextmanager
def listening(scheme, greet=lambda connection: connection):
    """A URL, and the future printer's end of the first connection to it."""

    def accept():
        connection = stack.enter_context(listener.accept()[0])
        connection.settimeout(PATIENCE)
        return greet(connection)

    with (
        ExitStack() as stack,
        socket.create_server(("127.0.0.1", 0)) as listener,
        ThreadPoolExecutor() as pool,
    ):
        listener.settimeout(PATIENCE)
        yield f"{scheme}://127.0.0.1:{listener.getsockname()[1]}", pool.submit(accept)


@contextmanager
def line(kind):
    if kind == "pty":
        with closing(Terminal()) as far, closing(open_link(far.url, 9600)) as link:
            yield link, far
        return
    greet = [lambda connection: SerialServer(connection).negotiate()] * (kind == "rfc2217")
    with listening(kind, *greet) as (url, far), closing(open_link(url, 9600)) as link:
        yield link, far.result()


@pytest.fixture(params=["socket", "pty", "rfc2217"])
def kind(request):
    return request.param


def collect(read, length):
    data = b""
    for _ in range(length + 100):
        if len(data) >= length:
            break
        data += read()
    return data


def test_every_byte_passes_unchanged_both_ways(kind):
    with line(kind) as (link, far):
        link.write(EVERY_BYTE)
        assert collect(lambda: far.recv(4096), 256) == EVERY_BYTE
        far.sendall(EVERY_BYTE)
        assert collect(lambda: link.read(PATIENCE), 256) == EVERY_BYTE


def test_more_than_a_buffer_holds_is_written_whole(kind):
    data = EVERY_BYTE * 400
    with line(kind) as (link, far), ThreadPoolExecutor() as pool:
        received = pool.submit(collect, lambda: far.recv(4096), len(data))
        link.write(data)
        assert received.result(PATIENCE) == data


def test_silence_reads_as_nothing_once_the_time_is_up(kind):
    with line(kind) as (link, _):
        start = link.now()
        assert link.read(0.05) == link.read(-1) == b""
        assert link.now() - start >= 0.05


def test_a_printer_that_vanishes_is_offline(kind):
    with line(kind) as (link, far):
        far.close()
        with pytest.raises(NoAnswer) as error:
            link.read(PATIENCE)
        assert error.value.code is Code.OFFLINE
        with pytest.raises(NoAnswer):
            for _ in range(1000):
                link.write(b"anyone?")


def test_a_closed_link_is_offline_and_can_be_closed_again(kind):
    with line(kind) as (link, _):
        link.close()
        with pytest.raises(NoAnswer):
            link.write(b"late")
        with pytest.raises(NoAnswer):
            link.read(0)


def test_a_guard_that_raises_keeps_the_frame_off_the_line(kind):
    def lease_lost():
        raise PermissionError

    with line(kind) as (link, far):
        link.guard = lease_lost
        with pytest.raises(PermissionError):
            link.write(b"pay")
        link.guard = None
        link.write(b"!")
        assert collect(lambda: far.recv(4096), 1) == b"!"


def test_a_link_works_in_a_process_with_over_1024_open_files(kind):
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    with ExitStack() as stack:
        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (max(limits[0], 2048), limits[1]))
            stack.callback(resource.setrlimit, resource.RLIMIT_NOFILE, limits)
        if resource.getrlimit(resource.RLIMIT_NOFILE)[0] < 2048:
            pytest.skip("this system allows too few open files")
        for _ in range(1024):
            stack.callback(os.close, os.open(os.devnull, os.O_RDONLY))
        link, far = stack.enter_context(line(kind))
        link.write(b"?")
        far.sendall(collect(lambda: far.recv(4096), 1))
        assert link.read(PATIENCE) == b"?"


def test_a_serial_port_has_one_owner_and_a_second_does_not_disturb_it(tmp_path):
    with line("pty") as (link, far):
        (tmp_path / "tty").symlink_to(far.url)
        far.sendall(b"!")
        for url in (far.url, str(tmp_path / "tty")):
            with pytest.raises(NoAnswer, match="in use") as error:
                open_link(url, 1200)
            assert error.value.code is Code.LINK_BUSY
        assert termios.tcgetattr(far.end)[4] == termios.B9600
        assert link.read(PATIENCE) == b"!"
        link.close()
        open_link(far.url, 1200).close()
        assert termios.tcgetattr(far.end)[4] == termios.B1200


@pytest.mark.parametrize("scheme", ["socket", "rfc2217"])
def test_a_port_that_takes_no_connection_is_offline(scheme):
    with socket.socket() as unlistening:
        unlistening.bind(("127.0.0.1", 0))
        with pytest.raises(NoAnswer, match="refused") as error:
            open_link(f"{scheme}://127.0.0.1:{unlistening.getsockname()[1]}")
    assert error.value.code is Code.OFFLINE


def test_a_write_that_the_other_end_never_takes_ends_as_offline(monkeypatch):
    monkeypatch.setattr(tcp, "_WRITE_TIMEOUT", 0.05)
    with listening("socket") as (url, _), closing(open_link(url, 9600)) as link:
        with pytest.raises(NoAnswer, match="timed out") as raised:
            link.write(bytes(40_000_000))
        assert raised.value.code is Code.OFFLINE


def test_rfc2217_sets_the_far_port_to_its_speed_and_8n1():
    with line("rfc2217") as (link, far):
        assert (far.port.baudrate, far.port.bytesize, far.port.parity, far.port.stopbits) == (9600, 8, "N", 1)
        assert (link.network, link.transit(960)) == (False, 1)


def test_telnet_commands_are_not_data_wherever_they_are_cut():
    modem_state, will_echo, no_operation = b"\xff\xfa\x2c\x6b\xff\xff\xff\xf0", b"\xff\xfb\x01", b"\xff\xf1"
    with line("rfc2217") as (link, far):
        far.connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        data = b""
        for byte in b"a" + modem_state + b"\xff\xff" + will_echo + no_operation + b"z":
            far.connection.sendall(bytes([byte]))
            data += link.read(0.005)
        assert data + collect(lambda: link.read(PATIENCE), 3 - len(data)) == b"a\xffz"


def test_a_telnet_command_without_an_end_is_not_held_for_ever():
    with line("rfc2217") as (link, far):
        far.connection.sendall(b"\xff\xfa" + b"x" * 2000)
        with pytest.raises(NoAnswer, match="does not speak RFC 2217"):
            link.read(PATIENCE)


def test_a_raw_port_is_not_taken_for_an_rfc2217_server(monkeypatch):
    monkeypatch.setattr(rfc2217, "_NEGOTIATION_TIMEOUT", 0.05)
    with listening("rfc2217") as (url, _), pytest.raises(NoAnswer, match="did not set up an RFC 2217 port"):
        open_link(url)
