"""Stops real workers' jobs at a chosen moment, and judges what came of them by the tape."""

import asyncio
import threading
from itertools import cycle
from uuid import uuid4

from devices.simulators.wire import Send
from tests.support.families import FAMILIES
from tests.support.installation import eventually

MONEY = ("receipt", "invoice", "refund", "cash_in", "cash_out", "z_report")
MOMENTS = {
    "selling": lambda state: state.open and state.open.sales,
    "paying": lambda state: state.open and state.open.payments,
    "closed": lambda state: any(state.day.gross),
}
"""Of a printer's first receipt: before the point of no return, after it, and with only the reply to come."""
_BUSY_INTERVAL = 0.06


class Pause:
    """The printer runs the command that brings it to a moment, and then stays busy until `end`."""

    def __init__(self, printer, moment):
        self._port, self._moment = printer.port, moment
        self.reached, self._ended = threading.Event(), threading.Event()
        self._receive, self._port.wire.receive = self._port.wire.receive, self._take

    def end(self):
        self._ended.set()

    def _take(self, data):
        if self.reached.is_set():
            return []
        outputs = self._receive(data)
        if not self._moment(self._port.wire.simulator.core.state):
            return outputs
        self.reached.set()
        self._stay_busy(outputs)
        return []

    def _stay_busy(self, reply):
        if self._ended.is_set():
            self._port.wire.receive = self._receive
            self._port.emit(reply)
        else:
            self._port.emit([Send(self._port.wire.simulator.busy_signal)])
            asyncio.get_running_loop().call_later(_BUSY_INTERVAL, self._stay_busy, reply)


def receipt(printer):
    """For 30.00, with steps on both sides of the point of no return."""
    payments = [{"method": "card", "amount": "20.00"}, {"method": "cash", "amount": "50.00"}]
    return printer.sale(lines=3) | {"payments": payments}


def every_family(installation, name="", *, tcp_first=True, **fields):
    """New printers, on TCP and on a pseudo-terminal in turn."""
    name, links = name + uuid4().hex[:4], cycle((0, None) if tcp_first else (None, 0))
    return [
        installation.add_printer(driver, f"{driver}-{name}", tcp=next(links), **fields) for driver in FAMILIES
    ]


class Midway:
    """A receipt on every family at each of these moments, all held there."""

    def __init__(self, installation, *moments, **fields):
        self._installation = installation
        self.at = {
            moment: every_family(installation, moment, tcp_first=index % 2 == 0, **fields)
            for index, moment in enumerate(moments)
        }
        self.printers = [printer for printers in self.at.values() for printer in printers]
        self._pauses = [Pause(each, MOMENTS[moment]) for moment in moments for each in self.at[moment]]
        self.jobs = {
            each.code: installation.post(f"printers/{each.code}/receipts/", receipt(each))["id"]
            for each in self.printers
        }
        eventually(lambda: all(pause.reached.is_set() for pause in self._pauses), 120, "the receipts")

    def sell_again(self):
        """Queues the very same receipt behind each."""
        for printer in self.printers:
            self._installation.post(f"printers/{printer.code}/receipts/", receipt(printer))

    def go_on(self):
        for pause in self._pauses:
            pause.end()


def assert_printed(installation, printers, *totals):
    """Each printer's jobs succeed, and its tape and its journal have these totals and no other."""
    for printer in printers:
        for job in installation.get(f"jobs/?printer={printer.code}&kind=receipt")["results"]:
            job = installation.get(f"jobs/{job['id']}/?wait=90")
            assert job["state"] == "succeeded", job
        tape = [(each["kind"], each["number"], each["total"]) for each in printer.tape(*MONEY)]
        assert [total for *_, total in tape] == list(totals), printer.code
        journal = installation.get(f"documents/?printer={printer.code}")["results"][::-1]
        assert [(d["kind"], d["number"], d["total"]) for d in journal if d["kind"] in MONEY] == tape
        assert printer.port.wire.simulator.core.state.open is None, printer.code


def owners(installation, printers):
    """The process id of the worker that holds each printer's lease, by the printer's code."""
    rows = installation.query(
        "SELECT code, owner FROM fiscal_printer JOIN fiscal_lease ON printer_id = id WHERE owner <> ''"
    )
    codes = {printer.code for printer in printers}
    return {code: int(owner.split(".")[-2]) for code, owner in rows if code in codes}


def await_owner(installation, printers, worker):
    wanted = {printer.code: worker.popen.pid for printer in printers}
    eventually(lambda: owners(installation, printers) == wanted, 90, "the leases to pass")
