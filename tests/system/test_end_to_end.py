"""From the API, through a real broker, worker process and pseudo-terminal, to the paper and the journal."""

import signal
import socket
import stat
from decimal import Decimal

import pytest

from tests.support.families import FAMILIES
from tests.support.installation import Installation, descendants, eventually, is_alive


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("running")) as installation:
        installation.process = installation.up()
        yield installation


@pytest.mark.parametrize("driver", FAMILIES)
def test_tape_journal_and_z_report_agree(running, driver):
    printer = running.add_printer(driver)
    high, low = printer.rates[:2]
    body = {
        "lines": [
            {"name": "Chleb żytni", "quantity": "2", "unit_price": "6.49", "vat": low},
            {"name": "Kawa", "unit_price": "25.45", "vat": high, "discount": {"percent": "10"}},
        ],
        "payments": [{"method": "cash", "amount": "50.00"}, {"method": "card", "amount": "20.00"}],
    }
    first = running.finish(printer, "receipts", body)["document"]
    assert (first["total"], first["change"], first["lines"][0]["name"]) == ("35.88", "34.12", "Chleb żytni")
    running.finish(printer, "receipts", printer.sale("4.12"))
    running.finish(printer, "cash", {"amount": "100.00"})
    running.finish(printer, "cash", {"amount": "-20.00"})
    running.finish(printer, "x-reports")
    closure = running.finish(printer, "z-reports")["document"]

    kinds = ("receipt", "cash_in", "cash_out", "z_report")
    journal = running.get(f"documents/?printer={driver}")["results"][::-1]
    expected = list(zip(("receipt", *kinds), ("35.88", "4.12", "100.00", "-20.00", "40.00"), strict=True))
    assert [(each["kind"], each["total"]) for each in journal if each["kind"] in kinds] == expected
    assert [(each["kind"], each["total"]) for each in printer.tape(*kinds)] == expected
    assert [each["number"] for each in printer.tape("receipt")] == [each["number"] for each in journal[:2]]
    assert {row["rate"]: row["gross"] for row in closure["vat"]} == {low: "12.98", high: "27.02"}
    takings = {row["method"]: Decimal(row["amount"]) for row in closure["payments"]}
    assert takings == {"card": 20, "cash": 20}


def test_a_printer_that_is_off_waits_with_its_reason_and_delays_no_other(running):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        live = running.add_printer("datecs", "live", tcp=0)
        url = f"socket://127.0.0.1:{silent.getsockname()[1]}"
        running.post("printers/", {"code": "off", "store": "live", "driver": "datecs", "url": url})
        job = running.post("printers/off/receipts/", live.sale())
        running.finish(live, "receipts", live.sale())
        eventually(lambda: running.get(f"jobs/{job['id']}/")["state"] == "waiting")
        assert running.get(f"jobs/{job['id']}/")["error"]["code"] == "offline"
        assert running.post(f"jobs/{job['id']}/cancel/")["state"] == "cancelled"


def test_a_job_goes_on_by_itself_once_paper_is_loaded(running):
    printer = running.add_printer("posnet", "paper")
    printer.inject("paper_out")
    jobs = [running.post("printers/paper/receipts/", printer.sale(price)) for price in ("1.00", "2.00")]
    eventually(lambda: (running.get(f"jobs/{jobs[0]['id']}/")["error"] or {}).get("code") == "paper_out")
    printer.clear()
    assert running.get(f"jobs/{jobs[1]['id']}/?wait=30")["state"] == "succeeded"
    assert [entry["total"] for entry in printer.tape("receipt")] == ["1.00", "2.00"]


def test_keys_database_and_broker_are_for_this_user_alone(running):
    private = [running.home / "secret_key", running.home / "encryption_key", *running.home.glob("*.sqlite3*")]
    for path in (*private, *running.home.glob("run")):
        assert not stat.S_IMODE(path.stat().st_mode) & 0o077, path


def test_a_second_start_on_the_same_folder_is_refused(running):
    assert "already running" in running.run("up", "--port", 0, check=False).stderr


def test_the_journal_verifies(running):
    assert "intact" in running.run("journal", "verify").stdout


def test_ctrl_c_leaves_no_process_and_the_demo_stays_out_of_a_real_installation(running):
    assert "with the password" in running.process.output
    children = descendants(running.process.popen.pid)
    assert len(children) >= 3
    assert running.process.stop(signal.SIGINT) == 0
    assert not [command for pid, command in children.items() if is_alive(pid)]
    assert "Traceback" not in running.process.output
    assert "real installation" in running.run("up", "--demo", "--port", 0, check=False).stderr
