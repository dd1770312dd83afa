"""The registers that show whether a document was issued, and the footer that every document shares."""

from dataclasses import replace

from devices.drivers.posnet.session import PosnetSession, by_letter
from devices.drivers.posnet.states import mechanism_trouble
from devices.drivers.posnet.table.printouts import CASHIER_LENGTH
from devices.readings import Condition, Snapshot
from devices.receipt import Barcode, Operator
from devices.script import Purpose

# An empty cashier or till could be read as "no change", and a space as a barcode.
_BLANKS = {"cashier": " ", "till": " ", "barcode": ""}


class PosnetRegisters(PosnetSession):
    _footer: list[str] | None = None
    """The cashier, till and barcode that this link has set."""

    def snapshot(self, purpose: Purpose) -> Snapshot:
        # The printer answers these in turn, so an answer shows that it holds nothing from before.
        day, transaction = self.call("read_day"), self.call("read_transaction")
        trouble = mechanism_trouble(self.call("read_mechanism")["mechanism"])
        conditions = {trouble.condition} if trouble else set()
        found = Snapshot(
            day["next_z_number"] - 1,
            frozenset(conditions | ({Condition.RECEIPT_OPEN} if transaction["open"] else set())),
            by_letter(day, "receipts", "invoices"),
            receipts=day["receipt_count"] + day["invoice_count"],
            cancelled=day["cancelled_count"],
            memo={"last_receipt": day["receipt_count"]},
            invoiced=by_letter(day, "invoices") if day["invoice_count"] else None,
        )
        if purpose is Purpose.SALE:
            return found
        return replace(found, documents=self.call("read_counters")["printout"])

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
            for (name, blank), new, old in zip(_BLANKS.items(), wanted, left, strict=True)
            if new or old
        }
        self._footer, self.memory["footer"] = (
            None,
            [new or old for new, old in zip(wanted, left, strict=True)],
        )
        self.call("configure_footer", **values, keep_cashier=True)
        self._footer = self.memory["footer"] = wanted
