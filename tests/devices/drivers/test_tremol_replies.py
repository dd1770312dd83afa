"""The driver against replies written out from the manual, with no simulator behind them."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from devices.drivers.tremol import TremolDriver
from devices.errors import Code, NoAnswer, Refused
from devices.framing import FramingError
from devices.framing.tremol import acknowledgement, message
from devices.links import Link
from devices.pricing import Sale
from devices.readings import Condition
from devices.receipt import Original, Receipt
from tests.devices.drivers.tremol_bench import TEA

Reply = bytes | Callable[[bytes], bytes]
NACK, RETRY, SILENCE = b"\x15", b"\x0e", b""
DAY = date(2026, 3, 4)


class Scripted(Link):
    """Answers each write with the next reply, and with silence once they run out."""

    def __init__(self, replies: tuple[Reply, ...]) -> None:
        self.replies, self.written, self.pending, self.time = list(replies), [], b"", 0.0

    def now(self) -> float:
        return self.time

    def _write(self, data: bytes) -> None:
        self.written.append(data)
        reply = self.replies.pop(0) if self.replies else SILENCE
        self.pending += reply if isinstance(reply, bytes) else reply(data)

    def _read(self, timeout: float) -> bytes:
        data, self.pending = self.pending[:1], self.pending[1:]
        self.time += 0 if data else timeout
        return data

    def close(self) -> None: ...


def ack(digits: bytes = b"00", then: bytes = b"") -> Reply:
    return lambda request: acknowledgement(request[2], *digits) + then


def data(payload: bytes) -> Reply:
    return lambda request: message(request[2], request[3], payload)


IDLE = data(bytes.fromhex("808080f08080"))


def answering(*replies: Reply) -> TremolDriver:
    return TremolDriver(Scripted(replies))


def commands(printer: TremolDriver) -> list[int]:
    return [frame[3] for frame in printer.link.written if len(frame) > 1]


@pytest.mark.parametrize("signal", [NACK, RETRY])
def test_a_command_is_sent_again_after_a_signal_under_a_new_number(signal: bytes) -> None:
    printer = answering(signal, IDLE, ack())
    printer.z_report()
    assert commands(printer) == [0x7C, 0x20, 0x7C]
    assert len({frame[2] for frame in printer.link.written}) == 3


@pytest.mark.parametrize("command", ["z_report", "read_status"])
def test_nothing_is_sent_again_after_silence(command: str) -> None:
    printer = answering()
    with pytest.raises(NoAnswer) as error:
        printer.call(command)
    assert (error.value.code, len(commands(printer))) == (Code.OFFLINE, 1)
    assert printer.link.time < 20


def test_an_acknowledgement_damaged_into_a_retry_is_no_reason_to_resend() -> None:
    # 06h and 0Eh differ in one bit.
    printer = answering(lambda request: RETRY + acknowledgement(request[2])[1:], IDLE, ack())
    with pytest.raises(NoAnswer):
        printer.z_report()
    assert commands(printer).count(0x7C) == 1


def test_a_stray_nack_before_a_late_reply_is_no_reason_to_resend() -> None:
    printer = answering(NACK, lambda request: acknowledgement(request[2] - 1) + IDLE(request))
    printer.z_report()
    assert commands(printer) == [0x7C, 0x20]


def test_a_printer_that_says_it_is_busy_is_waited_for() -> None:
    printer = answering(SILENCE, *[b"\x41"] * 30, acknowledgement(0x20))
    printer.z_report()
    assert (commands(printer), printer.link.time > 60) == ([0x7C], True)


@pytest.mark.parametrize("command", ["z_report", "read_status"])
@pytest.mark.parametrize(("signal", "code"), [(NACK, Code.BAD_REPLY), (RETRY, Code.BUSY)])
def test_endless_signals_end(command: str, signal: bytes, code: Code) -> None:
    with pytest.raises(NoAnswer) as error:
        answering(*[signal] * 1000).call(command)
    assert error.value.code is code


def test_a_port_held_by_another_client_is_named() -> None:
    printer = answering(SILENCE, SILENCE, b"\x60", b"\x60")
    printer.link.network = True
    with pytest.raises(NoAnswer) as error:
        printer.greet()
    assert error.value.code is Code.LINK_BUSY


@pytest.mark.parametrize(
    ("digits", "code"),
    [
        (b"32", Code.CLOCK),  # The manual's own example.
        (b"12", Code.PAPER_OUT),
        (b"90", Code.WRONG_PASSWORD),
        (b";2", Code.DAY_OVERDUE),
        (b"42", Code.NOT_ALLOWED),
        (b"44", Code.SYNTAX),
        (b"08", Code.NO_CASH),
        (b"Z2", Code.REFUSED),
    ],
)
def test_the_two_error_digits_give_one_neutral_code(digits: bytes, code: Code) -> None:
    with pytest.raises(Refused) as error:
        answering(ack(digits)).call("close_receipt")
    assert (error.value.code, error.value.vendor_code) == (code, digits.decode())


@pytest.mark.parametrize(
    ("command", "digits"), [("close_receipt", b"50"), ("z_report", b"40"), ("z_report", b"10")]
)
def test_a_condition_without_a_fault_is_neither_success_nor_refusal(command: str, digits: bytes) -> None:
    with pytest.raises(NoAnswer):
        answering(ack(digits)).call(command)


def test_a_receipt_goes_on_when_an_acknowledgement_only_names_its_state() -> None:
    printer = answering(ack(b"40"), ack(b":0"), ack(b"50"))
    assert [printer.call("print_text", text="a") for _ in range(2)] == [{}, {}]
    assert printer.call("pay", slot=1, amount=1) == {}


@pytest.mark.parametrize("seventh", ["", "80"])
def test_status_bits_count_from_zero_with_the_reserved_ones(seventh: str) -> None:
    assert answering(data(bytes.fromhex("8081a2d08080" + seventh))).status().conditions == {
        Condition.PAPER_OUT,
        Condition.RECEIPT_OPEN,
        Condition.JOURNAL_LOW,
        Condition.NOT_FISCALISED,
    }


def test_replies_may_be_padded_and_have_more_fields() -> None:
    printer = answering(data(b"19.00%;09.00%; 5.00%;00.00%;00.00%;00.00%;1;"), data(b"04-03-26 10:30:15"))
    assert [group.rate for group in printer.vat_groups()] == ["19", "9", "5", "0", "0", "exempt"]
    assert printer.clock() == datetime(2026, 3, 4, 10, 30, 15)


@pytest.mark.parametrize(("shown", "amount"), [(b"-10.00", 10), (b"10.00", -10)])
def test_a_storno_that_was_taken_for_a_sale_does_not_look_like_the_refund(shown: bytes, amount: int) -> None:
    printer = answering(data(b"1;001;%s;0;0;0;0;0;0;1;0;0;0;0;0.00;0;0.00" % shown))
    refund = Receipt((TEA,), original=Original(1, datetime(2026, 3, 4)))
    assert printer.progress(Sale(refund, ("A",))).amount == D(amount)


# A row of 29 characters has the LEN 40h, which is also the end mark.
ROW = message(0x40, 0x7C, b"R" * 29)


@pytest.mark.parametrize("end", [b"@", b"@\n", message(0x41, 0x7C, b"@")])
def test_the_journal_is_read_frame_by_frame(end: bytes) -> None:
    assert answering(ack(then=ROW * 2 + end)).electronic_journal(DAY, DAY) == ["R" * 29] * 2


@pytest.mark.parametrize("rest", [b"", ROW[1:] + b"@", ROW.replace(b"RR", b"RS", 1) + b"@"])
def test_a_journal_that_is_cut_short_or_damaged_is_an_error(rest: bytes) -> None:
    with pytest.raises(NoAnswer):
        answering(ack(then=ROW + rest)).electronic_journal(DAY, DAY)


@pytest.mark.parametrize(
    ("frame", "direction", "command", "name"),
    [
        (bytes.fromhex("02 23 20 20 32 33 0a"), "request", 0x20, "read_status"),
        (message(0x21, 0x35, b"1;0;5.00;1"), "request", 0x35, "pay"),
        (message(0x21, 0x7C, b"Z"), "request", 0x7C, "z_report"),
        (message(0x21, 0x71, b"0012;0000345"), "reply", 0x71, "read_receipt_number"),
        (b"\x09", "request", 0x09, "read_readiness"),
        (NACK, "reply", None, "nack"),
    ],
)
def test_a_frame_is_explained(frame: bytes, direction: str, command: int | None, name: str) -> None:
    explained = TremolDriver.explain(frame)
    assert (explained.direction, explained.command, explained.name) == (direction, command, name)


def test_a_refusal_is_explained_and_a_wrong_checksum_is_not() -> None:
    assert TremolDriver.explain(bytes.fromhex("06 20 33 32 32 31 0a")).error["code"] is Code.CLOCK
    with pytest.raises(FramingError):
        TremolDriver.explain(bytes.fromhex("06 20 33 32 32 32 0a"))


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.integers(0x20, 0x7F), st.binary(max_size=20) | st.text("01;.-AZ ", max_size=30).map(str.encode))
def test_any_whole_frame_is_explained(command: int, payload: bytes) -> None:
    payload = payload.translate(None, b"\x02\x06\n")
    assert TremolDriver.explain(message(0x20, command, payload)).command == command
    with suppress(FramingError):
        TremolDriver.explain(payload)
