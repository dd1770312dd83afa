"""A whole driver for an imaginary printer, which has two VAT groups and can print slips."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any

from devices import Code, Method, Operator, Slip
from devices.capabilities import Capability, Limits
from devices.commands import (
    Choice,
    Command,
    Effect,
    Integer,
    Moment,
    Number,
    Separated,
    StatusBit,
    Table,
    Text,
    VendorError,
)
from devices.commands.meanings import refusal
from devices.drivers.wrapped import WrappedDriver
from devices.framing.wrapped import SHORT
from devices.money import vat_rate
from devices.pricing import Sale
from devices.readings import Condition, Identity, OpenReceipt, Snapshot, VatGroup
from devices.script import Purpose, Script

WIDTH, MOST = 30, Decimal("99999.99")
READS, PRINTS, DOCUMENT = Effect.READS, Effect.PRINTS, Effect.DOCUMENT
row = partial(Separated, "\t")
groups = Number("A"), Number("B")
counters = Integer("z_number"), Integer("cancelled"), Integer("documents")
item = Choice("group", {"A": "0", "B": "1"}), Number("price"), Number("quantity", 3), Text("name", WIDTH)

COMMANDS = [
    Command("read_status", 0x4A, READS, "Reads the status bytes."),
    Command("read_identity", 0x5A, READS, "Reads the serial number.", reply=row("ACME", Text("serial"))),
    Command("read_clock", 0x3E, READS, "Reads the clock.", reply=row(Moment("at"))),
    Command("read_rates", 0x61, READS, "Reads the VAT rates.", reply=row(*groups)),
    Command(
        "read_day", 0x41, READS, "Reads the day's registers.",
        reply=row(*groups, *counters, Number("cash_in"), Number("cash_out")),
    ),
    Command(
        "read_receipt", 0x4C, READS, "Reads the open receipt.",
        reply=row(*groups, Integer("number"), Integer("items"), Number("paid")),
    ),
    Command("open_receipt", 0x30, DOCUMENT, "Opens a receipt.", row(Integer("operator", 1, 9))),
    Command("sell", 0x31, DOCUMENT, "Sells an item.", row(*item)),
    Command("pay", 0x35, DOCUMENT, "Takes a payment.", row(Text("slot", 4), Number("amount"))),
    Command("close_receipt", 0x38, DOCUMENT, "Fiscalises the receipt."),
    Command("cancel_receipt", 0x3C, DOCUMENT, "Cancels an unpaid receipt."),
    Command("move_cash", 0x46, DOCUMENT, "Moves cash.", row(Number("amount", low=-MOST))),
    Command("x_report", 0x44, PRINTS, "Prints the day's totals."),
    Command("z_report", 0x45, DOCUMENT, "Closes the day."),
    Command("open_slip", 0x26, DOCUMENT, "Opens a slip."),
    Command("print_row", 0x2A, DOCUMENT, "Prints a row of a slip.", row(Text("text", WIDTH))),
    Command("close_slip", 0x27, DOCUMENT, "Closes the slip."),
]  # fmt: skip


class AcmeDriver(WrappedDriver):
    name, title, protocol, country = "acme", "Acme 100", "imaginary", "BG"
    scheme, longest_request = SHORT, 200
    commands = Table(COMMANDS)
    capabilities = frozenset({Capability.SLIPS})
    slot_names = ("cash", "card")
    payment_slots = {Method.CASH: "cash", Method.CARD: "card"}
    limits = Limits(
        paper_width=WIDTH, name_length=WIDTH, text_length=WIDTH, lines=100,
        price=MOST, quantity=Decimal(999), amount=MOST, vat_groups=2, operators=9,
    )  # fmt: skip
    status_bits = (
        StatusBit(0, 0, "There is no paper.", Condition.PAPER_OUT),
        StatusBit(0, 1, "The cover is open.", Condition.COVER_OPEN),
        StatusBit(0, 2, "A receipt is open.", Condition.RECEIPT_OPEN),
        StatusBit(0, 3, "A slip is open.", Condition.SLIP_OPEN),
    )
    errors = {
        "paper_out": VendorError(Code.PAPER_OUT, "There is no paper."),
        "cover_open": VendorError(Code.COVER_OPEN, "The cover is open."),
        "DAY_OVERDUE": VendorError(Code.DAY_OVERDUE, "The day is over."),
        "MEMORY_FULL": VendorError(Code.MEMORY_FULL, "No more days fit."),
        "NO_CASH": VendorError(Code.NO_CASH, "The drawer holds less."),
    }

    @classmethod
    def accepted_data(cls, code: int, data: bytes, status: bytes) -> bytes:
        if data.startswith(b"!"):
            raise refusal(cls.errors, data[1:].decode("ascii", "replace"))
        return data

    def identify(self) -> Identity:
        return Identity(self.call("read_identity")["serial"])

    def clock(self) -> datetime:
        return self.call("read_clock")["at"]

    def vat_groups(self) -> list[VatGroup]:
        return [VatGroup(letter, vat_rate(rate)) for letter, rate in self.call("read_rates").items()]

    def snapshot(self, purpose: Purpose) -> Snapshot:
        day = self.call("read_day")
        gross = {letter: day.pop(letter) for letter in "AB"}
        return Snapshot(conditions=self.last_status.conditions, gross=gross, **day)

    def script(self, sale: Sale, before: Snapshot, plan: Mapping[str, Any]) -> Script:
        script = Script()
        script.add(partial(self.call, "open_receipt", operator=sale.receipt.operator.number))
        for line, letter in sale.lines:
            script.names.append(name := self.alphabet.fit(line.name, WIDTH))
            values = {"group": letter, "price": line.unit_price, "quantity": line.quantity, "name": name}
            script.add(partial(self.call, "sell", **values), amount=line.amount, items=1)
        script.point_of_no_return()
        for payment in sale.receipt.tenders:
            slot = self.slots(self.settings)[payment.method]
            script.add(partial(self.call, "pay", slot=slot, amount=payment.amount), paid=payment.amount)
        script.add(partial(self.call, "close_receipt"))
        return script

    def progress(self, sale: Sale) -> OpenReceipt:
        shown = self.call("read_receipt")
        gross = {letter: shown.pop(letter) for letter in "AB"}
        return OpenReceipt(gross["A"] + gross["B"], gross=gross, **shown)

    def subtotal(self, sale: Sale, before: Snapshot) -> OpenReceipt:
        return self.progress(sale)

    def cancel(self, sale: Sale | None, plan: Mapping[str, Any]) -> None:
        self.call("cancel_receipt")

    def move_cash(self, amount: Decimal, operator: Operator) -> None:
        self.call("move_cash", amount=amount)

    def x_report(self) -> None:
        self.call("x_report")

    def z_report(self) -> None:
        self.call("z_report")

    def print_slip(self, slip: Slip, *, already_open: bool = False) -> None:
        if not already_open:
            self.call("open_slip")
        for text in self.alphabet.wrap("\n".join(slip.lines), WIDTH):
            self.call("print_row", text=text)
        self.close_slip()

    def close_slip(self) -> None:
        self.call("close_slip")
