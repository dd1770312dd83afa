"""Simulators on real ports: their control, and what they keep across a restart."""

import json
import socket
import sqlite3
import time
from contextlib import closing, suppress
from decimal import Decimal as D

import pytest

from devices import Code, DeviceError, Ledger, connect, driver_names, issue_receipt, issue_z_report
from devices.capabilities import Capability
from devices.conformance import samples
from devices.framing.wrapped import SHORT
from devices.links import open_link
from devices.programming import program_plu
from devices.readings import Condition
from devices.records import Plu
from devices.registry import get_simulator
from devices.simulators import control
from devices.simulators.faults import Fault, Kind
from devices.simulators.server import SimulatorServer
from devices.simulators.storage import StateError, read_tape

ELTRADE = get_simulator("eltrade")
STATUS = SHORT.request(0x20, 0x4A)
PATIENCE = 20


@pytest.fixture
def server():
    with SimulatorServer() as server:
        yield server


def eventually(attempt):
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        with suppress(DeviceError):
            return attempt()
        time.sleep(0.02)
    return attempt()


def sell(printer, ledger=None):
    return issue_receipt(printer, samples.plain_receipt(samples.rates_of(printer)), ledger)


def printed(folder):
    return [(entry["kind"], entry["total"]) for entry in read_tape(folder)]


@pytest.mark.parametrize("name", driver_names())
def test_paper_runs_out_and_is_loaded_through_the_control(server, tmp_path, name):
    with connect(name, server.add(get_simulator(name), tmp_path, tcp=0)) as printer:
        control.inject(tmp_path, Fault(Kind.PAPER_OUT))
        with pytest.raises(DeviceError) as error:
            sell(printer)
        assert (error.value.code, printed(tmp_path)) == (Code.PAPER_OUT, [])
        control.clear(tmp_path, Kind.PAPER_OUT)
        sell(printer)
    assert printed(tmp_path) == [("receipt", "38.43")]


def test_a_fault_reaches_only_its_own_printer(server, tmp_path):
    for name in "ab":
        server.add(ELTRADE, tmp_path / name, tcp=0)
    control.inject(tmp_path / "b", Fault(Kind.KEYPAD_SALE, cents=250))
    assert (printed(tmp_path / "a"), printed(tmp_path / "b")) == ([], [("receipt", "2.50")])


def test_a_timed_fault_ends_while_nobody_talks_to_the_printer(server, tmp_path):
    server.add(ELTRADE, tmp_path, tcp=0)
    control.inject(tmp_path, Fault(Kind.OPEN_RECEIPT, seconds=0.05))
    deadline = time.monotonic() + PATIENCE
    while not printed(tmp_path) and time.monotonic() < deadline:
        time.sleep(0.02)
    assert printed(tmp_path) == [("receipt", "1.99")]


@pytest.mark.parametrize("tcp", [0, None], ids=["tcp", "pty"])
def test_a_port_that_vanishes_mid_receipt_comes_back_and_the_receipt_prints_once(server, tmp_path, tcp):
    url = server.add(ELTRADE, tmp_path, tcp=tcp)
    url, ledger = str(tmp_path / "tty") if tcp is None else url, Ledger()

    def attempt():
        with connect("eltrade", url) as printer:
            return sell(printer, ledger)

    with connect("eltrade", url) as printer:
        printer.trace.take()
        sell(printer)
        frames = sum(entry.direction == "sent" for entry in printer.trace.take())
        control.inject(tmp_path, Fault(Kind.VANISH, frame=frames // 2, seconds=0.2))
        with pytest.raises(DeviceError) as error:
            sell(printer, ledger)
    assert (error.value.code, ledger.checkpoint.in_flight) == (Code.OFFLINE, True)
    eventually(attempt)
    assert printed(tmp_path) == [("receipt", "38.43")] * 2


def test_a_second_connection_is_served_only_when_the_first_has_ended(server, tmp_path):
    url = server.add(ELTRADE, tmp_path, tcp=0)
    with connect("eltrade", url) as first, closing(open_link(url)) as second:
        second.write(STATUS)
        first.status()
        assert second.read(0.05) == b""
        first.link.close()
        assert second.read(PATIENCE).startswith(b"\x01")


def test_a_slow_printer_takes_its_delay_and_the_time_on_the_wire(server, tmp_path):
    with closing(open_link(server.add(ELTRADE, tmp_path, tcp=0, baud=2400, delay=0.13))) as link:
        start, heard = link.now(), b""
        link.write(STATUS)
        while not heard.endswith(b"\x03"):
            heard += link.read(PATIENCE)
        assert heard.startswith(b"\x16\x16\x01")
        assert link.now() - start >= 0.13 + 10 * (len(STATUS) + len(heard) - 2) / 2400 - 0.005


@pytest.mark.parametrize("name", driver_names())
def test_a_restart_keeps_identity_totals_memory_tables_and_conditions(tmp_path, name):
    family = get_simulator(name)
    with SimulatorServer() as server, connect(name, server.add(family, tmp_path, tcp=0)) as first:
        plus = [Plu(5, "Tea", D(3), samples.rates_of(first)[0])] * (Capability.PLUS in first.capabilities)
        plus = [program_plu(first, plu) for plu in plus]
        sell(first)
        issue_z_report(first)
        sold = sell(first)
        control.inject(tmp_path, Fault(Kind.PAPER_OUT))
    with SimulatorServer() as server, connect(name, server.add(family, tmp_path)) as second:
        assert second.identity == first.identity
        assert Condition.PAPER_OUT in second.status().conditions
        control.clear(tmp_path)
        assert [second.read_plu(plu.number) for plu in plus] == plus
        assert sell(second).number == sold.number + 1
        closure = issue_z_report(second)
    assert (closure.number, closure.total) == (2, D("76.86"))
    assert [total for kind, total in printed(tmp_path) if kind == "z_report"] == ["38.43", "76.86"]


@pytest.mark.parametrize("used_before", [False, True])
def test_a_folder_serves_one_simulator_at_a_time(server, tmp_path, used_before):
    if used_before:
        ELTRADE(tmp_path).storage.close()
    server.add(ELTRADE, tmp_path, tcp=0)
    with SimulatorServer() as other, pytest.raises(StateError, match="Another simulator is running"):
        other.add(ELTRADE, tmp_path, tcp=0)
    control.inject(tmp_path, Fault(Kind.KEYPAD_Z))
    assert printed(tmp_path) == [("z_report", "0.00")]


def test_another_family_s_folder_is_refused_and_stays_usable(server, tmp_path):
    ELTRADE(tmp_path).storage.close()
    with pytest.raises(StateError, match="another family, EltradeSimulator"):
        server.add(get_simulator("fp600"), tmp_path, tcp=0)
    assert server.add(ELTRADE, tmp_path, tcp=0).startswith("socket://127.0.0.1:")


def test_damaged_state_is_reported_and_not_replaced(server, tmp_path):
    state = tmp_path / "state.sqlite3"
    ELTRADE(tmp_path).storage.close()
    with closing(sqlite3.connect(state)) as database, database:
        database.execute("UPDATE state SET value = '{}' WHERE name = 'registers'")
    with pytest.raises(StateError, match="is damaged"):
        server.add(ELTRADE, tmp_path)
    state.write_text("not a database")
    with pytest.raises(StateError, match="not a database"):
        server.add(ELTRADE, tmp_path)
    assert state.read_text() == "not a database"


def test_the_control_answers_a_bad_order_with_the_cause_and_goes_on(server, tmp_path):
    server.add(ELTRADE, tmp_path, tcp=0)
    address = json.loads((tmp_path / control.CONTROL_FILE).read_text())

    def order(text):
        with socket.create_connection(("127.0.0.1", address["port"]), PATIENCE) as connection:
            connection.sendall(text.encode() + b"\n")
            with connection.makefile() as answers:
                return json.loads(answers.readline())["error"]

    def fault(**values):
        return order(json.dumps({"printer": address["printer"], "fault": values}))

    assert "malformed" in order("paper_out")
    assert "no such printer" in order('{"printer": "other"}')
    assert "flood" in fault(kind="flood")
    assert "frame must be" in fault(kind="noise", frame=0)
    assert "second" in fault(kind="paper_out", second=5)
    assert "faults" in order(json.dumps({"printer": address["printer"], "faults": {"kind": "noise"}}))
    assert fault(kind="keypad_sale") is None
    assert printed(tmp_path) == [("receipt", "1.99")]


def test_a_stopped_simulator_leaves_no_port_and_no_control(tmp_path):
    with SimulatorServer() as server:
        server.add(ELTRADE, tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["state.sqlite3", "tape.jsonl"]
    with pytest.raises(control.ControlError, match="no simulator is running"):
        control.clear(tmp_path)


def test_the_control_keeps_off_the_ports_reserved_for_printers(tmp_path):
    reserved = {port for port in range(65536) if port % 16 > 1}
    with SimulatorServer(reserved_ports=reserved) as server:
        server.add(ELTRADE, tmp_path)
        assert json.loads((tmp_path / control.CONTROL_FILE).read_text())["port"] not in reserved


def test_a_line_that_is_still_being_written_is_not_read_from_the_tape(tmp_path):
    (tmp_path / "tape.jsonl").write_text('{"kind": "receipt", "total": "1.00"}\n{"kind": "rec')
    assert printed(tmp_path) == [("receipt", "1.00")]
