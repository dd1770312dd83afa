import csv
import random
from functools import partial
from pathlib import Path

import pytest

from devices import FramingError, connect, driver_names, get_driver, issue_receipt
from devices.conformance import samples
from devices.framing import posnet, tremol
from devices.framing.wrapped import LONG, SHORT
from devices.registry import get_simulator
from devices.simulators.bench import Bench

PUBLISHED = Path(__file__).parents[4] / "shared" / "frames.tsv"
PIECES = [
    b"",
    b"0",
    b"1",
    b"-1",
    b"12.30",
    b"+0001",
    b"P",
    b"F",
    b"E:",
    b"?",
    b"@",
    b"er",
    b"\x98",
    b"9" * 40,
]


def published():
    if not PUBLISHED.exists():
        reason = "the published frames, ../shared/frames.tsv, are not part of the project"
        return [pytest.param(None, marks=pytest.mark.skip(reason=reason))]
    rows = csv.DictReader(PUBLISHED.read_text("utf-8").splitlines(), delimiter="\t")
    return [pytest.param(row, id=f"{row['driver']} {row['command']} {row['direction']}") for row in rows]


@pytest.mark.parametrize("row", published())
def test_a_frame_from_a_real_device_is_explained_and_its_damaged_twin_is_not(row):
    driver, frame = get_driver(row["driver"]), bytes.fromhex(row["hex"])
    explanation = driver.explain(frame)
    assert (explanation.direction, str(explanation.command)) == (row["direction"], row["command"])
    assert explanation.name or explanation.error
    refusal = any(words in row["meaning"] for words in ("refusal", "error", "nothing open"))
    assert bool(explanation.error) == refusal
    with pytest.raises(FramingError, match="checksum"):
        driver.explain(frame[:-2] + bytes([frame[-2] ^ 1]) + frame[-1:])


def wrapped_frames(scheme, code, data, chance):
    status = bytes(0x80 | chance.choice([0, chance.randrange(128)]) for _ in range(scheme.status_length))
    return scheme.request(0x20, code, data), scheme.reply(0x20, code, data, status)


def tremol_frames(code, data, chance):
    errors = chance.randrange(0x20, 0x100), chance.randrange(0x20, 0x100)
    return tremol.message(0x20, max(code, 0x20), data), tremol.acknowledgement(0x20, *errors)


def posnet_frames(code, data, chance):
    return posnet.wrap(code.encode() + b"\t" + data), posnet.wrap(b"ERR\t" + data)


FRAMES = {
    "datecs": partial(wrapped_frames, LONG),
    "eltrade": partial(wrapped_frames, SHORT),
    "fp600": partial(wrapped_frames, SHORT),
    "posnet": posnet_frames,
    "tremol": tremol_frames,
}


@pytest.mark.parametrize("name", FRAMES)
def test_any_data_in_a_sound_frame_is_explained(name):
    driver, chance = get_driver(name), random.Random(3)
    codes = sorted({command.code for command in driver.commands.values()})
    for code in [*codes, "nosuch" if name == "posnet" else 0xFE] * 8:
        data = chance.choice([b"\t", b",", b";", b""]).join(chance.choices(PIECES, k=chance.randrange(6)))
        for frame in FRAMES[name](code, data, chance):
            explanation = driver.explain(frame)
            assert explanation.direction in ("request", "reply")
            assert explanation.meaning


@pytest.mark.parametrize("name", driver_names())
def test_random_bytes_are_a_framing_error(name):
    driver, chance = get_driver(name), random.Random(4)
    for start in b"\x01\x02\x06" * 100:
        with pytest.raises(FramingError):
            driver.explain(bytes([start]) + chance.randbytes(chance.randrange(1, 30)) + b"\x03")


@pytest.mark.parametrize("name", driver_names())
def test_every_request_in_a_trace_is_explained_as_a_request(name):
    printer = connect(name, Bench(get_simulator(name)).open())
    issue_receipt(printer, samples.full_receipt(type(printer), samples.rates_of(printer)))
    sent = [entry for entry in printer.trace.take() if entry.direction == "sent"]
    explained = [printer.explain(bytes.fromhex(entry.frame)) for entry in sent]
    assert [(each.direction, each.command) for each in explained] == [
        ("request", printer.commands[entry.command].code) for entry in sent
    ]
    assert any("Coffee" in each.data for each in explained)
