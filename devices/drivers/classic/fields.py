"""The fields and layouts that both command tables are made of."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from devices.commands import Choice, Field, Integer, Layout, Moment, Number, Separated, Sequence, Text, Values


def listed(*cells: str | Field | Sequence, rest: bool = False) -> Separated:
    return Separated(",", *cells, rest=rest)


def money(name: str, *, optional: bool = False) -> Number:
    """An amount in a reply, which comes as `12.30` or as signed cents."""
    return Number(name, low=-(10**12), bare_is_minor=True, optional=optional)


def group_sums(letters: str, *, optional: bool = False) -> list[Number]:
    return [money(f"group_{letter.lower()}", optional=optional) for letter in letters]


def group_rates(letters: str, *, trim: bool = False) -> list[Number]:
    return [Number(f"rate_{letter.lower()}", high="99.99", trim=trim) for letter in letters]


def by_group(reply: Values, prefix: str = "group_") -> dict[str, Decimal]:
    return {
        name.removeprefix(prefix).upper(): value
        for name, value in reply.items()
        if name.startswith(prefix) and value is not None
    }


def vat_group(letters: str, on_the_wire: bytes) -> Choice:
    return Choice("vat_group", {ours: bytes([its]) for ours, its in zip(letters, on_the_wire, strict=True)})


def day(name: str) -> Moment:
    return Moment(name, "%d%m%y")


def z_number(name: str, digits: int = 4) -> Integer:
    return Integer(name, 1, 9999, digits)


def password(name: str, longest: int) -> Text:
    return Text(name, longest, 4, matching="[0-9]*", secret=True)


PASSED = Choice("result", {"passed": "P", "failed": "F"}, optional=True)
QUANTITY = Number("quantity", 3, "0.001", "99999.999", trim=True)
CLOCK = Moment("time", also=("%d-%m-%y %H:%M", "%d-%m-%Y %H:%M:%S"))


@dataclass(frozen=True)
class DisplayText(Text):
    """May hold the display's own control codes, each of which travels as 10h and the code plus 40h."""

    def clean(self, value: Any) -> str:
        super().clean(re.sub("[\x00-\x1f]", "  ", value) if isinstance(value, str) else value)
        return value

    def write(self, value: str, code_page: str) -> bytes:
        data = super().write(value, code_page)
        return re.sub(rb"[\x00-\x1f]", lambda found: bytes([0x10, found[0][0] + 0x40]), data)


class Either(Sequence):
    """Optional parts that exclude each other."""

    def join(self, written: Mapping[str, bytes]) -> bytes:
        if len(given := [field.name for field in self.fields if field.name in written]) > 1:
            raise ValueError(f"give {' or '.join(given)}, not both")
        return super().join(written)


class Forms(Layout):
    """A reply that has several shapes. The first that fits is read, so list the longest first."""

    def __init__(self, *forms: Layout) -> None:
        self.forms = forms

    @cached_property
    def fields(self) -> tuple[Field, ...]:
        return tuple({field.name: field for form in self.forms for field in form.fields}.values())

    def required(self, field: Field) -> bool:
        return all(field in form.fields and form.required(field) for form in self.forms)

    def join(self, written: Mapping[str, bytes]) -> bytes:
        return self.forms[0].join(written)

    def split(self, data: bytes, *, exact: bool = False) -> dict[str, bytes]:
        for form in self.forms[:-1]:
            try:
                return form.split(data, exact=exact)
            except ValueError:
                continue
        return self.forms[-1].split(data, exact=exact)


class Found(Layout):
    """A reply whose fields are known by their look, not their place: one named group for each."""

    def __init__(self, expression: bytes, *fields: Field) -> None:
        self._expression, self._fields = re.compile(expression, re.DOTALL | re.VERBOSE), fields

    @property
    def fields(self) -> tuple[Field, ...]:
        return self._fields

    def join(self, written: Mapping[str, bytes]) -> bytes:
        raise ValueError("only a printer writes this layout")

    def split(self, data: bytes, *, exact: bool = False) -> dict[str, bytes]:
        if (match := self._expression.fullmatch(data)) is None:
            raise ValueError("the data has another layout")
        return {name: raw for name, raw in match.groupdict().items() if raw is not None}
