"""Receipts, invoices, slips, cash and the Z-report, and the registers that show whether they were issued."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from devices.commands import Values
from devices.drivers.datecs.customers import DatecsCustomers, check_tax_number
from devices.drivers.datecs.session import by_letter
from devices.drivers.datecs.table.documents import SLOTS
from devices.errors import Code, InvalidRequest, Refused
from devices.money import ZERO, has_places
from devices.pricing import Sale
from devices.readings import OpenReceipt, Snapshot
from devices.receipt import Foreign, Line, Operator, Receipt, Slip
from devices.script import Purpose, Script
from devices.settings import Settings

_RATE_PLACES = 5


def _adjustment(change: Decimal) -> Values:
    """Always an amount, as the manual does not say how a percentage is rounded."""
    kind = "surcharge_amount" if change > 0 else "discount_amount"
    return {"adjustment": kind, "adjustment_value": abs(change)} if change else {}


def _adjustment_name(owner: Line | Receipt) -> str:
    adjustment = owner.discount or owner.surcharge
    return adjustment.name if adjustment and owner.adjustment else ""


class DatecsDocuments(DatecsCustomers):
    @classmethod
    def check_receipt(cls, receipt: Receipt, settings: Settings) -> None:
        if receipt.buyer:
            check_tax_number("buyer.tax_number", receipt.buyer.tax_number)
        for index, line in enumerate(receipt.lines):
            if len(cls.alphabet_for(settings).fit(line.unit)) > cls.limits.unit_length:
                raise InvalidRequest(
                    f"lines.{index}.unit", f"a unit can have {cls.limits.unit_length} characters"
                )
        rates = set()
        for index, payment in enumerate(receipt.payments):
            if foreign := payment.foreign:
                path = f"payments.{index}.foreign"
                if not has_places(foreign.rate, _RATE_PLACES):
                    raise InvalidRequest(f"{path}.rate", f"the rate can have at most {_RATE_PLACES} decimals")
                rates.add((foreign.currency, foreign.rate))
                if len(rates) > 1:
                    raise InvalidRequest(path, "this printer holds one foreign currency, at one rate")

    def snapshot(self, purpose: Purpose) -> Snapshot:
        day = self.call("read_day_gross")
        found = Snapshot(day["z_number"] - 1, self.last_status.conditions, by_letter(day))
        whole = purpose is Purpose.Z_REPORT
        if whole or purpose is Purpose.SALE:
            found = replace(found, cancelled=self.call("read_day_voids")["cancelled_count"])
        if whole or purpose is Purpose.CASH:
            moved = self.call("read_day_cash")
            found = replace(found, cash_in=moved["cash_in_amount"], cash_out=abs(moved["cash_out_amount"]))
        if whole or purpose is Purpose.SLIP:
            found = replace(found, documents=self.counter("nBon"))
        if whole:
            taken = self.call("read_day_payments")
            payments = {slot: taken[f"slot_{slot}"] for slot in SLOTS} | {"foreign": taken["foreign"]}
            receipts = self.call("read_day_sales")["receipt_count"]
            found = replace(found, payments=payments, receipts=receipts, cash=self._cash())
        return found

    def _cash(self) -> Decimal | None:
        try:
            cash: Decimal = self.call("read_cash")["cash"]
        except Refused:
            # It is a cash movement to the printer, which may refuse one whenever it cannot print.
            return None
        return cash

    def prepare(self, sale: Sale) -> dict[str, Any]:
        receipt = sale.receipt
        for index, line in enumerate(receipt.lines):
            if line.plu is not None and line.department is not None and not line.voided:
                self._check_department(line, f"lines.{index}.department")
        if foreign := next((payment.foreign for payment in receipt.payments if payment.foreign), None):
            self._check_change(receipt)
            self._hold_rate(foreign)
        return {"buyer_details": self.enrol(receipt.buyer)} if receipt.buyer else {}

    def _check_department(self, line: Line, field: str) -> None:
        """A PLU's sale cannot name a department: it goes to the one that is programmed."""
        if self.call("read_plu", plu=line.plu)["department"] != line.department:
            raise InvalidRequest(
                field, f"the printer's PLU {line.plu} is not in department {line.department}"
            )

    def _check_change(self, receipt: Receipt) -> None:
        """Change for foreign cash comes from the drawer, and a refusal after a payment is too late."""
        if receipt.change and receipt.tenders[-1].foreign:
            cash = self._cash()
            if cash is not None and cash < receipt.change:
                raise Refused(Code.NO_CASH, f"the change is {receipt.change}, but the drawer holds {cash}")

    def _hold_rate(self, foreign: Foreign) -> None:
        rate = int(foreign.rate.scaleb(_RATE_PLACES))
        if self.variable("CurrNameForeign") != foreign.currency:
            self.set_variable("CurrNameForeign", foreign.currency)
        if self.counter("ExchangeRate") != rate:
            self.set_variable("ExchangeRate", rate)
            # At another rate the payment would fall short only after the point of no return.
            if self.counter("ExchangeRate") != rate:
                raise Refused(Code.READ_BACK_MISMATCH, f"the printer did not take the rate {foreign.rate}")

    def script(self, sale: Sale, before: Snapshot, plan: Mapping[str, Any]) -> Script:
        receipt, script = sale.receipt, Script()
        script.add(
            partial(
                self.call,
                "open_receipt",
                operator=receipt.operator.number,
                password=self.password_of(receipt.operator),
                till=receipt.till or 1,
                invoice=receipt.buyer is not None,
            )
        )
        for line, letter in sale.lines:
            self._add_line(script, line, letter)
        self._add_comments(script, *receipt.comments, *plan.get("buyer_details", ()))
        if name := _adjustment_name(receipt):
            self._add_comments(script, name)
        if receipt.adjustment:
            run = partial(self.call, "subtotal", **_adjustment(receipt.adjustment))
            script.add(run, amount=receipt.adjustment)
        script.point_of_no_return()
        self._add_payments(script, receipt)
        if receipt.buyer:
            script.add(partial(self._print_buyer, receipt.buyer.tax_number))
        script.add(self._close_receipt)
        return script

    def _add_line(self, script: Script, line: Line, letter: str) -> None:
        values = {"quantity": line.quantity, **_adjustment(line.adjustment)}
        unit, notes = self.alphabet.fit(line.unit), [_adjustment_name(line), line.comment]
        # Only a free line can be voided, so a voided PLU is sold as one.
        if line.plu is not None and not line.voided:
            name = self.alphabet.fit(line.name, self.limits.plu_name_length)
            script.add(partial(self.call, "sell_plu", plu=line.plu, **values), amount=line.amount, items=1)
            notes.insert(0, unit and f"{line.quantity.normalize():f} {unit}")
        else:
            suffix = unit and f" ({unit})"
            name = self.alphabet.fit(line.name, self.limits.name_length - len(suffix)) + suffix
            sell = partial(
                self.call, "sell", name=name, vat_group=letter, department=line.department, **values
            )
            script.add(partial(sell, price=line.unit_price), amount=line.amount, items=1)
            if line.voided:
                script.add(partial(sell, price=-line.unit_price), amount=-line.amount, items=1)
        script.names.append(name)
        self._add_comments(script, *filter(None, notes))

    def _add_comments(self, script: Script, *texts: str) -> None:
        for text in texts:
            for row in self.alphabet.wrap(text, self.limits.text_length):
                script.add(partial(self.call, "print_comment", text=row))

    def _add_payments(self, script: Script, receipt: Receipt) -> None:
        slots, due = self.slots(self.settings), receipt.due
        for payment in receipt.tenders:
            if payment.foreign:
                run = partial(self.call, "pay_foreign", amount=payment.foreign.amount)
            else:
                run = partial(self.call, "pay", slot=slots[payment.method], amount=payment.amount)
            script.add(run, paid=min(payment.amount, due))
            due -= payment.amount

    def _print_buyer(self, tax_number: str) -> None:
        try:
            self.call("print_buyer", tax_number=tax_number)
        except Refused as refused:
            # The step leaves no mark, so recovery may repeat it. If the buyer is missing, the close fails.
            if refused.code not in (Code.NOT_ALLOWED, Code.REFUSED):
                raise

    def _close_receipt(self) -> int:
        return int(self.call("close_receipt")["number"])

    def subtotal(self, sale: Sale, before: Snapshot) -> OpenReceipt:
        shown = self.call("read_subtotal")
        invoice = str(self.call("read_receipt_sums")["next_invoice"]) if sale.receipt.buyer else ""
        return OpenReceipt(
            shown["subtotal"], gross=by_letter(shown), number=shown["number"], invoice_number=invoice
        )

    def progress(self, sale: Sale) -> OpenReceipt:
        shown = self.call("read_receipt_state")
        # The manual says neither how a void counts among the items nor whether change counts as paid.
        items = None if any(line.voided for line in sale.receipt.lines) else shown["items"]
        return OpenReceipt(shown["amount"], items, max(ZERO, min(shown["paid"], shown["amount"])))

    def cancel(self, sale: Sale | None, plan: Mapping[str, Any]) -> None:
        self.call("cancel_receipt")

    def move_cash(self, amount: Decimal, operator: Operator) -> None:
        self.call("move_cash", direction="in" if amount > 0 else "out", amount=abs(amount))

    def z_report(self) -> None:
        self.call("z_report")

    def print_slip(self, slip: Slip, *, already_open: bool = False) -> int:
        if not already_open:
            self.call("open_slip")
        for line in slip.lines:
            for row in self.alphabet.wrap(line, self.limits.text_length):
                self.call("print_slip_text", text=row)
        return int(self.call("close_slip")["number"])

    def close_slip(self) -> None:
        self.call("close_slip")
