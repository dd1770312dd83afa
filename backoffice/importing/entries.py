"""What an import would do with each row."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from backoffice.importing.reading.table import Column


class Action(StrEnum):
    """In the order in which they need a person's attention."""

    REFUSED = "refused"
    CHANGED = "changed"
    ADDED = "added"
    UNCHANGED = "unchanged"


@dataclass(frozen=True, slots=True)
class Problem:
    row: int
    field: str
    column: Column | None
    """None where the file has no column for the field."""
    cell: str
    cause: str

    def __str__(self) -> str:
        column = f", column {self.column}" if self.column else ""
        cell = f', "{self.cell}"' if self.cell else ""
        return f"Row {self.row}{column}{cell}: {self.cause}"


@dataclass(frozen=True, slots=True)
class Difference:
    """A secret has neither value."""

    field: str
    before: str | None
    after: str | None


@dataclass(slots=True)
class Entry:
    index: int
    """Its place in the table."""
    row: int
    before: Any = None
    """The record as it is stored, if it is."""
    after: Any = None
    """The record as it would be, if the row says which one it means."""
    changed: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()

    @property
    def action(self) -> Action:
        if self.problems:
            return Action.REFUSED
        if self.before is None:
            return Action.ADDED
        return Action.CHANGED if self.changed else Action.UNCHANGED
