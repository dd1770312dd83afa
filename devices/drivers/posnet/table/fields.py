"""The keyed layout, and the kinds of field that Posnet's commands share."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from devices.commands import Choice, Field, Flag, Layout, Moment, Number, Text

LETTERS = "ABCDEFG"
EXEMPT_RATE, INACTIVE_RATE = Decimal(100), Decimal(101)
NAME_LENGTH = 40
ROW_LENGTH = 40
_MOST_AMOUNT, _MOST_TOTAL = "99999999.99", "499999999.99"


class Keyed(Layout):
    """Fields in any order, each its two-character key, its value and a TAB: `Keyed(na=name, pr=price)`."""

    def __init__(self, **keyed: Field) -> None:
        self._keyed = {key.encode(): field for key, field in keyed.items()}

    def with_fields(self, **keyed: Field) -> "Keyed":
        """The same layout with these fields added, or put in the place of those with their keys."""
        return Keyed(**{key.decode(): field for key, field in self._keyed.items()} | keyed)

    @cached_property
    def fields(self) -> tuple[Field, ...]:
        return tuple(self._keyed.values())

    def join(self, written: Mapping[str, bytes]) -> bytes:
        given = ((key, field) for key, field in self._keyed.items() if field.name in written)
        return b"".join(key + written[field.name] + b"\t" for key, field in given)

    def split(self, data: bytes, *, exact: bool = False) -> dict[str, bytes]:
        cells = {cell[:2]: cell[2:] for cell in data.split(b"\t") if cell}
        if exact and not cells.keys() <= self._keyed.keys():
            raise ValueError("the data has a field that the command lacks")
        for key, field in self._keyed.items():
            if key not in cells and not field.optional:
                raise ValueError(f"its field {key.decode()} is missing")
        return {field.name: cells[key] for key, field in self._keyed.items() if key in cells}


@dataclass(frozen=True)
class Boolean(Flag):
    def read(self, raw: bytes, code_page: str) -> bool:
        text = raw.strip().upper()
        if text not in (b"1", b"T", b"Y", b"0", b"N"):
            raise ValueError("is neither yes nor no")
        return text not in (b"0", b"N")


@dataclass(frozen=True)
class Stamp(Moment):
    """The protocol allows three separators in a date, and three before the time."""

    format: str = "%Y-%m-%d;%H:%M"
    also: tuple[str, ...] = ("%Y-%m-%d;%H:%M", "%Y-%m-%d;%H:%M:%S", "%Y-%m-%d")

    def read(self, raw: bytes, code_page: str) -> date:
        return super().read(re.sub(rb"[,; ]+", b";", re.sub(rb"[./]", b"-", raw.strip())), code_page)


VAT_GROUP = Choice("vat_group", {letter: str(number) for number, letter in enumerate(LETTERS)})
ITEM_NAME = Text("name", NAME_LENGTH, 1)


def switch(name: str) -> Boolean:
    """A yes or no that may be left to the printer's default."""
    return Boolean(name, optional=True)


def numbered(name: str, *words: str, first: int = 0, optional: bool = False) -> Choice:
    return Choice(name, {word: str(number) for number, word in enumerate(words, first)}, optional=optional)


def amount(name: str, *, optional: bool = False) -> Number:
    """It goes over the line in cents."""
    return Number(name, 2, 0, _MOST_AMOUNT, point="", optional=optional)


def total(name: str, *, optional: bool = False) -> Number:
    return Number(name, 2, 0, _MOST_TOTAL, point="", optional=optional)


def day(name: str, *, optional: bool = False) -> Stamp:
    return Stamp(name, "%Y-%m-%d", optional=optional)


def rate(name: str, *, optional: bool = False) -> Number:
    """A percentage; 100 is exempt and 101 inactive."""
    return Number(name, 2, 0, INACTIVE_RATE, point=",", optional=optional)


def rates(*, optional: bool = False) -> dict[str, Field]:
    return {f"v{letter}": rate(f"rate_{letter}", optional=optional) for letter in LETTERS.lower()}


def totals(key: str, prefix: str) -> dict[str, Field]:
    return {key + letter: total(f"{prefix}_{letter}") for letter in LETTERS.lower()}


def formatted(name: str, lines: int, *, optional: bool = False) -> Text:
    """Rows that may start with up to three codes such as `&c`, and in which `&&` prints one `&`."""
    return Text(name, 6 + 2 * ROW_LENGTH, lines=lines, matching="(?s).{0,500}", optional=optional)
