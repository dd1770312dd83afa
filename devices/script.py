"""A document as the steps that a driver will take, so that it can be taken up again after any of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto

from devices.money import ZERO
from devices.readings import OpenReceipt, Snapshot


class Purpose(Enum):
    """What a snapshot is for. A driver reads no more than that needs."""

    SALE = auto()
    REFUND = auto()
    CASH = auto()
    SLIP = auto()
    Z_REPORT = auto()
    """Everything that the family can tell."""


class Verdict(Enum):
    DONE = auto()
    NOT_DONE = auto()
    UNKNOWN = auto()


@dataclass(frozen=True)
class Mark:
    """What the open receipt shows after a step."""

    amount: Decimal = ZERO
    items: int = 0
    paid: Decimal = ZERO

    def matches(self, shown: OpenReceipt) -> bool:
        return (
            shown.amount == self.amount
            and shown.items in (None, self.items)
            and shown.paid in (None, self.paid)
        )


@dataclass(frozen=True)
class Step:
    run: Callable[[], object]
    """Sends one changing command. The closing step may return the receipt's number as an int."""
    mark: Mark


class Script:
    """Built in order: `add` the opening and the body, call `point_of_no_return`, then `add` the rest."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.body_length = 0
        self.names: list[str] = []
        """Each line's name as it is printed."""
        self.sale_number = ""

    def add(
        self, run: Callable[[], object], *, amount: Decimal = ZERO, items: int = 0, paid: Decimal = ZERO
    ) -> None:
        """The keywords say by how much the step moves what `Driver.progress` shows."""
        mark = self.steps[-1].mark if self.steps else Mark()
        moved = Mark(mark.amount + amount, mark.items + items, mark.paid + paid)
        self.steps.append(Step(run, moved))

    def point_of_no_return(self) -> None:
        """Once the next step has run, the receipt cannot be cancelled."""
        self.body_length = len(self.steps)

    def positions(self, shown: OpenReceipt) -> list[int]:
        """Every number of finished steps that would leave the open receipt as it is shown."""
        return [index + 1 for index, step in enumerate(self.steps) if step.mark.matches(shown)]


@dataclass(frozen=True)
class Action:
    """A document that one command issues, or that is whole only after its last."""

    purpose: Purpose
    run: Callable[[], object]
    """May return the document's number as an int."""
    verdict: Callable[[Snapshot, Snapshot], Verdict]
    """From the snapshots before and now."""
    resume: Callable[[], object] | None = None
    """Finishes a slip that `run` left open."""


Actions = Sequence[Action]
