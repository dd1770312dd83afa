"""The registers of a simulated printer. Money is in cents, quantities in thousandths, rates in 0.01%."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime

EXEMPT = -1
"""In place of a rate. A disabled group has None."""


def divide(dividend: int, divisor: int) -> int:
    """The quotient, with halves rounded away from zero."""
    quotient = (2 * abs(dividend) + abs(divisor)) // (2 * abs(divisor))
    return quotient if (dividend < 0) == (divisor < 0) else -quotient


def net_of(gross: int, rate: int | None) -> int:
    return gross if rate is None or rate == EXEMPT else divide(gross * 10000, 10000 + rate)


def as_decimal(cents: int, point: str = ".") -> str:
    return f"{'-' if cents < 0 else ''}{abs(cents) // 100}{point}{abs(cents) % 100:02}"


@dataclass
class Sale:
    name: str
    group: int
    price: int
    quantity: int
    amount: int
    """After the line's own discount or surcharge. Negative for a void."""
    plu: int | None = None
    department: int | None = None


@dataclass
class Document:
    """What is on the paper so far."""

    kind: str
    """`receipt`, `invoice`, `refund` or `slip`."""
    number: int
    gross: list[int]
    operator: int = 1
    sales: list[Sale] = field(default_factory=list)
    payments: list[tuple[str, int]] = field(default_factory=list)
    paper: list[str] = field(default_factory=list)
    deposits: int = 0
    """Due on top of the total, outside the fiscal sums."""
    cancelled: bool = False

    @property
    def total(self) -> int:
        return sum(self.gross)

    @property
    def paid(self) -> int:
        return sum(amount for _, amount in self.payments)

    @property
    def due(self) -> int:
        """What is still to pay; below zero it is the change."""
        return self.total + self.deposits - self.paid


@dataclass
class Day:
    """The registers that a Z-report clears."""

    gross: list[int]
    """Receipts and invoices, by VAT group."""
    invoiced: list[int]
    """The invoices' part of `gross`."""
    refunded: list[int]
    payments: dict[str, int] = field(default_factory=dict)
    """By payment slot, less change."""
    refund_payments: dict[str, int] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=dict)
    sums: dict[str, int] = field(default_factory=dict)
    """How many and how much: of each kind of document, and of `discount`, `surcharge` and `void`."""
    first_sale_at: datetime | None = None

    @classmethod
    def empty(cls, groups: int) -> "Day":
        return cls([0] * groups, [0] * groups, [0] * groups)

    def tally(self, name: str, amount: int = 0) -> None:
        self.counts[name] = self.counts.get(name, 0) + 1
        self.sums[name] = self.sums.get(name, 0) + amount

    @property
    def count(self) -> Counter[str]:
        return Counter(self.counts)

    @property
    def sum(self) -> Counter[str]:
        return Counter(self.sums)


@dataclass
class Closure:
    """One Z-report in the fiscal memory."""

    number: int
    at: datetime
    rates: list[int | None]
    day: Day


@dataclass
class JournalEntry:
    """One finished document in the electronic journal."""

    kind: str
    number: int
    z_number: int
    at: datetime
    total: int
    paper: list[str]


@dataclass
class Clerk:
    name: str
    password: str


@dataclass
class Registers:
    serial_digits: int
    rates: list[int | None]
    day: Day
    operators: dict[int, Clerk]
    header: list[str]
    footer: list[str] = field(default_factory=list)
    fiscalised: bool = True
    cash: int = 0
    documents: int = 0
    """Everything ever printed, cancelled receipts included."""
    open: Document | None = None
    last_receipt: Document | None = None
    clock_offset: float = 0.0
    conditions: set[str] = field(default_factory=set)
    """paper_out, paper_low, cover_open, day_overdue, memory_full, memory_low, wrong_password."""
