"""What each fault does to the bytes on the line, and when it ends."""

import pytest

from devices import Code, DeviceError, connect, driver_names
from devices.framing.wrapped import NAK, SHORT, SYN
from devices.readings import Condition
from devices.registry import get_simulator
from devices.simulators.bench import Bench
from devices.simulators.faults import Fault, Kind
from devices.simulators.wire import Hangup, Send

CASH_IN = SHORT.request(0x21, 0x46, b"1.00")


@pytest.fixture
def bench():
    return Bench(get_simulator("eltrade"))


def sent(outputs):
    return b"".join(output.data for output in outputs if isinstance(output, Send))


def paper_is_out(bench):
    return Condition.PAPER_OUT in connect("eltrade", bench.open()).status().conditions


@pytest.mark.parametrize(
    ("kind", "runs", "looks_right"),
    [
        (Kind.REQUEST_LOST, False, lambda outputs, reply: outputs == []),
        (Kind.REQUEST_DAMAGED, False, lambda outputs, reply: sent(outputs) in (b"", bytes([NAK]))),
        (Kind.CUT, False, lambda outputs, reply: outputs == [Hangup()]),
        (Kind.VANISH, False, lambda outputs, reply: outputs == [Hangup(3)]),
        (Kind.POWER_CUT, False, lambda outputs, reply: outputs == []),
        (Kind.REPLY_LOST, True, lambda outputs, reply: outputs == []),
        (Kind.CUT_AFTER, True, lambda outputs, reply: outputs == [Hangup()]),
        (Kind.POWER_CUT_AFTER, True, lambda outputs, reply: outputs == []),
        (Kind.REPLY_LATE, True, lambda outputs, reply: outputs == [Send(reply, 1.5)]),
        (Kind.REPLY_DOUBLED, True, lambda outputs, reply: sent(outputs) == reply * 2),
        (Kind.ECHO, True, lambda outputs, reply: sent(outputs) == CASH_IN + reply),
        (Kind.NOISE, True, lambda outputs, reply: sent(outputs)[40:] == reply),
        (Kind.BUSY, True, lambda outputs, reply: sent(outputs) == bytes([SYN]) * 50 + reply),
        (
            Kind.REPLY_DAMAGED,
            True,
            lambda outputs, reply: (int.from_bytes(sent(outputs)) ^ int.from_bytes(reply)).bit_count() == 1,
        ),
    ],
    ids=lambda value: value if isinstance(value, Kind) else "",
)
def test_a_line_fault_hits_its_frame_before_or_after_the_command_runs(bench, kind, runs, looks_right):
    reply = sent(Bench(get_simulator("eltrade")).wire.receive(CASH_IN))
    bench.inject(Fault(kind, frame=2))
    assert len(SHORT.parser().feed(sent(bench.wire.receive(SHORT.request(0x20, 0x4A))))) == 1
    assert looks_right(bench.wire.receive(CASH_IN), reply)
    assert [entry["kind"] for entry in bench.simulator.tape()] == ["cash_in"] * runs


def test_two_line_faults_for_one_request_strike_one_after_the_other(bench):
    bench.inject(Fault(Kind.REQUEST_LOST))
    bench.inject(Fault(Kind.REQUEST_LOST))
    assert [bool(bench.wire.receive(CASH_IN)) for _ in range(3)] == [False, False, True]


def test_a_fault_that_is_cleared_before_its_frame_never_strikes(bench):
    bench.inject(Fault(Kind.REQUEST_LOST))
    bench.inject(Fault(Kind.PAPER_OUT))
    bench.clear(Kind.REQUEST_LOST)
    assert bench.wire.receive(CASH_IN)
    assert paper_is_out(bench)


def test_a_condition_ends_when_its_time_is_up(bench):
    bench.inject(Fault(Kind.PAPER_OUT, seconds=5))
    bench.wait(4)
    assert paper_is_out(bench)
    bench.wait(2)
    assert not paper_is_out(bench)


@pytest.mark.parametrize("frame", [None, 1])
def test_an_earlier_fault_s_time_does_not_end_a_later_one(bench, frame):
    bench.inject(Fault(Kind.PAPER_OUT, seconds=5))
    bench.inject(Fault(Kind.PAPER_OUT, frame))
    bench.wait(6)
    assert paper_is_out(bench)


def test_another_device_answers_until_the_cable_is_moved_back(bench):
    ours = bench.simulator.serial_number
    bench.inject(Fault(Kind.OTHER_DEVICE, seconds=10))
    bench.wait(4)
    with pytest.raises(DeviceError) as error:
        connect("eltrade", bench.open(), serial_number=ours)
    assert error.value.code is Code.WRONG_DEVICE
    bench.wait(10)
    assert connect("eltrade", bench.open()).identity.serial_number == ours


def test_the_clock_can_be_shifted_back(bench):
    printer = connect("eltrade", bench.open())
    before = printer.clock()
    bench.inject(Fault(Kind.CLOCK_SHIFT, seconds=-600))
    assert (printer.clock() - before).total_seconds() == -600


@pytest.mark.parametrize("name", driver_names())
@pytest.mark.parametrize(
    "first", [Kind.PAPER_OUT, Kind.MEMORY_FULL, Kind.DAY_OVERDUE, Kind.OPEN_RECEIPT, Kind.KEYPAD_Z]
)
def test_a_printer_survives_any_fault_on_top_of_another(name, first):
    bench = Bench(get_simulator(name))
    for kind in (Kind.KEYPAD_Z, Kind.KEYPAD_SALE, Kind.OPEN_RECEIPT, Kind.POWER_CUT, Kind.OTHER_DEVICE):
        bench.inject(Fault(first))
        bench.inject(Fault(kind))
        bench.clear()
        bench.wait(10)
        conditions = (
            connect(name, bench.open(), serial_number=bench.simulator.serial_number).status().conditions
        )
        assert not conditions & {Condition.PAPER_OUT, Condition.MEMORY_FULL, Condition.RECEIPT_OPEN}, kind


@pytest.mark.parametrize(
    "values",
    [
        {"kind": Kind.NOISE, "frame": 0},
        {"kind": Kind.KEYPAD_SALE, "cents": 0},
        {"kind": Kind.BUSY, "seconds": 1e6},
        *({"kind": Kind.PAPER_OUT, "seconds": bad} for bad in (0, -1, float("nan"), float("inf"))),
        *({"kind": Kind.CLOCK_SHIFT, "seconds": bad} for bad in (None, float("nan"), -1e12)),
    ],
    ids=str,
)
def test_a_fault_that_makes_no_sense_cannot_be_made(values):
    with pytest.raises(ValueError, match=r"must be|needs seconds"):
        Fault(**values)


def test_only_the_faults_that_happen_are_counted(bench):
    bench.inject(Fault(Kind.OPEN_RECEIPT))
    bench.inject(Fault(Kind.KEYPAD_Z))
    bench.inject(Fault(Kind.NOISE))
    bench.inject(Fault(Kind.ECHO, frame=2))
    bench.wire.receive(CASH_IN)
    assert +bench.wire.struck == {Kind.OPEN_RECEIPT: 1, Kind.NOISE: 1}
