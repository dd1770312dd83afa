"""Prices as people write them: 12,50, 1 234,50, 1.234,50, 1,234.50 and 12,50 zł."""

import re
from collections.abc import Collection, Iterable
from decimal import Decimal

from backoffice.importing.countries import CURRENCIES
from backoffice.importing.reading.cells import Typed
from backoffice.importing.reading.headers import currency_in
from backoffice.importing.values import BadCell, refuse_exponent
from devices.money import has_places

_SIGN = r"(?:([^\W\d_]{1,6}|[€$£])\.?)?"
_PRICE = re.compile(rf"{_SIGN}\s*+([-−+]?)([0-9.,][0-9.,'’\s]*?)(?:[.,][-–])?\s*+{_SIGN}")
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_SPELLINGS = {
    mark: re.compile(
        rf"(?=.*[0-9])([0-9]*|[1-9][0-9]{{0,2}}([{other}\s'’])[0-9]{{3}}(?:\2[0-9]{{3}})*)(?:[{mark}]([0-9]+))?"
    )
    for mark, other in (".,", ",.")
}
_LONGEST = 40


class Prices:
    """Reads one column. Its other cells say whether 1,234 has a decimal comma."""

    def __init__(self, cells: Iterable[str], header: str, currencies: Collection[str]) -> None:
        self._cells, self._currencies, self._headed = cells, currencies, currency_in(header)
        self._marks: set[str] | None = None

    def __call__(self, cell: str) -> Decimal:
        found = _PRICE.fullmatch(cell) if len(cell) <= _LONGEST else None
        if not found or not all(sign.lower() in CURRENCIES for sign in (found[1], found[4]) if sign):
            refuse_exponent(cell)
            raise _not_a_price()
        for currency in self.currencies_of(cell):
            self.check_currency(currency)
        mark = "." if isinstance(cell, Typed) else self._mark(found[3])
        if not (parts := _SPELLINGS[mark].fullmatch(found[3])):
            raise _not_a_price()
        price = Decimal(f"{re.sub('[^0-9]', '', parts[1]) or 0}.{parts[3] or 0}")
        if not price or found[2] in ("-", "−"):
            raise BadCell("A price is at least 0.01.")
        if price >= 10**10:
            raise BadCell("A price has at most 10 digits before its decimals.")
        if not has_places(price, 2):
            settled = _AMBIGUOUS.fullmatch(found[3]) and not isinstance(cell, Typed)
            why = (
                f'The other prices have the decimal mark "{mark}", so this has more than 2 decimals.'
                if settled
                else "This has more than 2 decimals."
            )
            raise BadCell(f"{why} Round it: prices are not rounded for you.")
        return round(price, 2)

    def currencies_of(self, cell: str) -> tuple[str, ...]:
        """What its signs, its format and its header name. Each is empty where they name none."""
        found = _PRICE.fullmatch(cell)
        signs = (currency_in(sign or "") for sign in (found.group(1, 4) if found else ()))
        return (
            *signs,
            _currency_of_format(cell.number_format) if isinstance(cell, Typed) else "",
            self._headed,
        )

    def check_currency(self, currency: str) -> None:
        if currency and self._currencies and currency not in self._currencies:
            ours = "/".join(sorted(self._currencies))
            raise BadCell(f"The price is in {currency}, but this catalogue is in {ours}.")

    def _mark(self, digits: str) -> str:
        if not _AMBIGUOUS.fullmatch(digits):
            return _only_mark(digits) or "."
        if self._marks is None:
            written = (each for each in self._cells if len(each) <= _LONGEST and not isinstance(each, Typed))
            found = filter(None, map(_PRICE.fullmatch, written))
            self._marks = {mark for each in found if (mark := _only_mark(each[3]))}
        if len(self._marks) != 1:
            mark = digits[-4]
            why = (
                "The other prices use both decimal marks."
                if self._marks
                else "The other prices do not show the decimal mark."
            )
            raise BadCell(
                f'This is ambiguous: "{mark}" may mark thousands or decimals. {why} Write it with 2 decimals.'
            )
        return next(iter(self._marks))


def _only_mark(digits: str) -> str:
    """The decimal mark, if just one makes a number of this."""
    marks = [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(digits)]
    return marks[0] if len(marks) == 1 else ""


def _currency_of_format(number_format: str) -> str:
    # [$€-407] is the euro, and [$-415] only a language.
    return currency_in(re.sub(r"\[\$([^-\]]*)[^\]]*\]", r" \1 ", number_format).replace("\\", ""))


def _not_a_price() -> BadCell:
    return BadCell("This is not a price. Write it as 12,50 or 12.50.")
