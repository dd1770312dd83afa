"""What both families keep beside the fiscal core: settings, articles and sales counters."""

from bisect import bisect_left, insort
from collections.abc import Iterator
from dataclasses import dataclass, field

from devices.simulators.registers import Sale
from devices.simulators.storage import Storage


@dataclass
class Turnover:
    sales: int = 0
    quantity: int = 0
    amount: int = 0
    voids: int = 0
    voided: int = 0
    receipts: int = 0

    def add(self, sale: Sale) -> None:
        self.amount += sale.amount
        if sale.price < 0:
            self.voids += 1
            self.voided -= sale.amount
        else:
            self.sales += 1
        self.quantity += net_quantity(sale)


def net_quantity(sale: Sale) -> int:
    """A void carries a negative price."""
    return -sale.quantity if sale.price < 0 else sale.quantity


@dataclass
class Article:
    name: str
    group: int
    price: int
    category: int = 1
    stock: int = 0
    ever_sold: int = 0


@dataclass
class Books:
    options: dict[str, str]
    """Printing options, by their letter in command 2Bh."""
    tax_number: str
    display: list[str] = field(default_factory=lambda: ["", ""])
    drawer_pulse: int = 15
    fiscal_receipts: int = 0
    """Since the device was new."""
    operators: dict[int, Turnover] = field(default_factory=dict)


class Catalogue:
    """The articles in the order of their numbers, and their sales since the last clearing."""

    def __init__(self, storage: Storage) -> None:
        self._articles = storage.table("articles", int, Article)
        self._numbers = sorted(self._articles)
        self.sold = storage.table("article_sales", int, Turnover)

    def __len__(self) -> int:
        return len(self._numbers)

    def get(self, number: int) -> Article | None:
        return self._articles.get(number)

    def __getitem__(self, number: int) -> Article:
        return self._articles[number]

    def __setitem__(self, number: int, article: Article) -> None:
        if number not in self._articles:
            insort(self._numbers, number)
        self._articles[number] = article

    def __delitem__(self, number: int) -> None:
        del self._articles[number]
        del self._numbers[bisect_left(self._numbers, number)]

    def upwards(self, start: int = 1) -> Iterator[int]:
        return (self._numbers[at] for at in range(bisect_left(self._numbers, start), len(self)))

    def at_or_below(self, start: int) -> int | None:
        at = bisect_left(self._numbers, start + 1)
        return self._numbers[at - 1] if at else None

    def first_free(self) -> int:
        return bisect_left(range(len(self)), True, key=lambda at: self._numbers[at] > at + 1) + 1

    def book(self, sale: Sale, *, refund: bool) -> None:
        if sale.plu is None or (article := self.get(sale.plu)) is None:
            return
        if refund:
            article.stock += net_quantity(sale)
        else:
            article.stock -= net_quantity(sale)
            article.ever_sold += net_quantity(sale)
            turnover = self.sold.get(sale.plu, Turnover())
            turnover.add(sale)
            self.sold[sale.plu] = turnover
        self[sale.plu] = article

    def clear_sales(self) -> None:
        for number in list(self.sold):
            del self.sold[number]
