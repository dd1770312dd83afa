"""Reads the day's figures and the open receipt."""

from dataclasses import dataclass, replace
from decimal import Decimal

from devices.commands import Values
from devices.drivers.tremol.session import TremolSession
from devices.drivers.tremol.table.fields import LETTERS, SLOTS
from devices.money import ZERO
from devices.readings import OpenReceipt, Snapshot, without_zeros
from devices.script import Purpose

CASH_SLOT, CURRENCY_SLOT = "0", "9"


@dataclass(frozen=True)
class _Day:
    z_number: int
    all_receipts: int
    gross: dict[str, Decimal]


class Registers(TremolSession):
    _day: _Day | None = None
    """As our last receipt left it."""

    def snapshot(self, purpose: Purpose) -> Snapshot:
        conditions = self.status().conditions
        counters, gross = self.call("read_receipt_number"), _by_group(self.call("read_day_totals"))
        snapshot = Snapshot(
            self._z_number(counters["total"], gross),
            conditions,
            gross,
            memo={"last_receipt": counters["last"], "all_receipts": counters["total"]},
        )
        if purpose is Purpose.REFUND:
            return replace(snapshot, payments=self._takings())
        if purpose is Purpose.SLIP:
            # No register counts slips, so the driver counts those that it has seen open.
            return replace(snapshot, documents=self.memory.get("slips", 0))
        if purpose in (Purpose.CASH, Purpose.Z_REPORT):
            cash = f"slot_{CASH_SLOT}"
            snapshot = replace(
                snapshot,
                cash=self._cash(),
                cash_in=self.call("read_cash_in")[cash],
                cash_out=abs(self.call("read_cash_out")[cash]),
            )
        if purpose is Purpose.Z_REPORT:
            receipts = self.call("read_day_counts")["receipts"]
            snapshot = replace(snapshot, payments=self._takings(), receipts=receipts)
        return snapshot

    def _cash(self) -> Decimal:
        return self.call("read_on_hand")[f"slot_{CASH_SLOT}"]

    def _takings(self) -> dict[str, Decimal]:
        taken = self.call("read_takings")
        return without_zeros(
            {"foreign" if slot == CURRENCY_SLOT else slot: taken[f"slot_{slot}"] for slot in SLOTS}
        )

    def _z_number(self, all_receipts: int, gross: dict[str, Decimal]) -> int:
        # A Z-report empties the totals, and refilling them moves the lifetime counter. So if both are
        # as our last receipt left them, the day is the same, and a busy till saves a command.
        day, self._day = self._day, None
        if day and day.gross and (day.all_receipts, day.gross) == (all_receipts, without_zeros(gross)):
            return day.z_number
        return self.call("read_last_z_report")["z_number"]

    def _receipt_closed(self, before: Snapshot, moved: dict[str, Decimal]) -> None:
        gross = {
            letter: (before.gross or {}).get(letter, ZERO) + moved.get(letter, ZERO) for letter in LETTERS
        }
        self._day = _Day(before.z_number, before.memo["all_receipts"] + 1, without_zeros(gross))

    def _open_receipt(self, *, refund: bool = False) -> OpenReceipt:
        reply = self.call("read_open_receipt")
        gross = without_zeros(_by_group(reply))
        if refund:
            # Not abs(): a printer that took a storno for a sale must fail the subtotal check.
            gross = {letter: -amount for letter, amount in gross.items()}
        flags = [reply["payment_begun_flag"], reply["payment_complete_flag"]]
        return OpenReceipt(sum(gross.values(), ZERO), reply["sales"], gross=gross, memo={"flags": flags})


def _by_group(reply: Values) -> dict[str, Decimal]:
    return {letter: reply[letter.lower()] for letter in LETTERS}
