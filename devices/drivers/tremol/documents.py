"""Receipts, refunds, cash and slips, and how each is recovered."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from devices.driver.documents import DocumentDriver
from devices.drivers.tremol import wording
from devices.drivers.tremol.registers import CURRENCY_SLOT, Registers
from devices.drivers.tremol.table.receipts import BARCODES, LINE_ADJUSTMENT
from devices.errors import Code, InvalidRequest, Refused
from devices.money import has_places
from devices.pricing import Sale
from devices.readings import OpenReceipt, Snapshot
from devices.receipt import Barcode, Line, Operator, Payment, Receipt, Slip
from devices.script import Script
from devices.settings import Settings

_HIGHEST_RATE = 420


class Documents(Registers, DocumentDriver):
    @classmethod
    def check_receipt(cls, receipt: Receipt, settings: Settings) -> None:
        fit = cls.alphabet_for(settings).fit
        for index, line in enumerate(receipt.lines):
            if len(fit(line.unit)) > wording.UNIT_LENGTH or (line.unit and not fit(line.unit)):
                raise InvalidRequest(f"lines.{index}.unit", "a unit has 1 to 3 printable characters")
            low, high = Decimal(LINE_ADJUSTMENT.low), Decimal(LINE_ADJUSTMENT.high)
            if not low <= line.adjustment <= high:
                kind, most = ("discount", -low) if line.discount else ("surcharge", high)
                raise InvalidRequest(f"lines.{index}.{kind}", f"a line's {kind} can be at most {most}")
        if receipt.buyer and not 0 < len(fit(receipt.buyer.tax_number)) <= wording.BUYER_WIDTHS["tax_number"]:
            raise InvalidRequest("buyer.tax_number", "a tax number has 1 to 15 characters on this printer")
        currencies = set()
        for index, payment in enumerate(receipt.payments):
            if foreign := payment.foreign:
                currencies.add((foreign.currency, foreign.rate))
                if len(currencies) > 1:
                    raise InvalidRequest(
                        f"payments.{index}.foreign", "a receipt takes one currency at one rate"
                    )
                if foreign.rate > _HIGHEST_RATE or not has_places(foreign.rate, 5):
                    raise InvalidRequest(
                        f"payments.{index}.foreign.rate",
                        f"a rate is at most {_HIGHEST_RATE}, with 5 decimals",
                    )
        _check_barcode(receipt.barcode)

    @classmethod
    def check_slip(cls, slip: Slip, settings: Settings) -> None:
        _check_barcode(slip.barcode)

    def prepare(self, sale: Sale) -> dict[str, Any]:
        if foreign := next((payment.foreign for payment in sale.receipt.payments if payment.foreign), None):
            # After the first payment it would be too late to find that the printer takes no currency.
            self._set_parameters(foreign_currency=True)
            held = self.call("read_payments")
            if (held[f"slot_{CURRENCY_SLOT}"], held["rate"]) != (foreign.currency, foreign.rate):
                self.call("set_payment", slot=CURRENCY_SLOT, name=foreign.currency, rate=foreign.rate)
        return {}

    def script(self, sale: Sale, before: Snapshot, plan: Mapping[str, Any]) -> Script:
        receipt, script = sale.receipt, Script()
        login = self._login(receipt.operator)
        if receipt.buyer:
            buyer = wording.buyer_fields(self.alphabet, receipt.buyer)
            script.add(partial(self.call, "open_invoice", **login, **buyer))
        else:
            script.add(partial(self.call, "open_receipt", **login))
        self._add_text(script, wording.opening_notes(self.alphabet, receipt))
        for line, letter in sale.lines:
            self._add_line(script, line, letter, refund=receipt.original is not None)
        sign = -1 if receipt.original else 1
        # The printer would round a percentage group by group, and takes an amount for one group only.
        for letter, share in sale.shares.items():
            if share:
                adjust = partial(self.call, "adjust_vat_group", adjustment=share, vat_group=letter)
                script.add(adjust, amount=share)
        self._add_text(script, filter(None, [wording.adjustment_name(receipt)]))
        self._add_text(script, receipt.comments)
        if receipt.barcode:
            script.add(partial(self._print_barcode, receipt.barcode))
        script.point_of_no_return()
        for index, payment in enumerate(receipt.tenders):
            script.add(partial(self._pay, payment, index), paid=payment.amount)
        moved = {letter: sign * amount for letter, amount in sale.adjusted_gross.items()}
        script.add(partial(self._close, before, moved))
        return script

    def _login(self, operator: Operator) -> dict[str, Any]:
        return {"operator": operator.number, "password": self.password_of(operator)}

    def _rows(self, texts: Iterable[str]) -> list[str]:
        return [row or " " for text in texts for row in self.alphabet.wrap(text, self.limits.text_length)]

    def _add_text(self, script: Script, texts: Iterable[str]) -> None:
        for row in self._rows(texts):
            script.add(partial(self.call, "print_text", text=row))

    def _add_line(self, script: Script, line: Line, letter: str, *, refund: bool) -> None:
        name = wording.item_name(self.alphabet, line, self.limits.name_length)
        script.names.append(name)
        values = {"quantity": line.quantity, "adjustment": line.adjustment or None}
        if line.plu is not None and not refund:
            send = partial(self.call, "sell_plu", plu=line.plu, **values)
            void = partial(send, void=True)
        else:
            # There is no storno by PLU, so a refund spells the article out.
            command = "storno" if refund else "sell"
            if line.department is not None:
                command, values["department"] = f"{command}_in_group_and_department", Decimal(line.department)
            text = wording.with_unit(name, self.alphabet.fit(line.unit))
            send = partial(self.call, command, name=text, vat_group=letter, price=line.unit_price, **values)
            void = partial(send, price=-line.unit_price)
        script.add(send, amount=line.amount, items=1)
        if line.voided:
            script.add(void, amount=-line.amount)
        self._add_text(script, filter(None, [wording.adjustment_name(line), line.comment]))

    def _print_barcode(self, barcode: Barcode) -> None:
        self.call("print_barcode", type=barcode.type.value, length=len(barcode.data), data=barcode.data)

    def _pay(self, payment: Payment, index: int) -> None:
        if payment.foreign:
            self.call("pay", slot=CURRENCY_SLOT, amount=payment.foreign.amount)
        else:
            self.call("pay", slot=self.slots(self.settings)[payment.method], amount=payment.amount)
        self.memory["payments_taken"] = index + 1

    def _close(self, before: Snapshot, moved: dict[str, Decimal]) -> None:
        self.call("close_receipt")
        self._receipt_closed(before, moved)

    def subtotal(self, sale: Sale, before: Snapshot) -> OpenReceipt:
        shown = self.progress(sale)
        # Both are saved with the checkpoint that comes before the first payment.
        self.memory.update(unpaid_flags=shown.memo["flags"], payments_taken=0)
        return replace(shown, number=before.memo["last_receipt"] + 1)

    def progress(self, sale: Sale) -> OpenReceipt:
        receipt = sale.receipt
        shown = self._open_receipt(refund=receipt.original is not None)
        # Nothing says whether voids, storno lines and subtotal discounts count as sales.
        plain = not (receipt.original or receipt.adjustment or any(line.voided for line in receipt.lines))
        return shown if plain else replace(shown, items=None)

    def positions(self, script: Script, shown: OpenReceipt, subtotal: OpenReceipt | None) -> list[int]:
        matching, unpaid, paid = script.positions(shown), script.body_length, len(script.steps) - 1
        if subtotal is None:
            return [] if self._flags_show_payment(shown) else matching
        # Sources disagree on which digit means yes, so only a change from before payment counts.
        begun, complete = (a != b for a, b in zip(shown.memo["flags"], subtotal.memo["flags"], strict=True))
        if complete or not begun:
            return [done for done in matching if done == (paid if complete else unpaid)]
        # The count may be stale after a crash, but then it is too low, never too high.
        at_least = unpaid + max(1, self.memory.get("payments_taken", 0))
        return [done for done in matching if at_least <= done < paid]

    def _flags_show_payment(self, shown: OpenReceipt) -> bool:
        flags = shown.memo["flags"]
        return flags != self.memory.get("unpaid_flags", flags)

    def cancel(self, sale: Sale | None, plan: Mapping[str, Any]) -> None:
        if self._payment_has_begun():
            raise Refused(Code.NOT_ALLOWED, "payment has begun, so cancelling could complete the sale")
        self.call("cancel_receipt")

    def _payment_has_begun(self) -> bool:
        shown = self._open_receipt()
        if "unpaid_flags" in self.memory or not shown.gross:
            return bool(shown.gross) and self._flags_show_payment(shown)
        return len(set(shown.memo["flags"])) > 1

    def move_cash(self, amount: Decimal, operator: Operator) -> None:
        self.call("move_cash", **self._login(operator), amount=amount)

    def z_report(self) -> None:
        self.call("z_report")

    def print_slip(self, slip: Slip, *, already_open: bool = False) -> None:
        if not already_open:
            self.call("open_slip", **self._login(slip.operator))
        for row in self._rows(slip.lines):
            self.call("print_text", text=row)
        if slip.barcode:
            self._print_barcode(slip.barcode)
        self.close_slip()

    def close_slip(self) -> None:
        self.call("close_slip")


def _check_barcode(barcode: Barcode | None) -> None:
    if barcode and barcode.type in BARCODES:
        longest = BARCODES[barcode.type][1]
        if len(barcode.data) > longest or ";" in barcode.data:
            raise InvalidRequest("barcode.data", f"{barcode.type} takes up to {longest} characters, and no ;")
