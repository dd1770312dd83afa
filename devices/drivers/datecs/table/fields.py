"""The kinds of field that the WP-500's commands share."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from devices.commands import Choice, Field, Flag, Integer, Moment, Number, Separated, Sequence, Text

LETTERS = "ABCDEFGH"
_CYRILLIC_LETTERS = "АБВГДЕЖЗ"
MOST = Decimal("9999999.99")
DISABLED_RATE = Decimal(100)
LAST_PLU, LAST_CUSTOMER, LAST_OPERATOR, LAST_Z = 100_000, 1000, 30, 1825
TEXT_LENGTH = 40


def tabbed(*cells: str | Field | Sequence) -> Separated:
    """A TAB follows every field, an empty one too."""
    return Separated("\t", *cells, terminated=True)


@dataclass(frozen=True)
class Amount(Number):
    """Bare digits are whole units, as a printer set to no decimals sends them; `+000001230` is in cents."""

    def read(self, raw: bytes, code_page: str) -> Decimal:
        number = super().read(raw, code_page)
        return round(number / 100, 2) if re.fullmatch(rb"\+[0-9]+|-?0[0-9]+", raw.strip()) else number


@dataclass(frozen=True)
class Group(Choice):
    """A VAT group, which replies give as a digit, a Latin letter or a Cyrillic one."""

    def read(self, raw: bytes, code_page: str) -> str:
        text = raw.decode(code_page).strip()
        for letter, *spellings in zip(LETTERS, _CYRILLIC_LETTERS, "12345678", strict=True):
            if text in (letter, *spellings):
                return letter
        raise ValueError("is not a VAT group")


@dataclass(frozen=True)
class Stamp(Moment):
    """A date and time that may end in ` DST`."""

    also: tuple[str, ...] = ("%d-%m-%Y %H:%M:%S", "%d-%m-%y %H:%M", "%d-%m-%y")

    def read(self, raw: bytes, code_page: str) -> date:
        return super().read(raw.strip().removesuffix(b"DST"), code_page)

    @property
    def pattern(self) -> bytes:
        return rb" *[0-9-]+ +[0-9:]+"


@dataclass(frozen=True)
class SummerTime(Flag):
    yes: str = " DST"
    no: str = ""

    def read(self, raw: bytes, code_page: str) -> bool:
        return b"DST" in raw

    @property
    def pattern(self) -> bytes:
        return rb" *(?:DST)? *"


GROUP_BY_NUMBER = Group("vat_group", {letter: str(n) for n, letter in enumerate(LETTERS, 1)})
GROUP_BY_LETTER = Group("vat_group", {letter: letter for letter in LETTERS})
OPERATOR = Integer("operator", 1, LAST_OPERATOR)


def by_group(prefix: str) -> list[Field]:
    return [Amount(f"{prefix}_{letter.lower()}") for letter in LETTERS]


def day(name: str, *, optional: bool = False) -> Moment:
    return Moment(name, "%d-%m-%y", ("%d-%m-%Y",), optional=optional)


def password(name: str, *, optional: bool = False) -> Text:
    return Text(name, 8, 1, matching="[0-9]+", secret=True, optional=optional)


def tally(name: str) -> tuple[Field, Field]:
    """How many there were, and their sum."""
    return Integer(f"{name}_count"), Amount(f"{name}_amount")
