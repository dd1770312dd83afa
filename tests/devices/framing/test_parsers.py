import random
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass

import pytest

from devices.framing import Byte, Damaged, FramingError, only_frame, posnet, tremol
from devices.framing.wrapped import LONG, SHORT


@dataclass(frozen=True)
class Sample:
    parser: Callable
    wrap: Callable[[bytes], bytes]
    unwrap: Callable
    frame: bytes
    """Carries `1.5#`."""
    reserved: bytes


SAMPLES = {
    "short": Sample(
        SHORT.parser,
        lambda data: SHORT.request(0x22, 0x35, data),
        lambda frame: frame.data,
        b'\x01("51.5#\x05013;\x03',
        b"\x01\x03\x04\x05",
    ),
    "long": Sample(
        LONG.parser,
        lambda data: LONG.request(0x22, 0x35, data),
        lambda frame: frame.data,
        b'\x01002>"00351.5#\x050276\x03',
        b"\x01\x03\x04\x05",
    ),
    "tremol": Sample(
        tremol.TremolParser,
        lambda data: tremol.message(0x22, 0x35, data),
        lambda frame: frame.data,
        b"\x02'\"51.5#39\n",
        b"\x02\x06\n",
    ),
    "posnet": Sample(
        posnet.PosnetParser,
        lambda data: posnet.encode(b"cash", [data]),
        lambda frame: frame.fields[0],
        b"\x02cash\t1.5#\t#2690\x03",
        b"\x02\x03\t",
    ),
}


@pytest.fixture(params=SAMPLES)
def sample(request):
    return SAMPLES[request.param]


def frames(events):
    return [event for event in events if not isinstance(event, Byte | Damaged)]


def in_pieces(parser, data, size):
    return [event for at in range(0, len(data), size) for event in parser.feed(data[at : at + size])]


def test_a_whole_frame_is_written_and_read(sample):
    assert sample.wrap(b"1.5#") == sample.frame
    assert sample.unwrap(only_frame(sample.parser(), sample.frame)) == b"1.5#"


def test_a_frame_fed_byte_by_byte_comes_with_its_last_byte(sample):
    parser = sample.parser()
    assert in_pieces(parser, sample.frame[:-1], 1) == []
    assert [event.raw for event in parser.feed(sample.frame[-1:])] == [sample.frame]


def test_bytes_left_over_begin_the_next_frame(sample):
    parser, second = sample.parser(), sample.wrap(b"next")
    events = parser.feed(b"\x16" + sample.frame + b"\x15" + second[:5])
    assert [event.raw for event in events] == [b"\x16", sample.frame, b"\x15"]
    assert [sample.unwrap(event) for event in parser.feed(second[5:])] == [b"next"]


def test_a_frame_cut_short_does_not_take_the_next_with_it(sample):
    for length in range(1, len(sample.frame)):
        damaged, whole = sample.parser().feed(sample.frame[:length] + sample.frame)
        assert (type(damaged), whole.raw) == (Damaged, sample.frame)


def test_no_flipped_bit_lost_byte_or_doubled_byte_changes_what_is_read(sample):
    frame = sample.frame
    for at, byte in enumerate(frame):
        for piece in (b"", bytes([byte, byte]), *(bytes([byte ^ 1 << bit]) for bit in range(8))):
            read = frames(sample.parser().feed(frame[:at] + piece + frame[at + 1 :]))
            # A doubled first or last byte leaves the frame whole, as does the case of a hexadecimal digit.
            assert [each.raw.lower() for each in read] in ([], [frame.lower()])
            assert all(sample.unwrap(each) == b"1.5#" for each in read)


def test_every_other_byte_is_data_and_framing_bytes_are_refused(sample):
    data = bytes(byte for byte in range(256) if byte not in sample.reserved)
    assert sample.unwrap(only_frame(sample.parser(), sample.wrap(data))) == data
    for byte in sample.reserved:
        with pytest.raises(FramingError, match="framing byte"):
            sample.wrap(b"a%cb" % byte)


def test_only_one_whole_frame_is_a_frame(sample):
    for data in (
        b"",
        sample.frame[:-1],
        sample.frame * 2,
        b" " + sample.frame,
        sample.frame + sample.frame[:2],
    ):
        with pytest.raises(FramingError):
            only_frame(sample.parser(), data)


def test_random_noise_loses_no_frame_and_no_byte_however_it_is_cut_up(sample):
    chance, sent, stream = random.Random(1), [], b""
    likely = sample.frame + sample.reserved
    for number in range(200):
        sent.append(sample.wrap(b"%d" % number))
        noise = chance.randbytes(chance.randrange(40)) + bytes(chance.choices(likely, k=chance.randrange(20)))
        stream += noise + sent[-1]
    events = sample.parser().feed(stream)
    assert [frame.raw for frame in frames(events)] == sent
    assert b"".join(event.raw for event in events) == stream
    assert in_pieces(sample.parser(), stream, 1) == in_pieces(sample.parser(), stream, 37) == events


def test_a_frame_that_never_ends_is_not_held_for_ever(sample):
    parser = sample.parser()
    parser.feed(sample.frame[:4])
    tracemalloc.start()
    try:
        reasons = [
            event.reason
            for _ in range(500)
            for event in parser.feed(b"A" * 100)
            if isinstance(event, Damaged)
        ]
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert reasons == ["the frame has no end"]
    assert peak < 40_000
    assert len(frames(parser.feed(sample.frame))) == 1


@pytest.mark.parametrize("scheme", [SHORT, LONG])
def test_a_wrapped_reply_is_told_from_an_echo_by_its_status(scheme):
    status = b"\x80" * scheme.status_length
    echo, reply = scheme.parser().feed(
        scheme.request(0x20, 0x90, b"P") + scheme.reply(0x20, 0x90, b"P", status)
    )
    assert (echo.status, reply.status, reply.command, reply.data) == (None, status, 0x90, b"P")
    for wrong in (b"", status[1:], b"\x7f" + status[1:]):
        with pytest.raises(FramingError, match="status bytes"):
            only_frame(scheme.parser(), scheme.reply(0x20, 0x4A, b"", wrong))


def test_a_wrong_length_is_found_even_with_a_good_checksum():
    with pytest.raises(FramingError, match="length"):
        only_frame(SHORT.parser(), b"\x01)!51.5#\x05013;\x03")
    with pytest.raises(FramingError, match="length"):
        only_frame(tremol.TremolParser(), b"\x02&#51.5#39\n")


def test_a_tremol_acknowledgement_carries_both_errors():
    found = only_frame(tremol.TremolParser(), b"\x06\x2112" + b"22\n")
    assert (found.number, found.printer_error, found.command_error) == (0x21, 0x31, 0x32)


def test_a_tremol_logo_may_hold_any_byte():
    bitmap, after = random.Random(2).randbytes(tremol.LOGO_BYTES), tremol.acknowledgement(0x21)
    logo, following = in_pieces(tremol.TremolParser(), tremol.logo(0x4C, bitmap) + after, 1000)
    assert (logo.command, logo.data, following.raw) == (0x4C, bitmap, after)
    with pytest.raises(FramingError, match="exactly 9022 bytes"):
        tremol.logo(0x4C, bitmap[1:])


def test_posnet_takes_a_lower_case_checksum_and_an_error_without_its_tab():
    frame = posnet.encode(b"cash", [b"1#"])
    assert frame != frame.lower()
    assert only_frame(posnet.PosnetParser(), frame.lower()).fields == (b"1#",)
    assert only_frame(posnet.PosnetParser(), posnet.wrap(b"trend\t?2005")).fields == (b"?2005",)
