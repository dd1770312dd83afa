"""What the Eltrade and FP600 tests put at the other end of the link."""

import pytest

from devices.drivers.eltrade import EltradeDriver
from devices.errors import DeviceError
from devices.framing.wrapped import SHORT
from devices.links import Link
from devices.registry import connect

# Fiscalised and idle. Bits 4.2 and 5.5 mean opposite things on the two families.
ELTRADE_IDLE, FP600_IDLE = bytes.fromhex("80808080869a"), bytes.fromhex("8080808580ba")


def with_known_serial(family):
    """Sale numbers and fiscalisation name the serial number, so the tests need to know it."""

    class Known(family):
        def __init__(self, *arguments, serial_digits=None, **options):
            super().__init__(*arguments, serial_digits=serial_digits or 123456, **options)

    return Known


class Playback(Link):
    """Gives the same reply to every request, or one for each command code."""

    def __init__(self, replies, status):
        self.replies, self.status, self.queue, self.sent = replies, status, [], []

    def now(self):
        return 0.0

    def _write(self, data):
        self.sent.append(data)
        [frame] = SHORT.parser().feed(data)
        reply = self.replies[frame.command] if isinstance(self.replies, dict) else self.replies
        self.queue.append(SHORT.reply(frame.sequence, frame.command, reply, self.status))

    def _read(self, timeout):
        return self.queue.pop() if self.queue else b""

    def close(self): ...


def answering(driver, replies, *bits):
    """`bits` are raised in the status, each written as the manuals do: `"1.1"`."""
    status = bytearray(ELTRADE_IDLE if driver is EltradeDriver else FP600_IDLE)
    for byte, _, bit in bits:
        status[int(byte)] |= 1 << int(bit)
    return driver(Playback(replies, bytes(status)))


def requests(bench, start=0):
    return [(frame.command, frame.data) for frame in SHORT.parser().feed(b"".join(bench.written[start:]))]


def tape(bench):
    return [(entry["kind"], entry["total"]) for entry in bench.simulator.tape()]


def paper(bench):
    return bench.simulator.tape()[-1]["text"]


def error_of(work, *arguments, **values):
    with pytest.raises(DeviceError) as caught:
        work(*arguments, **values)
    return caught.value


def cut_off(bench, driver, work, *, at, after):
    """Runs `work(printer)` on a new link that is cut before or after the first frame that holds `at`."""
    printer = connect(driver, bench.open())
    write = bench.write

    def cutting(link, data):
        if after or at not in data:
            write(link, data)
        if at in data:
            raise ConnectionResetError("the line was cut")

    bench.write = cutting
    assert error_of(work, printer).code == "offline"
    del bench.write
