"""The rows of an XLSX workbook, as a stream.

The fast readers drop number formats, which tell 23% from 0.23, a date from a price and 0012 from 12. They
read an error as an empty cell, and allocate a sheet's whole range, so that one far cell exhausts the memory.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import lru_cache
from xml.parsers import expat

from backoffice.importing.reading import number_formats
from backoffice.importing.reading.cells import (
    HEADER_WITHIN,
    MOST_BYTES,
    MOST_COLUMNS,
    MOST_ROWS,
    Holds,
    Row,
    Rows,
    TooLarge,
    Typed,
    Unreadable,
    too_many_rows,
)

_PIECE = 1 << 16
_LAST_ROW = 2 * MOST_ROWS + HEADER_WITHIN
"""Leaves room for an empty row after each full one."""
_DEEPEST, _LONGEST_TAG, _MOST_NAMES = 64, 1 << 20, 5_000
"""Far beyond any spreadsheet's. The parser keeps each open element, a whole tag, and every name."""
_MOST_TAGS_A_BYTE, _FEW_TAGS = 20, 200_000
"""A real sheet has about one tag for each packed byte. A pattern that only repeats has hundreds."""
_ESCAPE = re.compile(r"_x(?![dD][89a-fA-F])([0-9A-Fa-f]{4})_")
Attributes = dict[str, str]


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        yield
    except (
        *(zipfile.BadZipFile, zlib.error, expat.ExpatError),
        *(EOFError, LookupError, ValueError, OverflowError, RuntimeError),
    ):
        raise Unreadable("The file is damaged, or is not an XLSX workbook. Save it again as XLSX.") from None


class Workbook:
    def __init__(self, data: bytes) -> None:
        with _undamaged():
            self._archive, self._size = zipfile.ZipFile(io.BytesIO(data)), len(data)
            parts = self._archive.infolist()
            if sum(part.file_size for part in parts) > MOST_BYTES:
                raise TooLarge(f"Unpacked, the file is over {MOST_BYTES // 10**6} MB.")
            self._parts = {part.filename.replace("\\", "/").lower(): part for part in parts}
            book = dict(self._related("").values())["officeDocument"]
            related = self._related(book)
            self.sheets: dict[str, str] = {}
            """The part that holds each visible sheet, by the sheet's name."""
            self._epoch = number_formats.EPOCH
            for tag, attributes in self._elements(book):
                if tag == "workbookPr" and attributes.get("date1904") in ("1", "true"):
                    self._epoch = number_formats.EPOCH_1904
                if tag == "sheet" and attributes.get("state", "visible") == "visible":
                    link = next((value for name, value in attributes.items() if name.endswith(":id")), "")
                    if related[link][0] == "worksheet":
                        self.sheets[attributes["name"]] = related[link][1]
            shared = dict(related.values())
            self._formats = self._read_formats(shared["styles"]) if "styles" in shared else []
            strings = _Cells([], [], self._epoch)
            if "sharedStrings" in shared:
                name = shared["sharedStrings"]
                for _ in self._parse(name, self._read(name), strings.start, strings.end, strings.text):
                    strings.rows.clear()
            self._strings = strings.strings

    def rows(self, sheet: str) -> Rows:
        with _undamaged():
            xml = self._read(self.sheets[sheet])
            if _full_rows(xml) > MOST_ROWS + HEADER_WITHIN:
                raise too_many_rows()
            cells = _Cells(self._strings, self._formats, self._epoch)
            for _ in self._parse(self.sheets[sheet], xml, cells.start, cells.end, cells.text):
                yield from cells.rows
                cells.rows.clear()

    def _parse(
        self,
        name: str,
        xml: bytes,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> Iterator[None]:
        """Pauses after each piece of the part."""
        packed = min(self._parts[name.lower()].compress_size, self._size)
        if xml.count(b"<") > _FEW_TAGS + _MOST_TAGS_A_BYTE * packed:
            raise TooLarge("Unpacked, the file is far more markup than content. Save it again, or as CSV.")
        names: dict[str, str] = {}
        parser = _parser(start, end, text, names)
        for place in range(0, len(xml) or 1, _PIECE):
            parser.Parse(xml[place : place + _PIECE], place + _PIECE >= len(xml))
            if len(names) > _MOST_NAMES or place - parser.CurrentByteIndex > _LONGEST_TAG:
                raise ValueError(name)
            yield

    def _read(self, name: str) -> bytes:
        part = self._parts[name.lower()]
        # Only these two unpack no further than is asked for, whatever size the archive claims.
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError(name)
        with self._archive.open(part) as file:
            return file.read(part.file_size)

    def _elements(self, name: str) -> list[tuple[str, Attributes]]:
        found: list[tuple[str, Attributes]] = []

        def start(tag: str, attributes: Attributes) -> None:
            found.append((_local(tag), attributes))

        for _ in self._parse(name, self._read(name), start):
            if len(found) > 2 * MOST_ROWS:
                raise ValueError(name)
        return found

    def _related(self, name: str) -> dict[str, tuple[str, str]]:
        """The type and the path of each part that this one refers to, by id."""
        folder, file = posixpath.split(name)
        return {
            link["Id"]: (
                link["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for tag, link in self._elements(posixpath.join(folder, "_rels", f"{file}.rels"))
            if tag == "Relationship"
        }

    def _read_formats(self, name: str) -> list[str]:
        codes, formats, section = dict(number_formats.BUILT_IN), [], ""
        for tag, attributes in self._elements(name):
            if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                codes[int(attributes["numFmtId"])] = attributes["formatCode"][:255]
            elif (section, tag) == ("cellXfs", "xf"):
                formats.append(codes.get(int(attributes.get("numFmtId") or 0), ""))
        return formats


def _full_rows(xml: bytes) -> int:
    """Counted without parsing, so that a file with too many is refused at once."""
    if xml.count(b"</row>") <= MOST_ROWS:
        return 0
    # A sheet ends at row 1,048,576. Splitting further would cost memory, and no valid file gets there.
    rows = xml.replace(b"<v></v>", b"").split(b"</row>", 1 << 20)
    return sum(b"</v>" in row or b"</t>" in row for row in rows)


def _parser(
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None,
    text: Callable[[str], None] | None,
    names: dict[str, str],
) -> expat.XMLParserType:
    """It gathers the names of elements and attributes in `names`."""
    depth = 0

    def enter(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > _DEEPEST:
            raise ValueError("The elements are nested too deeply.")
        start(tag, attributes)

    def leave(tag: str) -> None:
        nonlocal depth
        depth -= 1
        if end:
            end(tag)

    def refuse(*_: object) -> None:
        raise ValueError("A workbook declares no entities.")

    parser = expat.ParserCreate(intern=names)
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = enter, leave, text
    return parser


@lru_cache(maxsize=256)
def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


@lru_cache(maxsize=MOST_COLUMNS)
def _place(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(letters)
    letters = letters.upper()
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


class _Cells:
    """Collects a sheet's rows, or the workbook's shared strings, from the parser's events."""

    def __init__(self, strings: list[str], formats: list[str], epoch: datetime) -> None:
        self.strings, self._formats, self._epoch = strings, formats, epoch
        self.rows: list[Row] = []
        self._number, self._place = 0, -1
        self._row: list[str] = []
        self._cell: Attributes = {}
        self._pieces: list[str] = []
        """Of `<v>`. Those of `<t>` are in `_texts`, and `_into` is whichever is open."""
        self._texts: list[str] = []
        self._into: list[str] | None = None
        self._phonetic = self._formula = False

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = _local(tag)
        if tag == "c":
            self._cell, self._pieces, self._texts, self._formula = attributes, [], [], False
            reference = attributes.get("r")
            self._place = _place(reference.rstrip("0123456789")) if reference else self._place + 1
        elif tag == "v":
            if self._pieces:
                raise ValueError("A cell has two values.")
            self._into = self._pieces
        elif tag == "t":
            self._into = None if self._phonetic else self._texts
        elif tag == "row":
            self._number, self._place, self._row = int(attributes.get("r") or self._number + 1), -1, []
        elif tag == "si":
            self._texts = []
        elif tag == "f":
            self._formula = True
        elif tag == "rPh":
            self._phonetic = True

    def text(self, piece: str) -> None:
        if self._into is not None:
            self._into.append(piece)

    def end(self, tag: str) -> None:
        tag, self._into = _local(tag), None
        if tag == "c":
            if (self._pieces or self._texts or self._formula) and (value := self._value()):
                self._keep(value)
        elif tag == "row":
            if self._row:
                self.rows.append((self._number, self._row))
        elif tag == "si":
            self.strings.append(self._string(self._texts))
        elif tag == "rPh":
            self._phonetic = False

    def _keep(self, value: str) -> None:
        if self._place >= MOST_COLUMNS or self._number > _LAST_ROW:
            if where := self._cell.get("r"):
                raise TooLarge(f"The sheet is too large: its content reaches as far as {where}.")
            raise TooLarge(f"The sheet is too large in row {self._number}.")
        if self._place < len(self._row):
            raise ValueError("The cells are out of order.")
        self._row += [""] * (self._place - len(self._row))
        self._row.append(value)

    def _string(self, pieces: list[str]) -> str:
        text = "".join(pieces)
        return (_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text).strip()

    def _value(self) -> str:
        kind = self._cell.get("t") or "n"
        # Some programs write both a value and an inline string. The cell's type says which one counts.
        inline = self._texts and (kind == "inlineStr" or not self._pieces)
        stored = self._string(self._texts if inline else self._pieces)
        if not stored:
            return Typed("=", Holds.FORMULA) if self._formula and kind != "str" else ""
        match kind:
            case "s":
                return self.strings[int(stored)]
            case "n":
                style = int(self._cell.get("s") or 0)
                return number_formats.number_cell(
                    stored, self._formats[style] if style < len(self._formats) else "", self._epoch
                )
            case "b":
                return "false" if stored == "0" else "true"
            case "e":
                return Typed(stored, Holds.ERROR)
            case "d":
                return Typed(stored, Holds.DATE if "-" in stored else Holds.TIME)
        return stored
