"""What both file formats are read into, and how large a file may be."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import Self

from fiscal.errors import Rejected

MOST_BYTES = 50_000_000
MOST_ROWS = 200_000
MOST_COLUMNS = 1_000
HEADER_WITHIN = 100
"""The header is among this many rows that are not empty."""

Row = tuple[int, list[str]]
"""Its number as a spreadsheet shows it, and its trimmed cells. An empty row is never made."""
Rows = Iterator[Row]


class Holds(Enum):
    NUMBER = auto()
    DATE = auto()
    TIME = auto()
    ERROR = auto()
    FORMULA = auto()
    """One that was saved without its result."""


class Typed(str):
    """A workbook's cell that is not text. A number is spelt with a decimal point."""

    __slots__ = ("holds", "number_format")
    holds: Holds
    number_format: str

    def __new__(cls, text: str, holds: Holds, number_format: str = "") -> Self:
        cell = super().__new__(cls, text)
        cell.holds, cell.number_format = holds, number_format
        return cell


class Unreadable(Rejected):
    """The file is refused as a whole."""

    def __init__(self, message: str, field: str = "file", code: str = "unreadable") -> None:
        super().__init__(code, message, field)


class TooLarge(Unreadable):
    def __init__(self, cause: str = f"The file is over {MOST_BYTES // 10**6} MB.") -> None:
        super().__init__(f"{cause} Split it, or delete what is not needed.", code="too_large")


def too_many_rows() -> TooLarge:
    return TooLarge(f"The file has more than {MOST_ROWS:,} rows.")


def column_letter(place: int) -> str:
    """A for 0, and AA for 26."""
    before, last = divmod(place, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)
