"""The typed fields of a command. Each checks a value, writes it strictly and reads it tolerantly."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any, ClassVar

from devices.money import has_places

_WHOLE = re.compile(r"-?[0-9]{1,20}")
_DECIMAL = re.compile(r"[+-]?(?:[0-9]{1,18}\.?[0-9]{0,8}|\.[0-9]{1,8})")


@dataclass(frozen=True)
class Field(ABC):
    """`clean` takes a JSON or a Python value. All three methods raise ValueError with the cause."""

    kind: ClassVar[str]
    name: str
    _: KW_ONLY
    optional: bool = False
    default: Any = None
    """Sent when the caller gives no value."""
    secret: bool = False
    """Blanked in traces and results."""

    @abstractmethod
    def clean(self, value: Any) -> Any: ...

    @abstractmethod
    def write(self, value: Any, code_page: str) -> bytes: ...

    @abstractmethod
    def read(self, raw: bytes, code_page: str) -> Any: ...

    @abstractmethod
    def describe(self) -> str: ...

    @property
    def pattern(self) -> bytes:
        """A regular expression without groups, which finds the field in a Sequence."""
        return rb".*?"


@dataclass(frozen=True)
class Integer(Field):
    kind = "integer"
    low: int = 0
    high: int = 10**12
    digits: int = 0
    """Padded with zeros to this many."""

    def clean(self, value: Any) -> int:
        if not _WHOLE.fullmatch(str(value)) or not self.low <= int(value) <= self.high:
            raise ValueError(f"must be {self.describe()}")
        return int(value)

    def write(self, value: int, code_page: str) -> bytes:
        return b"%0*d" % (self.digits, value)

    def read(self, raw: bytes, code_page: str) -> int:
        return int(raw)

    def describe(self) -> str:
        return f"a whole number from {self.low}" + (f" to {self.high}" if self.high != 10**12 else "")

    @property
    def pattern(self) -> bytes:
        return rb" *[0-9]{%d}" % self.digits if self.digits else rb" *[+-]?[0-9]+ *"


@dataclass(frozen=True)
class Number(Field):
    """An amount, a quantity or a percentage."""

    kind = "number"
    places: int = 2
    low: Decimal | int | str = 0
    high: Decimal | int | str = 10**12
    _: KW_ONLY
    point: str = "."
    """Empty writes the number in its smallest unit, and reads digits without a point as that."""
    bare_is_minor: bool = False
    """Reads `+000001230` as 12.30, and `12.30` too."""
    trim: bool = False
    """Leaves trailing zeros out, for fields with few digits to spare."""

    def clean(self, value: Any) -> Decimal:
        try:
            number = value if type(value) is Decimal else Decimal(str(value))
        except ArithmeticError:
            number = Decimal("NaN")
        low, high = self._bounds
        if not has_places(number, self.places) or not low <= number <= high:
            raise ValueError(f"must be {self.describe()}")
        return number + 0  # -0 would be written with its sign

    @cached_property
    def _bounds(self) -> tuple[Decimal, Decimal]:
        return Decimal(self.low), Decimal(self.high)

    def write(self, value: Decimal, code_page: str) -> bytes:
        if not self.point:
            return b"%d" % int(value.scaleb(self.places))
        text = f"{value.normalize():f}" if self.trim else f"{value:.{self.places}f}"
        return text.replace(".", self.point).encode()

    def read(self, raw: bytes, code_page: str) -> Decimal:
        return _read_number(bytes(raw), self.places, self.bare_is_minor or not self.point)

    def describe(self) -> str:
        upper = f" to {self.high}" if self.high != 10**12 else ""
        return f"a number from {self.low}{upper} with up to {self.places} decimals"

    @property
    def pattern(self) -> bytes:
        return rb" *[+-]? *[0-9]+(?:%s[0-9]*)?%%? *" % re.escape(self.point or ".").encode()


@lru_cache(maxsize=256)
def _read_number(raw: bytes, places: int, bare_is_minor: bool) -> Decimal:
    """Remembered, because most of the registers in a reply are zero."""
    text = raw.replace(b" ", b"").replace(b",", b".").rstrip(b"%").decode("ascii")
    if not _DECIMAL.fullmatch(text):
        raise ValueError("is not a number")
    number = Decimal(text)
    if "." not in text and bare_is_minor:
        number = number.scaleb(-places)
    return (round(number, places) if has_places(number, places) else number) + 0


@dataclass(frozen=True)
class Text(Field):
    """Refuses what would not print as text. Operations fit their text first, with `text.Alphabet`."""

    kind = "text"
    longest: int = 250
    shortest: int = 0
    _: KW_ONLY
    forbidden: str = ""
    matching: str = ""
    """A regular expression for the whole value, such as `[0-9]*`."""
    padded: bool = False
    lines: int = 1
    """Above 1, the value may hold line feeds, and `longest` is for each line."""

    def clean(self, value: Any) -> str:
        if not isinstance(value, str):
            raise ValueError("must be text")
        lines = value.split("\n")
        if len(lines) > self.lines or not all(map(str.isprintable, lines)):
            raise ValueError("must not hold control characters or more lines than the printer takes")
        for character in self.forbidden:
            if character in value:
                raise ValueError(f"must not hold {character!r}, which the printer reads as a separator")
        fits = len(value) >= self.shortest and max(map(len, lines)) <= self.longest
        if not fits or (self.matching and not re.fullmatch(self.matching, value)):
            raise ValueError(f"must be {self.describe()}")
        return value

    def write(self, value: str, code_page: str) -> bytes:
        try:
            return (value.ljust(self.longest) if self.padded else value).encode(code_page)
        except UnicodeError:
            raise ValueError(f"holds a character that {code_page} lacks") from None

    def read(self, raw: bytes, code_page: str) -> str:
        return raw.decode(code_page, "replace").strip(" \x00")

    def describe(self) -> str:
        span = f"{self.shortest} to {self.longest}" if self.shortest else f"up to {self.longest}"
        text = f"text of {self.longest if self.shortest == self.longest else span} characters"
        text += f" on each of up to {self.lines} lines" if self.lines > 1 else ""
        return text + (f", matching {self.matching}" if self.matching else "")

    @property
    def pattern(self) -> bytes:
        return rb".{%d}" % self.longest if self.padded or self.shortest == self.longest else rb".*?"


@dataclass(frozen=True)
class Choice(Field):
    kind = "choice"
    options: Mapping[str, str | bytes]
    """Our word, and what goes on the wire for it."""

    def clean(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise ValueError(f"must be {self.describe()}")
        return value

    def write(self, value: str, code_page: str) -> bytes:
        wire = self.options[value]
        return wire if isinstance(wire, bytes) else wire.encode(code_page)

    def read(self, raw: bytes, code_page: str) -> str:
        for option in self.options:
            if self.write(option, code_page).strip() == raw.strip():
                return option
        raise ValueError(f"is not {self.describe()}")

    def describe(self) -> str:
        return "one of " + ", ".join(self.options)

    @property
    def pattern(self) -> bytes:
        wires = [wire if isinstance(wire, bytes) else wire.encode() for wire in self.options.values()]
        if any(isinstance(wire, str) and not wire.isascii() for wire in self.options.values()):
            return rb".+?"
        return rb" *(?:%s)" % b"|".join(map(re.escape, sorted(wires, key=len, reverse=True)))


@dataclass(frozen=True)
class Flag(Field):
    kind = "flag"
    yes: str = "1"
    no: str = "0"

    def clean(self, value: Any) -> bool:
        if not isinstance(value, bool):
            raise ValueError("must be true or false")
        return value

    def write(self, value: bool, code_page: str) -> bytes:
        return (self.yes if value else self.no).encode(code_page)

    def read(self, raw: bytes, code_page: str) -> bool:
        text = raw.decode(code_page).strip()
        if text not in (self.yes, self.no):
            raise ValueError(f"is neither {self.yes!r} nor {self.no!r}")
        return text == self.yes

    def describe(self) -> str:
        return "true or false"

    @property
    def pattern(self) -> bytes:
        return b"|".join(re.escape(wire.encode()) for wire in sorted((self.yes, self.no), reverse=True))


@dataclass(frozen=True)
class Moment(Field):
    """A date, or a date and time if the format has an hour. JSON gives it in ISO 8601, in printer time."""

    kind = "moment"
    format: str = "%d-%m-%y %H:%M:%S"
    also: tuple[str, ...] = ()
    """Other formats that replies come in."""

    def clean(self, value: Any) -> date:
        try:
            moment = datetime.fromisoformat(value.isoformat() if isinstance(value, date) else value)
        except (TypeError, ValueError):
            raise ValueError(f"must be {self.describe()}") from None
        if not 2000 <= moment.year <= 2097:
            raise ValueError("must be in the years 2000 to 2097")
        return moment.replace(tzinfo=None) if "%H" in self.format else moment.date()

    def write(self, value: date, code_page: str) -> bytes:
        return value.strftime(self.format).encode()

    def read(self, raw: bytes, code_page: str) -> date:
        for candidate in (self.format, *self.also):
            try:
                moment = datetime.strptime(raw.decode("ascii").strip(), candidate)
            except ValueError:
                continue
            return moment if "%H" in self.format else moment.date()
        raise ValueError("is not a date")

    def describe(self) -> str:
        return "a date and time, 2026-01-31T23:59:00" if "%H" in self.format else "a date, 2026-01-31"

    @property
    def pattern(self) -> bytes:
        shapes = (
            re.sub("%[a-zA-Z]", "[0-9]{2}", re.escape(f).replace("%Y", "%y%y"))
            for f in (self.format, *self.also)
        )
        return "|".join(shapes).encode()


@dataclass(frozen=True)
class Blob(Field):
    """Bytes, given in JSON as hexadecimal."""

    kind = "bytes"
    longest: int = 250
    shortest: int = 0
    _: KW_ONLY
    as_hex: bool = True
    """Whether they are hexadecimal on the wire too."""

    def clean(self, value: Any) -> bytes:
        try:
            data = value if isinstance(value, bytes) else bytes.fromhex(value)
        except (TypeError, ValueError):
            raise ValueError(f"must be {self.describe()}") from None
        if not self.shortest <= len(data) <= self.longest:
            raise ValueError(f"must be {self.describe()}")
        return data

    def write(self, value: bytes, code_page: str) -> bytes:
        return value.hex().upper().encode() if self.as_hex else value

    def read(self, raw: bytes, code_page: str) -> bytes:
        return bytes.fromhex(raw.decode("ascii")) if self.as_hex else raw

    def describe(self) -> str:
        span = self.longest if self.shortest == self.longest else f"{self.shortest} to {self.longest}"
        return f"{span} bytes in hexadecimal"

    @property
    def pattern(self) -> bytes:
        return rb"[0-9A-Fa-f]*" if self.as_hex else rb".{%d,%d}" % (self.shortest, self.longest)
