"""Daily reports and reports from the fiscal memory."""

from collections.abc import Iterable, Sequence
from hashlib import sha1
from typing import ClassVar

from devices.simulators.classic.device import command
from devices.simulators.classic.fields import as_quantity, period
from devices.simulators.classic.status import BadSyntax, NotAllowed
from devices.simulators.classic.till import Till
from devices.simulators.registers import Closure, as_decimal, net_of


def nets(gross: Sequence[int], rates: Sequence[int | None]) -> list[int]:
    return [net_of(amount, rate) for amount, rate in zip(gross, rates, strict=True)]


def taxes(gross: Sequence[int], rates: Sequence[int | None]) -> list[int]:
    return [amount - net_of(amount, rate) for amount, rate in zip(gross, rates, strict=True)]


def column_sums(rows: Iterable[Sequence[int]]) -> list[int]:
    return [sum(column) for column in zip(*rows, strict=True)]


class Reports(Till):
    firmware: ClassVar[str]

    def close_day(self, *, keep_operators: bool = False, keep_articles: bool = False) -> None:
        closure = self.core.z_report()
        if not self.fiscalised:
            del self.core.closures[closure.number]
        if not keep_operators:
            self.books.operators.clear()
        if not keep_articles:
            self.articles.clear_sales()

    def keypad_z_report(self) -> None:
        self.close_day()

    def closures_by_number(self, start: int, end: int) -> list[Closure]:
        if not 1 <= start <= end:
            raise BadSyntax
        if start > self.core.z_number:
            raise NotAllowed
        return [self.core.closures[number] for number in range(start, min(end, self.core.z_number) + 1)]

    def closures_by_date(self, start: str, end: str) -> list[Closure]:
        first, last = period(start, end)
        return [closure for closure in self.core.closures.values() if first <= closure.at.date() <= last]

    def print_closures(
        self, closures: Sequence[Closure], *, detailed: bool, digests: bool = False, skip_zeros: bool = False
    ) -> None:
        row, rows = self.core.row, []
        for closure in closures if detailed else ():
            gross = closure.day.gross
            block = [row(f"Z {closure.number:04}", f"{closure.at:%d-%m-%Y %H:%M}")]
            block += self.core.vat_rows(gross, closure.rates)
            for letter, amount, rate in zip(self.model.letters, gross, closure.rates, strict=True):
                if rate is not None and not amount and not skip_zeros:
                    block.append(row(f"GROSS {letter}", "0.00"))
            rows += block
            if digests:
                rows.append(sha1("\n".join(block).encode(), usedforsecurity=False).hexdigest().upper())
        rows.append(row("Z-REPORTS", str(len(closures))))
        totals = column_sums(closure.day.gross for closure in closures)
        vat = column_sums(taxes(closure.day.gross, closure.rates) for closure in closures)
        for letter, amount, tax in zip(self.model.letters, totals, vat, strict=False):
            if amount:
                rows += [row(f"TOTAL {letter}", as_decimal(amount)), row(f"VAT {letter}", as_decimal(tax))]
        self.print_report("FISCAL MEMORY REPORT", [*rows, row("TOTAL", as_decimal(sum(totals)))])

    def print_article_sales(self) -> None:
        rows = []
        for number, sold in sorted(self.articles.sold.items()):
            article = self.articles[number]
            figures = f"  {as_quantity(sold.quantity)} x {as_decimal(article.price)}"
            rows += [f"{number:05} {article.name}", self.core.row(figures, as_decimal(sold.amount))]
        self.print_report("ARTICLE SALES", rows)

    @command(0x44)
    def read_free_closures(self) -> str:
        return f"{self.core.free_closures:04},{self.core.free_closures:04}"

    @command(0x47, prints=True)
    def print_diagnostics(self) -> None:
        rows = {
            "FIRMWARE": self.firmware,
            "SERIAL NUMBER": self.serial_number,
            "BAUD RATE": "115200",
            "Z-REPORTS FREE": f"{self.core.free_closures}/{self.model.closures}",
        }
        self.print_report("DIAGNOSTICS", [self.core.row(*row) for row in rows.items()])

    @command(0x71)
    def read_last_document_number(self) -> str:
        return f"{self.core.state.documents:07}"
