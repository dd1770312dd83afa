"""Finds a file's header, and keeps the columns that it names."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import islice
from typing import IO

from backoffice.importing.reading import csv_file
from backoffice.importing.reading.cells import (
    HEADER_WITHIN,
    MOST_BYTES,
    MOST_ROWS,
    Rows,
    TooLarge,
    Unreadable,
    column_letter,
    too_many_rows,
)
from backoffice.importing.reading.decoding import decode
from backoffice.importing.reading.headers import Vocabulary
from backoffice.importing.reading.xlsx_file import Workbook

_SPLIT_PRICE = re.compile(r"[^.,]*[0-9];[0-9]{1,2}[^0-9%]?")
_OLE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Column:
    place: int
    header: str

    @property
    def letter(self) -> str:
        return column_letter(self.place)

    def __str__(self) -> str:
        return f"{self.letter} ({self.header})"


@dataclass
class Table:
    columns: dict[str, Column]
    """By field."""
    ignored: list[Column]
    from_csv: bool
    rows: list[int] = field(default_factory=list)
    """The numbers that a spreadsheet shows."""
    cells: dict[str, list[str]] = field(default_factory=dict)
    """By field, one for each of the `rows`."""
    overflowing: set[int] = field(default_factory=set)
    """The rows whose cells have slipped from under their headers."""


@dataclass(frozen=True)
class _Header:
    number: int = 0
    cells: tuple[str, ...] = ()
    places: dict[str, list[int]] = field(default_factory=dict)
    complete: bool = False

    @property
    def rank(self) -> tuple[bool, int]:
        return self.complete, len(self.places)


def read_bytes(file: IO[bytes]) -> bytes:
    if len(data := file.read(MOST_BYTES + 1)) > MOST_BYTES:
        raise TooLarge
    return data


def read_table(
    data: bytes, vocabulary: Vocabulary, key: Collection[str], country: str = "", sheet: str = ""
) -> Table:
    """The format is told from the content, since a file's name often lies."""
    if data.startswith(_OLE):
        raise Unreadable("This is an old XLS workbook, or one with a password. Save it as XLSX, without one.")
    if data.startswith(b"PK\x03\x04"):
        book = Workbook(data)
        sheet, header = _choose_sheet(book, sheet, vocabulary, key)
        return _collect(book.rows(sheet), header, "")
    separators, text = csv_file.separators(decode(data, country))
    if not text.strip():
        raise Unreadable("The file is empty.")
    headers = {each: _find_header(csv_file.rows(text, each), vocabulary, key) for each in separators}
    separator = max(headers, key=lambda each: headers[each].rank)
    header = _checked(headers[separator], vocabulary, key)
    return _collect(csv_file.rows(text, separator, strict_after=header.number), header, separator)


def _choose_sheet(
    book: Workbook, wanted: str, vocabulary: Vocabulary, key: Collection[str]
) -> tuple[str, _Header]:
    names = [name for name in book.sheets if not wanted or name.casefold() == wanted.casefold()]
    if not names:
        raise Unreadable(f"There is no such sheet. The workbook has: {', '.join(book.sheets)}.", "sheet")
    headers: dict[str, _Header] = {}
    # Sheets may claim one part many times over, which the limit on the size would not notice.
    for name in {book.sheets[name]: name for name in names}.values():
        headers[name] = _find_header(book.rows(name), vocabulary, key)
    if len(fitting := [name for name, header in headers.items() if header.complete]) > 1:
        raise Unreadable(f"Several sheets could be meant: {', '.join(fitting)}. Name one.", "sheet")
    name = max(headers, key=lambda each: headers[each].rank)
    return name, _checked(headers[name], vocabulary, key)


def _find_header(rows: Rows, vocabulary: Vocabulary, key: Collection[str]) -> _Header:
    """The first row that names the most fields, so that a title such as "No., date" loses to the header."""
    best = _Header()
    for number, cells in islice(rows, HEADER_WITHIN):
        places = vocabulary.places(cells)
        found = _Header(number, tuple(cells), places, set(key) < places.keys())
        if best.complete and not found.complete and number > best.number + 5:
            break
        if found.rank > best.rank:
            best = found
    return best


def _checked(header: _Header, vocabulary: Vocabulary, key: Collection[str]) -> _Header:
    """A message quotes only known headers. Any other cell might be a password."""
    if not header.complete:
        missing = ", ".join(name for name in key if name not in header.places)
        cause = "No header was found."
        if len(header.places) > 1:
            cause = f"The header in row {header.number} has no column for {missing}."
        raise Unreadable(
            f"{cause} A row above the data must name the columns: {', '.join(key)}, and some of "
            f"{', '.join(name for name in vocabulary.fields if name not in key)}.",
            code="no_header",
        )
    for name, places in header.places.items():
        if len(places) > 1:
            first, second = (Column(place, header.cells[place]) for place in places[:2])
            raise Unreadable(
                f"Row {header.number}: the columns {first} and {second} could both be the {name}. "
                "Rename or delete one.",
                code="ambiguous_header",
            )
    return header


def _collect(rows: Rows, header: _Header, separator: str) -> Table:
    fields = {places[0]: name for name, places in header.places.items()}
    named = [Column(place, " ".join(text[:80].split())) for place, text in enumerate(header.cells) if text]
    columns = {fields[each.place]: each for each in named if each.place in fields}
    table = Table(columns, [each for each in named if each.place not in fields], from_csv=bool(separator))
    table.cells = {name: [] for name in columns}
    kept = [(column.place, table.cells[name]) for name, column in columns.items()]
    titles, width = list(header.cells), len(header.cells)
    price = columns["price"].place if separator == "," and "price" in columns else None
    for number, cells in rows:
        if number <= header.number or cells == titles:
            continue
        if len(table.rows) == MOST_ROWS:
            raise too_many_rows()
        if len(cells) < width:
            cells += [""] * (width - len(cells))
        elif separator and len(cells) > width and (any(cells[width:]) or _split_at(price, cells)):
            table.overflowing.add(number)
        table.rows.append(number)
        for place, column in kept:
            column.append(cells[place])
    if not table.rows:
        raise Unreadable(f"There are no rows below the header in row {header.number}.", code="no_rows")
    return table


def _split_at(price: int | None, cells: list[str]) -> bool:
    """An unquoted 12,50 may push nothing but an empty cell over the edge."""
    return price is not None and bool(_SPLIT_PRICE.fullmatch(f"{cells[price][-3:]};{cells[price + 1][:3]}"))
