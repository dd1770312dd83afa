"""Snapshots, payments, cash, slips and Z-reports."""

from abc import abstractmethod
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import pairwise
from typing import ClassVar

from devices.commands import Values
from devices.drivers.classic.fields import by_group
from devices.drivers.classic.session import ClassicSession
from devices.errors import Code, InvalidRequest, Refused
from devices.pricing import Sale
from devices.readings import Condition, OpenReceipt, Snapshot
from devices.receipt import Barcode, Line, Operator, Receipt, Slip, Symbology
from devices.script import Actions, Purpose, Script, Verdict
from devices.settings import Settings

_WITHOUT_CHECK_DIGIT = {Symbology.EAN8: 7, Symbology.EAN13: 12}
_LONGEST_QR = 200


class ClassicDocuments(ClassicSession):
    payment_registers: ClassVar[dict[str, str]]
    """The field of `read_day_payments` that sums each slot."""
    longest_barcode: ClassVar[tuple[int, int]]
    """What fits across the paper: of any characters, and of digits alone."""

    def snapshot(self, purpose: Purpose) -> Snapshot:
        gross = by_group(self.call("read_day_totals"))
        # These totals lack a receipt that was open with them, even if it is finished before the next read.
        left_out = self.last_status.conditions & {Condition.RECEIPT_OPEN}
        day = self.call("read_day_payments")
        taken = {slot: day[name] for slot, name in self.payment_registers.items() if day[name] is not None}
        snapshot = Snapshot(
            day["z_number"],
            self.last_status.conditions | left_out,
            gross,
            payments=taken,
            receipts=self.receipts_issued(day, purpose),
        )
        if purpose in (Purpose.SLIP, Purpose.REFUND, Purpose.Z_REPORT):
            snapshot = replace(snapshot, documents=self.call("read_last_document")["document"])
        if purpose in (Purpose.CASH, Purpose.REFUND, Purpose.Z_REPORT):
            snapshot = self._with_cash(snapshot)
        return snapshot

    @abstractmethod
    def receipts_issued(self, day: Values, purpose: Purpose) -> int | None:
        """The counter that the next receipt's number follows. `day` is the reply to `read_day_payments`."""

    def _with_cash(self, snapshot: Snapshot) -> Snapshot:
        try:
            held = self.call("read_cash")
        except Refused:
            if snapshot.document_open:
                return snapshot
            raise
        return replace(snapshot, cash=held["cash"], cash_in=held["cash_in"], cash_out=abs(held["cash_out"]))

    def cash_verdict(self, amount: Decimal, before: Snapshot, now: Snapshot) -> Verdict:
        if now.cash_in is None:
            raise Refused(Code.DOCUMENT_OPEN, "the cash figures cannot be read while a document is open")
        return super().cash_verdict(amount, before, now)

    def subtotal(self, sale: Sale, before: Snapshot) -> OpenReceipt:
        shown = self.call("read_subtotal")
        gross = {letter: abs(amount) for letter, amount in by_group(shown).items()}
        return OpenReceipt(abs(shown["subtotal"]), gross=gross, number=(before.receipts or 0) + 1)

    def progress(self, sale: Sale | None) -> OpenReceipt:
        shown = self.call("read_receipt_state")
        paid = None if shown["paid"] is None else abs(shown["paid"])
        return OpenReceipt(abs(shown["amount"]), shown["items"], paid)

    def positions(self, script: Script, shown: OpenReceipt, subtotal: OpenReceipt | None) -> list[int]:
        exact = script.positions(shown)
        marks = [step.mark for step in script.steps]
        voids = any(then.items > mark.items and then.amount < mark.amount for mark, then in pairwise(marks))
        # Neither manual says whether a void counts as an item.
        return script.positions(replace(shown, items=None)) if voids and not exact else exact

    def add_payments(self, script: Script, receipt: Receipt) -> None:
        script.point_of_no_return()
        slots = self.slots(self.settings)
        for payment in receipt.tenders:
            pay = partial(self.call, "pay", slot=slots[payment.method], amount=payment.amount)
            script.add(pay, paid=payment.amount)

    def close_receipt(self) -> int:
        return self.call("close_receipt")["receipts"]

    def name_with(self, line: Line, note: str = "") -> str:
        """There is no field for a unit or a note, so they end the name, and the name gives way to them."""
        ending = "".join(f" ({text})" for text in (self.alphabet.fit(line.unit), note) if text)
        return self.alphabet.fit(line.name, self.limits.name_length - len(ending)) + ending

    def require_header(self) -> None:
        if sum(map(bool, self.read_header())) < 2:
            raise Refused(Code.NOT_SET_UP, "the header has fewer than two lines")

    @classmethod
    def check_receipt(cls, receipt: Receipt, settings: Settings) -> None:
        alphabet, longest = cls.alphabet_for(settings), cls.limits.unit_length
        for index, line in enumerate(receipt.lines):
            if line.unit and not 0 < len(alphabet.fit(line.unit)) <= longest:
                raise InvalidRequest(f"lines.{index}.unit", f"a unit has 1 to {longest} printable characters")
        cls._check_barcode(receipt.barcode)

    @classmethod
    def check_slip(cls, slip: Slip, settings: Settings) -> None:
        cls._check_barcode(slip.barcode)

    @classmethod
    def _check_barcode(cls, barcode: Barcode | None) -> None:
        if barcode:
            longest = (
                _LONGEST_QR if barcode.type == Symbology.QR else cls.longest_barcode[barcode.data.isdigit()]
            )
            if len(barcode.data) > longest:
                raise InvalidRequest("barcode.data", f"such a barcode can have at most {longest} characters")

    def print_barcode(self, barcode: Barcode) -> Values:
        data = barcode.data[: _WITHOUT_CHECK_DIGIT.get(barcode.type)]
        return self.call("print_barcode", type=str(barcode.type), data=data)

    def move_cash(self, amount: Decimal, operator: Operator) -> None:
        self.call("move_cash", amount=amount)

    def z_report(self) -> None:
        self.call("z_report")

    def return_actions(self, receipt: Receipt, slip: Slip) -> Actions:
        # The cash goes out first, so a barcode that cannot be printed must be found before that.
        self.check_slip(slip, self.settings)
        return super().return_actions(receipt, slip)

    def print_slip(self, slip: Slip, *, already_open: bool = False) -> int:
        if not already_open:
            self.call("open_slip")
        for line in slip.lines:
            for row in self.alphabet.wrap(line, self.limits.text_length):
                self.call("print_slip_text", text=row)
        if slip.barcode:
            self.print_barcode(slip.barcode)
        self.close_slip()
        # The closing reply counts the day's printouts, while the paper shows the number that never restarts.
        return self.call("read_last_document")["document"]

    def close_slip(self) -> None:
        self.call("close_slip")
