"""Receipts, which hold programmed articles only and cannot be cancelled."""

from devices.simulators.classic.books import net_quantity
from devices.simulators.classic.device import command
from devices.simulators.classic.fields import (
    CHARACTER,
    MONEY,
    QUANTITY,
    hundredths,
    signed,
    sold_quantity,
    within,
)
from devices.simulators.classic.status import NotAllowed
from devices.simulators.fp600.memory import OPERATOR, PASSWORD, Fp600Device
from devices.simulators.registers import Sale, as_decimal, divide

PAYMENTS = {"P": "ГОТОВИНА", "D": "КАРТИЦА", "C": "ЧЕК"}
LAST_SALEABLE_ARTICLE = 81_000
MOST_RECEIPTS_A_DAY = 9999
TEXT_WIDTH = 36


class Receipts(Fp600Device):
    @command(0x30, rf"{OPERATOR};{PASSWORD},(\d{{1,5}})", prints=True)
    def open_receipt(self, operator: str, password: str, till: str) -> str:
        self.core.require_idle()
        number, state = self.log_in(operator, password), self.core.state
        if not any(state.rates) or self.documents_today >= MOST_RECEIPTS_A_DAY:
            raise NotAllowed
        # The manual lists every reason for not opening, and the day's age is not among them.
        state.conditions.discard("day_overdue")
        rows = [f"ПИБ {self.books.tax_number}", f"{number} {state.operators[number].name}", f"TILL {till}"]
        self.begin("receipt", number, rows)
        return self._counters()

    def _counters(self) -> str:
        return f"{self.documents_today:04},{self.books.fiscal_receipts:07}"

    @command(0x34, rf"S([+-]?)(\d{{1,5}})(?:\*({QUANTITY}))?(?:#({MONEY}))?", prints=True)
    def sell(self, sign: str, plu: str, quantity_text: str, price_text: str) -> None:
        number, quantity = within(plu, 1, LAST_SALEABLE_ARTICLE), sold_quantity(quantity_text)
        receipt, article = self.require_unpaid(), self.articles.get(number)
        if article is None or self.core.has("no_display"):
            raise NotAllowed
        price = hundredths(price_text, 10) if price_text else article.price
        if sign == "-":
            if quantity > sum(net_quantity(sale) for sale in receipt.sales if sale.plu == number):
                raise NotAllowed
            price = -price
        amount = divide(price * quantity, 1000)
        self.register(Sale(article.name, article.group, price, quantity, amount, number))
        self.show(as_decimal(amount), article.name)

    @command(0x33, "([01]?)")
    def subtotal(self, shown: str) -> str:
        receipt = self.require_unpaid()
        if shown == "1":
            self.show(as_decimal(receipt.total), "SUBTOTAL")
        return self.subtotals()

    @command(0x35, rf"([PCD]?)(?:\+?({MONEY}))?", prints=True, failure="F")
    def pay(self, slot: str, amount: str) -> str:
        slot = slot or self.model.cash_slot
        return self.tender(slot, hundredths(amount, 11) if amount else None, PAYMENTS[slot])

    @command(0x38, prints=True)
    def close_receipt(self) -> str:
        receipt = self.require_paid()
        self.book(self.core.close())
        return f"{self._counters()},{signed([receipt.total])}"

    @command(0x67)
    def read_receipt(self) -> str:
        return self.receipt_sums()

    @command(0x2A, f"({CHARACTER}*)", prints=True)
    def print_slip_text(self, text: str) -> None:
        self.core.require_slip().paper.append(text[:TEXT_WIDTH])
