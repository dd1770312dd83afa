"""simulate, fault, probe and decode, each as a real process."""

import json
import os
import random
import re
import resource
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from decimal import Decimal
from pathlib import Path

import pytest

from devices import connect, issue_cash
from devices.framing import posnet, tremol
from devices.framing.wrapped import LONG, SHORT
from devices.readings import Condition
from devices.simulators.storage import read_tape

TILLHOUSE = [sys.executable, "-m", "backoffice"]
PATIENCE = 60


@pytest.fixture(autouse=True)
def no_data_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TILLHOUSE_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    yield
    assert not (tmp_path / "home").exists()


@pytest.fixture
def simulate():
    def start(line, printers=1, prefix=()):
        command = [*prefix, *TILLHOUSE, "simulate", *line.split()]
        process = stack.enter_context(
            subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        )
        stack.callback(process.kill)
        lines = [process.stdout.readline() for _ in range(printers)]
        assert all(each.startswith("listening on ") for each in lines), process.stderr.read()
        return process, [each.split()[-1] for each in lines]

    with ExitStack() as stack:
        yield start


def run(line, *more, prefix=()):
    command = [*prefix, *TILLHOUSE, *line.split(), *more]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert "Traceback" not in done.stderr
    return done


def output(line, *more):
    done = run(line, *more)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def assert_fails(line, status, words, prefix=()):
    done = run(line, prefix=prefix)
    assert (done.returncode, done.stdout) == (status, "")
    assert words in done.stderr


def limited(option):
    return "sh", "-c", f'ulimit {option} && exec "$@"', "sh"


def free_ports(count):
    """Below the range from which the system gives ports to connections."""
    while True:
        first = random.randrange(20000, 30000)
        with suppress(OSError), ExitStack() as stack:
            for port in range(first, first + count):
                stack.enter_context(socket.create_server(("127.0.0.1", port)))
            return range(first, first + count)


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT, signal.SIGKILL], ids=lambda each: each.name)
def test_a_simulator_that_is_stopped_comes_back_with_its_state(simulate, stop):
    process, [url] = simulate("eltrade --pty --state till")
    assert re.fullmatch(r"/dev/pts/\d+", url)
    with connect("eltrade", url) as first:
        issue_cash(first, Decimal(20))
        process.send_signal(stop)
        assert process.communicate(timeout=PATIENCE) == ("", "")
    if stop != signal.SIGKILL:
        assert (process.returncode, os.path.lexists("till/tty")) == (0, False)
    simulate("eltrade --pty --state till --baud 115200 --delay-ms 1")
    with connect(
        "eltrade", str(Path("till/tty").absolute()), serial_number=first.identity.serial_number
    ) as again:
        issue_cash(again, Decimal(-20))
    assert [entry["total"] for entry in read_tape(Path("till"))] == ["20.00", "-20.00"]


def test_several_printers_take_consecutive_ports_and_numbered_folders(simulate):
    ports = free_ports(3)
    _, urls = simulate(f"datecs --tcp {ports[0]} --state tills --count 3", 3)
    assert urls == [f"socket://127.0.0.1:{port}" for port in ports]
    with connect("datecs", urls[2]) as printer:
        issue_cash(printer, Decimal(1))
    assert [len(read_tape(Path("tills", number))) for number in "123"] == [0, 0, 1]


def test_more_printers_than_the_soft_file_limit_allows_all_serve_at_once(simulate):
    if 0 <= resource.getrlimit(resource.RLIMIT_NOFILE)[1] < 512:
        pytest.skip("this system allows too few open files")
    _, urls = simulate("eltrade --tcp 0 --state tills --count 100", 100, limited("-Sn 64"))
    with ExitStack() as stack:
        printers = [stack.enter_context(connect("eltrade", url)) for url in urls]
        assert len({printer.identity.serial_number for printer in printers}) == 100
    assert_fails("simulate eltrade --tcp 0 --state more --count 100", 1, "464 open files", limited("-n 64"))


def test_a_port_or_a_folder_in_use_is_named_and_its_owner_goes_on(simulate):
    _, [url] = simulate("datecs --tcp 0 --state till")
    port = url.rpartition(":")[2]
    assert_fails(f"simulate datecs --tcp {port} --state other", 1, f"Port {port} is in use")
    assert_fails("simulate datecs --tcp 0 --state till", 1, "Another simulator is running on till")
    assert_fails("simulate datecs --pty --state till/tape.jsonl", 1, "Cannot keep a printer's state in")
    with connect("datecs", url) as printer:
        assert issue_cash(printer, Decimal(1)).total == 1


def test_faults_are_given_held_back_and_cleared(simulate):
    _, [url] = simulate("eltrade --tcp 0 --state till")
    with connect("eltrade", url) as printer:

        def troubles():
            return printer.status().conditions & {Condition.PAPER_OUT, Condition.PAPER_LOW}

        assert output("fault --state till paper_out --frame 2 --seconds 600") == "injected paper_out\n"
        assert [troubles(), troubles()] == [set(), {Condition.PAPER_OUT}]
        output("fault paper_low --state till")
        output("fault --state till --clear paper_out")
        assert troubles() == {Condition.PAPER_LOW}
        output("fault --state till --clear")
        assert troubles() == set()


def test_probe_prints_family_baud_and_identity(simulate):
    _, [url] = simulate("datecs --pty --state till")
    found = json.loads(output(f"probe {url} --baud 9600"))
    with connect("datecs", url) as printer:
        assert (found["driver"], found["baud"]) == ("datecs", 9600)
        assert (found["serial_number"], found["vat"]["B"]) == (printer.identity.serial_number, "20")
        assert_fails(f"probe {url}", 1, "it is in use")


@pytest.mark.parametrize(
    ("driver", "words", "expected"),
    [
        (
            "datecs",
            [LONG.request(0x20, 0x3D, b"31-01-26 23:59:00\t").hex()],
            {"direction": "request", "command": 61, "data": "31-01-26 23:59:00\t"},
        ),
        (
            "eltrade",
            SHORT.reply(0x20, 0x2A, "Хляб".encode("cp1251"), b"\x80" * 6).hex(" ").upper().split(),
            {"direction": "reply", "command": 42, "data": "Хляб"},
        ),
        ("fp600", [SHORT.request(0x20, 0xFE).hex(" ")], {"command": 254, "name": ""}),
        ("tremol", [tremol.acknowledgement(0x20).hex(":")], {"direction": "reply", "error": None}),
        ("posnet", [posnet.encode(b"trend").hex()], {"direction": "request", "command": "trend"}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_decode_explains_a_frame_however_its_digits_are_spaced(driver, words, expected, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    explained = json.loads(output(f"decode {driver}", *words))
    assert {key: explained[key] for key in expected} == expected


def test_the_decode_example_in_the_manual_is_what_is_printed():
    page = (Path(__file__).parents[3] / "docs" / "simulators.md").read_text("utf-8")
    [(line, shown)] = re.findall(r"\$ tillhouse (decode .*?)\n(.*?)```", page, re.DOTALL)
    assert output(line) == shown


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("decode eltrade 0124204A053030393403", 1, "the checksum is wrong"),
        ("decode eltrade 0124204A", 1, "not exactly one whole frame"),
        ("decode eltrade 012", 2, "pairs of hexadecimal digits"),
        ("decode epson 01", 2, "posnet"),
        ("probe loop://", 2, "socket://host:port"),
        ("fault --state till paper_out", 1, "no simulator is running on till"),
        ("fault --state till", 2, "give --clear, or one of"),
        ("fault --state till busy --seconds nan", 2, "must be above 0"),
        ("fault --state till --clear --frame 1", 2, "takes neither"),
        ("simulate datecs --state till", 2, "--tcp --pty is required"),
        ("simulate datecs --state till --pty --count 0", 2, "--count must be from 1"),
        ("simulate datecs --state till --tcp 65535 --count 2", 2, "go past 65535"),
    ],
)
def test_bad_input_gets_its_cause_and_leaves_nothing_behind(line, status, words):
    assert_fails(line, status, words)
    assert not list(Path().iterdir())
