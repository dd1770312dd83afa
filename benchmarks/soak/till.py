"""One printer's seeded run of jobs and faults, with a person at hand. A subclass carries the jobs."""

import random
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from decimal import Decimal
from zlib import crc32

from benchmarks.soak.faults import AT_THE_KEYPAD, seconds_of
from devices.capabilities import Capability
from devices.conformance.samples import BUYER
from devices.errors import Code
from devices.money import CENT, ZERO
from devices.registry import get_driver
from devices.simulators.faults import Kind

_KINDS = {"receipts": 60, "invoices": 8, "refunds": 10, "cash_in": 8, "cash_out": 8, "z-reports": 6}
_MONEY = frozenset({"receipt", "invoice", "refund", "return", "cash_in", "cash_out"})
_KEYPAD_JOBS = 0.03


@dataclass
class Work:
    route: str
    body: dict
    total: Decimal | None
    """No other job of the printer has this one, so it finds the job on the tape. A Z-report has none."""
    tape_from: int = 0
    tape_to: int | None = None
    """The stretch of tape on which any Z-report is this job's."""
    job: dict = field(default_factory=dict)
    """As the API shows it."""
    review: dict | None = None
    """The error that sent it to review."""
    meddled: bool = False
    """Whether someone used the keypad while it waited."""

    def on(self, tape):
        if self.total is None:
            return [each for each in tape[self.tape_from : self.tape_to] if each["kind"] == "z_report"]
        return [each for each in tape if is_ours(each) and Decimal(each["total"]) == self.total]


def is_ours(entry):
    """Of the documents that move money."""
    return entry["kind"] in _MONEY and "KEYPAD" not in entry["text"]


class Till(ABC):
    def __init__(self, printer, wire, driver, seed):
        self.printer, self.wire, self.driver = printer, wire, driver
        self.done, self.keypad_z_numbers = [], set()
        self._random = random.Random(f"{seed}/{printer.code}")
        self._drawer, self._refundable = ZERO, []

    @abstractmethod
    def journal(self):
        """The printer's documents, each with its job, kind, number, total and z_number."""

    @abstractmethod
    def _arm(self, work):
        """Deals this job's faults."""

    @abstractmethod
    def _see_through(self, work):
        """Keeps `work.job` up to date, and calls `_review` where it must. False if the job never ends."""

    @abstractmethod
    def _cancel_document(self):
        """Has the back office end a slip that is open, which no key of the printer does."""

    @abstractmethod
    def _resolve(self, work, printed, number):
        """States what the paper shows."""

    @abstractmethod
    def _save_printer(self):
        """Lets a password that was refused be sent again."""

    def run(self, jobs):
        for index in range(jobs):
            if self.done:
                self.done[-1].tape_to = len(self.printer.tape())
            if self._random.random() < _KEYPAD_JOBS:
                self._use_keypad(AT_THE_KEYPAD)
            work = self._choose(Decimal("5.00") + 7 * CENT * index)
            work.tape_from = len(self.printer.tape())
            self.done.append(work)
            self._arm(work)
            if not self._see_through(work):
                break
            if work.job["state"] == "succeeded":
                self._count(work)
            elif work.job["error"]["code"] in (Code.WRONG_PASSWORD, Code.LOCKED):
                self._correct_password()
        # Whatever the printer still holds comes out now, and is audited too.
        self.printer.clear()

    def _choose(self, total):
        (kind,) = self._random.choices(list(_KINDS), list(_KINDS.values()))
        if kind == "refunds" and self._refundable:
            original = self._refundable.pop(self._random.randrange(len(self._refundable)))
            return Work(
                kind, {"original": original.job["document"]["id"], "reason": "return"}, -original.total
            )
        if kind == "cash_in" or (kind == "cash_out" and self._drawer >= total):
            amount = total if kind == "cash_in" else -total
            return Work("cash", {"amount": str(amount)}, amount)
        if kind == "z-reports" and self._drawer:
            return Work(kind, {}, None)
        body, can = self._sale(total), get_driver(self.driver).capabilities
        if kind != "invoices" or Capability.INVOICES not in can:
            return Work("receipts", body, total)
        body["buyer"] = {"tax_number": BUYER.tax_number, "name": BUYER.name, "address": BUYER.address}
        if Capability.INVOICE_NUMBERING not in can:
            body["invoice_number"] = f"{crc32(self.printer.code.encode()):08X}/{len(self.done)}"
        return Work(kind, body, total)

    def _sale(self, total):
        prices = [Decimal("1.10")] * self._random.randrange(4)
        rates = [self._random.choice(self.printer.rates) for _ in range(len(prices) + 1)]
        lines = [
            {"name": f"Goods at {rate}", "unit_price": str(price), "vat": rate}
            for price, rate in zip([*prices, total - sum(prices)], rates, strict=True)
        ]
        cards = [{"method": "card", "amount": "1.00"}] * self._random.choices((0, 1, 2), (12, 7, 1))[0]
        return {"lines": lines, "payments": [*cards, {"method": "cash", "amount": str(total + 5)}]}

    def _count(self, work):
        """Keeps track of the drawer, so that few jobs fail for want of cash."""
        if work.total is None:
            self._drawer, self._refundable = ZERO, []
            return
        cards = len(work.body.get("payments", [None])) - 1
        self._drawer += work.total - cards
        if "lines" in work.body and not cards:
            self._refundable.append(work)

    def _deal(self, kind, frame):
        # The first device that answers is taken for the printer.
        if kind is not Kind.OTHER_DEVICE or len(self.done) > 1:
            self.printer.inject(kind, frame, seconds_of(kind, self._random))

    def _use_keypad(self, kinds):
        kind, before = self._random.choice(kinds), len(self.printer.tape())
        self.printer.inject(kind, seconds=1.5)
        if kind is Kind.KEYPAD_Z:
            self.keypad_z_numbers |= {each["number"] for each in self.printer.tape()[before:]}
            self._drawer, self._refundable = ZERO, []

    def _correct_password(self):
        """Some families lock themselves after wrong passwords, until they are switched off and on."""
        self.printer.clear()
        self.wire.simulator.power_on()
        self._save_printer()

    def _review(self, work):
        """Puts the printer right, ends whatever is open on it, and reads the paper."""
        work.review, simulator = work.job["error"], self.wire.simulator
        self.printer.clear()
        if (document := simulator.core.state.open) and document.kind == "slip":
            self._cancel_document()
        elif document:
            (simulator.keypad_close if document.payments else simulator.keypad_cancel)()
        printed = work.on(self.printer.tape())
        self._resolve(work, bool(printed), (printed and printed[0]["number"]) or None)
