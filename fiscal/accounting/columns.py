"""What a writer has to know of a table's columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

Row = Sequence[Any]
"""A value for each column. Any of them may be None."""


class Kind(Enum):
    TEXT = auto()
    """Whatever a person or a device wrote."""
    CODE = auto()
    """Letters, digits, hyphens and underscores, as a validator or a list of choices ensures."""
    WHOLE = auto()
    MONEY = auto()
    QUANTITY = auto()
    RATE = auto()
    """A VAT rate as it is stored: a percentage in a string, or `exempt`."""
    DAY = auto()
    MOMENT = auto()
    """An aware datetime, in the zone in which it is to be shown."""
    FLAG = auto()


PLACES = {Kind.MONEY: 2, Kind.QUANTITY: 3}


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind = Kind.TEXT
    label: Any = ""
    """The heading on a page. Files have the name, which no translation changes."""
