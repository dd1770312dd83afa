"""The rows of a CSV file, by each separator that it may have."""

import csv
import re
from collections.abc import Iterator

from backoffice.importing.reading.cells import MOST_COLUMNS, Rows, TooLarge, Unreadable, too_many_rows

SEPARATORS = ";\t,|"
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]*+(?:\r\n|\r|\n)|[^\r\n]+")
_LONGEST_LINE = 200_000
_MOST_LINES = 1_100_000
"""A spreadsheet may write out every empty row of its sheet."""


def separators(text: str) -> tuple[str, str]:
    """Those worth trying, and the text without Excel's `sep=` line, which no spreadsheet counts as a row."""
    if max(text.count("\n"), text.count("\r") // 2) > _MOST_LINES:
        raise too_many_rows()
    # Some programs on Windows end a line with two carriage returns.
    text = text.replace("\r\r\n", "\r\n")
    if (declared := _DECLARED.match(text)) and declared[1] not in '"\r':
        return declared[1] + SEPARATORS, text[declared.end() :]
    return SEPARATORS, text


def rows(text: str, separator: str, *, strict_after: int | None = None) -> Rows:
    """Below the row `strict_after`, a stray quotation mark is an error: it would swallow cells or rows."""
    lines, number = _lines(text), 0
    lenient, strict = (
        csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=each) for each in (False, True)
    )
    while True:
        number += 1
        try:
            cells = next(lenient if strict_after is None or number <= strict_after else strict, None)
        except csv.Error:
            if strict_after is None:
                return
            raise Unreadable(
                f"Row {number} has a quotation mark that is not closed, or text after the closing one. "
                'Put the whole cell in quotation marks, and double those inside it: "Sok ""Tymbark""".'
            ) from None
        if cells is None:
            return
        if any(cells) and any(cells := list(map(str.strip, cells))):
            if any(cells[MOST_COLUMNS:]):
                raise TooLarge(f"Row {number} has more than {MOST_COLUMNS:,} columns.")
            yield number, cells


def _lines(text: str) -> Iterator[str]:
    for number, line in enumerate(_LINE.finditer(text), 1):
        if number > _MOST_LINES:
            raise too_many_rows()
        if line.end() - line.start() > _LONGEST_LINE:
            raise TooLarge(f"Line {number} has more than {_LONGEST_LINE:,} characters.")
        yield line[0]
