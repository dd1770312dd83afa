"""A numbered table with the indexes that its searches need."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

from devices.simulators.datecs.errors import Error, Failure
from devices.simulators.datecs.fields import Fields
from devices.simulators.storage import Table

T = TypeVar("T")


class Catalogue(Generic[T]):
    def __init__(self, rows: Table[int, T], capacity: int, unique: Callable[[T], Iterable[str]]) -> None:
        """`unique` gives the codes that no two rows may share: barcodes, or a tax number."""
        self.rows = rows
        self.capacity = capacity
        self._unique = unique
        self.numbers = sorted(rows)
        self.owners = {code: number for number, row in rows.items() for code in unique(row) if code}

    def clashes(self, number: int, row: T) -> bool:
        return any(self.owners.get(code, number) != number for code in self._unique(row))

    def put(self, number: int, row: T) -> None:
        if number in self.rows:
            self._release_codes(number)
        else:
            insort(self.numbers, number)
        self.rows[number] = row
        self.owners.update((code, number) for code in self._unique(row) if code)

    def within(self, span: range) -> list[int]:
        return self.numbers[self._slice(span)]

    def delete(self, span: range) -> None:
        for number in self.within(span):
            self._release_codes(number)
            del self.rows[number]
        del self.numbers[self._slice(span)]

    def read_deletion(self, fields: Fields) -> range:
        if fields.skip("A"):
            fields.match("")
            return range(1, self.capacity + 1)
        first = fields.number(1, self.capacity)
        return range(first, fields.number(first, self.capacity, default=first) + 1)

    def read_start(self, fields: Fields, *, forward: bool) -> int:
        if forward:
            return fields.number(0, self.capacity, default=0) or 1
        return fields.number(1, self.capacity, default=self.capacity)

    def free(self, start: int, *, forward: bool) -> int | None:
        candidates = range(start, self.capacity + 1) if forward else range(start, 0, -1)
        return next((number for number in candidates if number not in self.rows), None)

    def _slice(self, span: range) -> slice:
        return slice(bisect_left(self.numbers, span.start), bisect_left(self.numbers, span.stop))

    def _release_codes(self, number: int) -> None:
        for code in self._unique(self.rows[number]):
            self.owners.pop(code, None)


class Cursor:
    """A search through sorted numbers, which goes on in the direction that it began in."""

    def __init__(self, start: int, *, forward: bool) -> None:
        self._next = start
        self._forward = forward

    def advance(self, numbers: list[int]) -> int:
        index = bisect_left(numbers, self._next) if self._forward else bisect_right(numbers, self._next) - 1
        if not 0 <= index < len(numbers):
            raise Failure(Error.NO_MORE_DATA)
        self._next = numbers[index] + (1 if self._forward else -1)
        return numbers[index]
