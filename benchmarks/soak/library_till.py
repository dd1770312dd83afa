"""Jobs through `devices.issuing` and a real driver, with a stand-in for the job engine and no database.

The stand-in keeps what `fiscal.worker.attempt` keeps, as JSON, and tries again by the same rules.
"""

from contextlib import suppress
from copy import deepcopy
from dataclasses import replace

from benchmarks.soak.audit import Tally
from benchmarks.soak.bench_till import BenchTill
from devices import issuing
from devices.capabilities import Capability
from devices.conformance.samples import original_of
from devices.errors import Code, DeviceError, NeedsReview, NoAnswer
from devices.issuing.preflight import look
from devices.receipt import Method, Payment, Receipt
from devices.registry import connect, get_driver
from devices.script import Purpose
from fiscal.db.jsonable import from_jsonable, to_jsonable

_CANCELLING_TRIES = 10


class StoredLedger(issuing.Ledger):
    """As in the engine, a try begins with the checkpoint that was stored, and never with the last try's."""

    def __init__(self, save_memory):
        super().__init__()
        self._save_memory, self._stored = save_memory, None

    def reload(self):
        self.checkpoint = self._stored and from_jsonable(self._stored, issuing.Checkpoint)

    def commit(self, checkpoint):
        self._store(checkpoint)
        super().commit(checkpoint)

    def commit_cancelled(self, document, checkpoint):
        self._store(checkpoint)
        super().commit_cancelled(document, checkpoint)

    def _store(self, checkpoint):
        self._stored = to_jsonable(checkpoint)
        self._save_memory()

    @property
    def in_flight(self):
        return bool(self.checkpoint and self.checkpoint.in_flight)


class LibraryTill(BenchTill):
    def __init__(self, number, seed, pauses):
        super().__init__(number, seed)
        self._family, self._pauses = get_driver(self.driver), pauses
        self._journal, self._sales, self._memory, self._memory_number = [], {}, {}, ""
        self._restart()

    def journal(self):
        return self._journal

    def _restart(self):
        self._connected = self._latest = None

    def _submit(self, work):
        work.job = {"id": len(self.done), "state": "queued"}
        self._ledger, self._setbacks, self._pause = StoredLedger(self._save_memory), 0, 0
        self._receipt = self._receipt_of(work)

    def _receipt_of(self, work):
        if "lines" in work.body:
            return replace(from_jsonable(work.body, Receipt), sale_counter=len(self.done))
        if "original" not in work.body:
            return None
        sale, original = self._sales[work.body["original"]]
        credit_notes = Capability.CREDIT_NOTES in self._family.capabilities_for(self._settings())
        return Receipt(
            sale.lines,
            (Payment(Method.CASH, sale.total),),
            buyer=sale.buyer if credit_notes else None,
            original=original,
            sale_counter=len(self.done),
        )

    def _settings(self):
        return self._family.parse_settings({})

    def _try(self, work):
        self.bench.wait(self._pause)
        self._latest = self._connected
        self._ledger.reload()
        try:
            self._succeed(work, self._issue(work))
        except NeedsReview as error:
            self._stop(work, "needs_review", Code.OUTCOME_UNKNOWN, error)
        except DeviceError as error:
            self._setback(work, error)
        self._save_memory()

    def _issue(self, work):
        driver, ledger = self._driver(), self._ledger
        if self._receipt:
            return issuing.issue_receipt(driver, self._receipt, ledger)
        if work.total:
            return issuing.issue_cash(driver, work.total, ledger=ledger)
        if not ledger.in_flight:
            look(driver, Purpose.SALE)
        return issuing.issue_z_report(driver, ledger)

    def _driver(self):
        if not self._connected:
            self._connected = connect(
                self._family,
                self.bench.open(),
                serial_number=self.bench.simulator.serial_number,
                memory=deepcopy(self._memory),
                prepare=self._adopt,
            )
            self._memory_number = self._connected.identity.memory_number
        return self._connected

    def _adopt(self, driver):
        """The memory of a driver that fails to start counts too."""
        self._latest = driver

    def _save_memory(self):
        if self._latest:
            self._memory = to_jsonable(self._latest.memory)

    def _succeed(self, work, issued):
        job = work.job["id"]
        work.job = {"id": job, "state": "succeeded", "document": {"id": job}}
        shown = {name: getattr(issued, name) for name in ("kind", "number", "total", "z_number")}
        self._journal.append({"job": job, **shown})
        if "lines" in work.body:
            now = self.bench.simulator.core.now()
            self._sales[job] = self._receipt, original_of(issued, self._memory_number, now)

    def _setback(self, work, error):
        doubt = isinstance(error, NoAnswer)
        if doubt or error.code is Code.WRONG_DEVICE:
            self._connected = None
        if doubt or error.code.clears:
            self._stop(work, "waiting", error.code, error)
            self._pause = self._pauses[min(self._setbacks, len(self._pauses) - 1)]
            self._setbacks += 1
        else:
            self._stop(work, "needs_review" if self._ledger.in_flight else "failed", error.code, error)

    def _stop(self, work, state, code, error):
        work.job |= {"state": state, "error": {"code": code, "message": str(error)}}
        if state == "needs_review":
            self._connected = None

    def _cancel_document(self):
        for _ in range(_CANCELLING_TRIES):
            with suppress(DeviceError):
                issuing.cancel_open_document(self._driver())
                return
            self._connected = None
            self.bench.wait(1)

    def _resolve(self, work, printed, number):
        checkpoint = self._ledger.checkpoint
        if not printed:
            self._stop(work, "failed", "not_printed", "A person found nothing on the paper.")
        elif self._receipt:
            self._succeed(work, issuing.sale_as_issued(self._family, self._receipt, checkpoint, number))
        elif work.total:
            self._succeed(work, issuing.cash_as_issued(work.total, checkpoint, number))
        else:
            day = issuing.day_as_issued(issuing.Kind.Z_REPORT, checkpoint.before, checkpoint.groups)
            self._succeed(work, day)

    def _save_printer(self):
        """The stand-in does not remember a refusal."""


def run_printer(number, jobs, seed, pauses):
    till, tally = LibraryTill(number, seed, pauses), Tally()
    till.run(jobs)
    till.add_to(tally)
    return tally
