"""Frames as the manual and real printers write them."""

import csv
from copy import deepcopy
from dataclasses import replace
from datetime import datetime
from decimal import Decimal as D
from pathlib import Path

import pytest

from devices.commands import Text
from devices.drivers.posnet import PosnetDriver
from devices.drivers.posnet.table.fields import Keyed
from devices.errors import Code, NoAnswer, Refused
from devices.framing import FramingError
from devices.framing.posnet import wrap
from devices.registry import connect, get_simulator
from devices.simulators.bench import Bench
from devices.simulators.faults import Kind
from tests.devices.drivers.posnet_bench import PosnetBench

FRAMES = Path(__file__).parents[4] / "shared" / "frames.tsv"


def fields(body):
    told = PosnetDriver.explain(wrap(body))
    assert told.direction == "reply"
    return told.fields


@pytest.mark.skipif(not FRAMES.exists(), reason="the published frames are not beside the checkout")
def test_the_published_frames_are_explained():
    rows = [row for row in csv.DictReader(FRAMES.open(), delimiter="\t") if row["driver"] == "posnet"]
    told = [PosnetDriver.explain(bytes.fromhex(row["hex"])) for row in rows]
    assert [(each.direction, each.command) for each in told] == [(r["direction"], r["command"]) for r in rows]
    assert (told[0].data, told[0].fields) == (
        "naChleb\tvt1\tpr200\t",
        {"name": "Chleb", "vat_group": "B", "price": D(2)},
    )
    assert told[2].error["vendor_code"] == "5"


@pytest.mark.parametrize(
    ("body", "direction", "vendor_code"),
    [
        (b"trinit\t@0007\t", "request", None),
        (b"rpt\t@8765\t", "request", None),
        (b"trline\tnaA#1\tvt9\t", "request", None),
        (b"nonesuch\t", "request", None),
        (b"stocash\t@8765\t", "reply", None),
        (b"trline\t?2106", "reply", "2106"),
        (b"trline\t@0001\t?2106\t", "reply", "2106"),
        (b"ERR\t@8765\ter13\tcmrpt\t", "reply", "13"),
        (b"ERR\t?13\t", "reply", "13"),
        (b"trend\t?9999", "reply", "9999"),
    ],
)
def test_a_frame_is_a_request_unless_only_a_reply_can_look_so(body, direction, vendor_code):
    told = PosnetDriver.explain(wrap(body))
    assert (told.direction, told.error and told.error["vendor_code"]) == (direction, vendor_code)


@pytest.mark.parametrize("frame", [b"\x02trend\t#2903\x03", b"\x02trend\t#2902", b"x", b""])
def test_damaged_framing_is_an_error(frame):
    with pytest.raises(FramingError):
        PosnetDriver.explain(frame)


def test_the_manuals_replies_are_read():
    day = fields(
        b"stot\tno1432\tfa122\tfb2341\tfc345\tfd0\tfe0\tff0\tfg0\tfn9\tpa233\tpb112\tpc4300\tpd0\tpe0\tpf0\t"
        b"pg0\tpn28\tct0\tcc5\tva22,00\tvb7,00\tvc3,00\tvd0\tve0\tvf101,00\tvg100,00\t"
    )
    assert (day["receipts_c"], day["rate_a"], day["rate_d"], day["cancelled_count"]) == (43, 22, 0, None)
    assert fields(b"dbchkplu\tvv101,00\tbln\t") == {"last_rate": 101, "blocked": False}
    assert fields(b"currrateget\tonN\tra0000000\tna\tdiN\t")["on"] is False
    assert fields(b"fmrecclr\tda2007-12-05;14:36\tno1\tr11028\tr20\t")["reason_1"] == 1028
    assert fields(b"fmrectypeget\tty6\t") == {"kind": "fiscalisation", "number": None}


@pytest.mark.parametrize("text", [b"2006-10-20;11:49", b"2006.10.20,11:49", b"2006/10/20 11:49"])
def test_every_spelling_of_a_time_is_read_beside_unknown_fields(text):
    assert fields(b"rtcget\tzz1\tda%s\t" % text) == {"moment": datetime(2006, 10, 20, 11, 49)}


def test_a_frame_error_names_its_field():
    printer = PosnetBench().connect()
    feed = printer.commands["feed_paper"]
    with pytest.raises(Refused, match="field ln") as error:
        printer.exchange(replace(feed, request=Keyed(ln=Text("lines"))), {"lines": "many"})
    assert (error.value.code, error.value.vendor_code) == (Code.SYNTAX, "3")


def test_the_authorisation_code_is_never_traced_even_when_it_is_echoed():
    bench, code = PosnetBench(), "05301311570451629"
    bench.strike(b"auth", Kind.ECHO)
    printer = bench.connect()
    printer.call("authorise", code=code)
    entries = printer.trace.take()
    assert any(each.command == "authorise" for each in entries)
    assert not any(code in each.text or code.encode().hex() in each.frame for each in entries)


@pytest.mark.parametrize("network", [False, True])
@pytest.mark.parametrize("family", ["datecs", "eltrade", "fp600", "tremol"])
def test_another_family_is_rejected_quickly_and_left_as_it_was(family, network):
    bench = Bench(get_simulator(family), network=network)
    start, state = bench.now(), deepcopy(bench.simulator.core.state)
    with pytest.raises(NoAnswer):
        connect(PosnetDriver, bench.open())
    assert bench.now() - start < 3
    assert (bench.simulator.core.state, bench.simulator.tape()) == (state, [])
