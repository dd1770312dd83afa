"""The cashier and the drawer. No command reads the drawer's total back."""

from devices.simulators.posnet.errors import Error, require
from devices.simulators.posnet.fields import MAX_TOTALISER, amount, flag, text, totaliser
from devices.simulators.posnet.memory import Memory
from devices.simulators.posnet.printer import Printer
from devices.simulators.posnet.table import DOCUMENT, IDLE, WRITES, command


@command("cash", DOCUMENT, kw=totaliser, wp=flag)
def move_cash(printer: Printer, kw: int, wp: bool) -> None:
    require(kw, Error.WRONG_VALUE)
    require(not wp or printer.state.cash + kw <= MAX_TOTALISER, Error.DRAWER_OVERFLOW)
    with printer.signed():
        printer.core.move_cash(kw if wp else -kw, printer.header_number + 1)
    if wp:
        printer.memory.shift.paid_in += kw
    else:
        printer.memory.shift.paid_out += kw


def _pay_back(printer: Printer, label: str, cents: int, kind: str) -> None:
    require(cents, Error.WRONG_VALUE)
    # The money may go back to a card, so an empty drawer does not stop it.
    printer.state.cash = max(printer.state.cash - cents, 0)
    printer.report(printer.money(label, cents), kind=kind, total=-cents)


@command("stocash", DOCUMENT, kw=totaliser)
def return_goods(printer: Printer, kw: int) -> None:
    _pay_back(printer, "Zwrot towaru", kw, "return")


@command("packret", DOCUMENT, kw=amount)
def return_containers(printer: Printer, kw: int) -> None:
    _pay_back(printer, "Zwrot opakowań", kw, "report")


@command("opendrwr")
def open_drawer(printer: Printer) -> None:
    printer.memory.drawer_openings += 1


@command("login", WRITES | IDLE, na=text(32), nk=text(8), dr=flag)
def log_in(printer: Printer, na: str, nk: str = "", dr: bool = False) -> None:
    memory = printer.memory
    memory.cashier, memory.till = na, nk or memory.till
    if dr:
        printer.report("Początek pracy", f"Kasjer: {na}", f"Numer kasy: {memory.till}")


@command("logout", DOCUMENT, na=text(32), nk=text(8))
def log_out(printer: Printer, na: str = "", nk: str = "") -> None:
    memory = printer.memory
    printer.report("Koniec pracy", f"Kasjer: {na or memory.cashier}", f"Numer kasy: {nk or memory.till}")
    memory.cashier = Memory.cashier
