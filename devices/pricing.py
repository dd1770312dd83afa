"""Puts a receipt's lines into a printer's VAT groups."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from devices.errors import Code, InvalidRequest
from devices.money import EXEMPT, ZERO, spread
from devices.readings import VatGroup
from devices.receipt import Line, Receipt


def find_group(
    groups: Sequence[VatGroup], rate: str, letter: str = "", *, other_charge: bool = False, field: str = "vat"
) -> VatGroup:
    """The first group at exactly this rate, or the one with this letter if it has the rate."""
    for group in groups:
        fits = group.other_charges if other_charge else not group.other_charges and group.rate == rate
        if fits and letter in ("", group.letter):
            return group
    held = ", ".join(f"{group.letter} {_spell(group.rate)}" for group in groups if not group.other_charges)
    wanted = f"group {letter} at {_spell(rate)}" if letter else f"VAT rate {_spell(rate)}"
    raise InvalidRequest(field, f"the printer has no {wanted}; it has {held}", Code.UNKNOWN_VAT_RATE)


def _spell(rate: str) -> str:
    return rate if rate == EXEMPT else f"{rate}%"


@dataclass(frozen=True)
class Sale:
    """A receipt as it goes onto one printer."""

    receipt: Receipt
    letters: tuple[str, ...]
    """The VAT group of each line."""

    @classmethod
    def of(cls, receipt: Receipt, groups: Sequence[VatGroup]) -> "Sale":
        found = (
            find_group(
                groups, line.vat, line.vat_group, other_charge=line.other_charge, field=f"lines.{n}.vat"
            )
            for n, line in enumerate(receipt.lines)
        )
        return cls(receipt, tuple(group.letter for group in found))

    @property
    def lines(self) -> list[tuple[Line, str]]:
        return list(zip(self.receipt.lines, self.letters, strict=True))

    @property
    def gross(self) -> dict[str, Decimal]:
        """By group, before any receipt-wide discount or surcharge."""
        gross: dict[str, Decimal] = {}
        for line, letter in self.lines:
            if not line.voided:
                gross[letter] = gross.get(letter, ZERO) + line.amount
        return dict(sorted(gross.items()))

    @property
    def shares(self) -> dict[str, Decimal]:
        """The receipt-wide adjustment by group, for printers that do not spread it themselves."""
        return spread(self.receipt.adjustment, self.gross)

    @property
    def adjusted_gross(self) -> dict[str, Decimal]:
        shares = self.shares
        return {letter: amount + shares[letter] for letter, amount in self.gross.items()}
