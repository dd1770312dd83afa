"""The registers that show whether a document was issued, and the footer that every document shares."""

from dataclasses import replace
from typing import ClassVar

from devices.commands import Values
from devices.drivers.posnet.session import PosnetSession, by_letter, is_online, receipt_is_open
from devices.drivers.posnet.states import mechanism_trouble
from devices.drivers.posnet.table.printouts import CASHIER_LENGTH
from devices.readings import Condition, Snapshot
from devices.receipt import Barcode, Operator
from devices.script import Purpose


class PosnetRegisters(PosnetSession):
    blanks: ClassVar[dict[str, str]] = {"cashier": " ", "till": " ", "barcode": ""}
    """An empty cashier or till could be read as "no change", and a space as a barcode."""
    _numbering: tuple[tuple[int, int], int] | None = None
    """For a day and its count of cancelled receipts, by how much the paper's numbers lead the day's count."""
    _footer: list[str] | None = None
    """The cashier, till and barcode that this link has set."""

    def snapshot(self, purpose: Purpose) -> Snapshot:
        # The printer answers these in turn, so an answer shows that it holds nothing from before.
        # The totals come second: read first, they would lack a receipt that is finished between the two.
        transaction, day = self.call("read_transaction"), self.call("read_day")
        trouble = mechanism_trouble(self.call("read_mechanism")["mechanism"])
        conditions = {trouble.condition} if trouble else set()
        found = Snapshot(
            day["next_z_number"] - 1,
            frozenset(conditions | ({Condition.RECEIPT_OPEN} if receipt_is_open(transaction) else set())),
            by_letter(day, "receipts", "invoices"),
            receipts=day["receipt_count"] + day["invoice_count"],
            cancelled=day["cancelled_count"],
            memo={"last_receipt": self._last_receipt(day, idle=not transaction["open"])},
            invoiced=by_letter(day, "invoices") if day["invoice_count"] else None,
        )
        if purpose is Purpose.SALE:
            return found
        return replace(found, documents=self.call("read_counters")["printout"])

    def _last_receipt(self, day: Values, *, idle: bool) -> int:
        """The number on the last receipt's paper.

        An Online numbers cancelled receipts too, and may go on from day to day, so only `scnt` has it.
        That is read again only after a Z-report or a cancellation, which saves a command on each receipt.
        """
        count: int = day["receipt_count"]
        if not is_online(self.general_status):
            return count
        period = day["next_z_number"], day["cancelled_count"]
        if self._numbering and self._numbering[0] == period:
            return count + self._numbering[1]
        counters = self.call("read_counters")
        # A sale between the two reads, or a moved cable, would spoil every later number.
        settled = idle and counters["memory_number"] == self.general_status["memory_number"]
        if settled and self.call("read_day")["receipt_count"] == count:
            self._numbering = period, counters["last_receipt"] - count
        return int(counters["last_receipt"])

    def sign(self, operator: Operator, till: int | None = None, barcode: Barcode | None = None) -> None:
        """Sets the next printout's footer. The printer keeps cashier and till, so only a change is sent."""
        unnamed = "" if operator.number == 1 else f"Kasjer {operator.number}"
        cashier = self.alphabet.fit(operator.name, CASHIER_LENGTH) or unnamed
        wanted = [cashier, str(till or ""), barcode.data if barcode else ""]
        left = self.memory.get("footer", ["", "", ""])
        if not any(wanted + left) or (wanted == self._footer and not barcode):
            return
        # Only what we have set is blanked, so a cashier's own login stays.
        values = {
            name: new or blank
            for (name, blank), new, old in zip(self.blanks.items(), wanted, left, strict=True)
            if new or old
        }
        self._footer, self.memory["footer"] = (
            None,
            [new or old for new, old in zip(wanted, left, strict=True)],
        )
        self.call("configure_footer", **values, keep_cashier=True)
        self._footer = self.memory["footer"] = wanted
