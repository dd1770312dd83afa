"""The goods database, which stops a name from going back up to a higher VAT rate."""

from devices.simulators.posnet.errors import Error, require
from devices.simulators.posnet.fields import Reply, number, text, written_rate
from devices.simulators.posnet.memory import Goods, Printout
from devices.simulators.posnet.printer import Printer
from devices.simulators.posnet.table import PAPER, WRITES, command

CAPACITY = 250_000


def key_of(name: str) -> str:
    key = "".join(each for each in name.upper() if each.isalnum() or each in ",./\\%")
    require(key, Error.NAME)
    return key


def after_sale(printer: Printer, key: str, rate: int) -> Goods:
    """The entry that a sale would leave. Exempt counts as the lowest rate."""
    known = printer.memory.transaction.goods.get(key) or printer.goods.get(key)
    if known is None:
        require(len(printer.goods) < CAPACITY, Error.GOODS_FULL)
        return Goods(rate)
    require(not known.blocked or rate <= known.rate, Error.NAME_BLOCKED)
    return Goods(rate, known.blocked or rate < known.rate)


def commit(printer: Printer) -> None:
    for key, entry in printer.memory.transaction.goods.items():
        if printer.goods.get(key) != entry:
            printer.goods[key] = entry
            printer.state.day.tally("goods_change")
    printer.memory.transaction.goods.clear()


@command("dbchkplu", WRITES, vt=number, na=text(40))
def look_up(printer: Printer, vt: int, na: str) -> Reply:
    require(vt < 7, Error.NO_SUCH_RATE)
    printer.require_active(vt, Error.RATE_INACTIVE)
    known = printer.goods.get(key_of(na))
    return {"vv": written_rate(known.rate if known else None), "bl": bool(known and known.blocked)}


@command("dbchkstart", WRITES | PAPER, ty=number)
def start_check(printer: Printer, ty: int) -> None:
    require(not printer.printing(Printout.GOODS_CHECK), Error.CHECK_STARTED)
    printer.require_idle()
    require(ty in (1, 2), Error.PARAMETER)
    printer.begin(Printout.GOODS_CHECK, "KONTROLA BAZY DANYCH" if ty == 1 else "TOWARY ZABLOKOWANE")
    memory = printer.memory
    memory.check_blocked_only, memory.checked, memory.differences = ty == 2, 0, 0


@command("dbchkline", WRITES | PAPER, vt=number, na=text(40))
def check_line(printer: Printer, vt: int, na: str) -> None:
    require(printer.printing(Printout.GOODS_CHECK), Error.CHECK_NOT_STARTED)
    rate = printer.require_active(vt, Error.CHECK_RATE)
    known, memory = printer.goods.get(key_of(na)), printer.memory
    differs = known is not None and known.rate != rate
    memory.checked += 1
    memory.differences += differs
    if not memory.check_blocked_only or (known and known.blocked):
        stored = written_rate(known.rate) + "*" * differs if known else "-"
        row = printer.core.row(f"{memory.checked:06} {printer.core.model.letters[vt]}", stored)
        printer.core.require_slip().paper += [na, row]


@command("dbchkend", WRITES | PAPER)
def end_check(printer: Printer) -> None:
    require(printer.printing(Printout.GOODS_CHECK), Error.CHECK_NOT_STARTED)
    row, memory = printer.core.row, printer.memory
    printer.end(row("ILOŚĆ TOWARÓW:", str(memory.checked)), row("ILOŚĆ RÓŻNIC:", str(memory.differences)))
