"""How a command's fields stand in a frame's data."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from devices.commands.fields import Field

Values = dict[str, Any]


class Layout(ABC):
    @property
    @abstractmethod
    def fields(self) -> tuple[Field, ...]: ...

    @abstractmethod
    def join(self, written: Mapping[str, bytes]) -> bytes:
        """The data, from the fields that have a value. ValueError if they cannot go together."""

    @abstractmethod
    def split(self, data: bytes, *, exact: bool = False) -> dict[str, bytes]:
        """The fields that are present. Unless `exact`, more fields than expected are no error."""

    def required(self, field: Field) -> bool:
        return not field.optional

    @cached_property
    def by_name(self) -> dict[str, Field]:
        return {field.name: field for field in self.fields}

    @cached_property
    def required_names(self) -> frozenset[str]:
        return frozenset(field.name for field in self.fields if self.required(field))

    @cached_property
    def has_secrets(self) -> bool:
        return any(field.secret for field in self.fields)


class Sequence(Layout):
    """Fields and literal text, one after another: `Sequence("S", plu, Maybe("*", quantity))`."""

    def __init__(self, *parts: "str | bytes | Field | Sequence") -> None:
        self.parts = tuple(part.encode("ascii") if isinstance(part, str) else part for part in parts)

    @cached_property
    def fields(self) -> tuple[Field, ...]:
        return tuple(self._walk())

    def _walk(self) -> Iterator[Field]:
        for part in self.parts:
            if not isinstance(part, bytes):
                yield from part.fields if isinstance(part, Sequence) else [part]

    def required(self, field: Field) -> bool:
        nested = (part for part in self.parts if isinstance(part, Sequence) and field in part.fields)
        return next(nested).required(field) if field not in self.parts else not field.optional

    def join(self, written: Mapping[str, bytes]) -> bytes:
        data = b""
        for part in self.parts:
            if isinstance(part, bytes):
                data += part
            elif not isinstance(part, Field):
                data += part.join(written)
            elif part.name in written:
                data += written[part.name]
            elif not part.optional:
                raise ValueError(f"{part.name} must be given too")
        return data

    def split(self, data: bytes, *, exact: bool = False) -> dict[str, bytes]:
        if not self.parts and not exact:
            return {}
        match = self._expression.fullmatch(data)
        if match is None:
            raise ValueError("the data has another layout")
        required = self.required_names
        return {name: raw for name, raw in match.groupdict().items() if raw or name in required}

    @cached_property
    def _expression(self) -> re.Pattern[bytes]:
        return re.compile(self.pattern, re.DOTALL)

    @property
    def pattern(self) -> bytes:
        pattern = b""
        for part in self.parts:
            if isinstance(part, Field):
                pattern += b"(?P<%s>%s)%s" % (part.name.encode(), part.pattern, b"?" * part.optional)
            else:
                pattern += re.escape(part) if isinstance(part, bytes) else part.pattern
        return pattern


class Maybe(Sequence):
    """A part of a Sequence that is left out, literals and all, when none of its fields has a value."""

    def required(self, field: Field) -> bool:
        return False

    def join(self, written: Mapping[str, bytes]) -> bytes:
        return b"" if self.by_name.keys().isdisjoint(written) else super().join(written)

    @property
    def pattern(self) -> bytes:
        return b"(?:%s)?" % super().pattern


class Separated(Layout):
    """Cells with a separator between them, or after each if `terminated`.

    A cell without a value is empty. Without `terminated`, optional cells at the end are left out.
    With `rest`, the last cell takes all that is left, so it may hold the separator.
    """

    def __init__(
        self, separator: str, *cells: str | Field | Sequence, terminated: bool = False, rest: bool = False
    ) -> None:
        self.separator = separator.encode("ascii")
        self.cells = tuple(cell if isinstance(cell, Field | Sequence) else Sequence(cell) for cell in cells)
        self.terminated, self.rest = terminated, rest
        self._sequences = tuple(Sequence(cell) for cell in self.cells)

    @cached_property
    def fields(self) -> tuple[Field, ...]:
        return Sequence(*self.cells).fields

    def required(self, field: Field) -> bool:
        return Sequence(*self.cells).required(field)

    def join(self, written: Mapping[str, bytes]) -> bytes:
        cells = [cell.join(written) for cell in self._sequences]
        if any(self.separator in cell for cell in (cells[:-1] if self.rest else cells)):
            raise ValueError(f"a value holds the separator {self.separator.decode()!r}")
        if self.terminated:
            return self.separator.join([*cells, b""])
        while cells and not cells[-1] and _may_be_absent(self.cells[len(cells) - 1]):
            cells.pop()
        return self.separator.join(cells)

    def split(self, data: bytes, *, exact: bool = False) -> dict[str, bytes]:
        body = data.removesuffix(self.separator) if self.terminated else data
        found = body.split(self.separator, len(self.cells) - 1 if self.rest else -1) if data else []
        if exact and len(found) > len(self.cells):
            raise ValueError("the data has more fields than the command")
        fields: dict[str, bytes] = {}
        for index, cell in enumerate(self.cells):
            raw = found[index] if index < len(found) else None
            if not (raw or b"").strip() and _may_be_absent(cell):
                continue
            if raw is None:
                raise ValueError("the data has too few fields")
            if isinstance(cell, Field):
                fields[cell.name] = raw
            else:
                fields |= cell.split(raw, exact=True)
        return fields


def _may_be_absent(cell: Field | Sequence) -> bool:
    return cell.optional if isinstance(cell, Field) else isinstance(cell, Maybe)


NOTHING = Sequence()
