"""The customer's and the operator's displays."""

from devices.simulators.posnet.errors import Error, require
from devices.simulators.posnet.fields import flag, number, text
from devices.simulators.posnet.printer import Printer
from devices.simulators.posnet.table import READS, WRITES, command

CUSTOMER, OPERATOR = 0, 1
COLUMNS = 20


def _display(printer: Printer, which: int) -> list[str]:
    require(which in (CUSTOMER, OPERATOR), Error.DISPLAY)
    return printer.memory.displays[which]


def _show(printer: Printer, which: int, lines: list[str]) -> None:
    memory = printer.memory
    if which == CUSTOMER:
        today = memory.display_lines_today.union(filter(str.strip, lines))
        require(len(today) <= 40, Error.TEXT_MEMORY_FULL)
        memory.display_lines_today = today
    memory.displays[which] = lines


@command("dspcfg", READS, id=number, co=number, lu=number, ls=number, od=number)
def configure(printer: Printer, id: int, **sent: int) -> None:
    _display(printer, id)
    require(1 <= sent.get("co", 1) <= 16, Error.CONTRAST)
    require(1 <= sent.get("lu", 1) <= 16, Error.BRIGHTNESS)
    require(sent.get("ls", 0) <= 2, Error.SETTING)
    require("od" not in sent or id == OPERATOR, Error.DISPLAY_HAS_NO_DELAY)
    require(sent.get("od", 0) <= 999, Error.BACKLIGHT_DELAY)
    printer.memory.options.update({f"display_{id}_{name}": value for name, value in sent.items()})


@command("dspmode", WRITES, ln=flag, dn=flag, pn=flag, yn=flag, cn=flag, ls=flag)
def set_mode(printer: Printer, **sent: bool) -> None:
    for name in ("ln", "dn", "pn", "yn", "cn", "ls"):
        printer.memory.options[f"show_{name}"] = int(sent.get(name, False))


@command("dsptxtline", WRITES, id=number, no=number, ln=text(COLUMNS))
def show_line(printer: Printer, id: int, no: int, ln: str) -> None:
    lines = _display(printer, id)
    require(no < len(lines), Error.LINE_COUNT)
    _show(printer, id, [*lines[:no], ln, *lines[no + 1 :]])


@command("dsptxt", WRITES, id=number, st=text(4 * (COLUMNS + 1), lines=True))
def show_text(printer: Printer, id: int, st: str) -> None:
    height, lines = len(_display(printer, id)), st.removesuffix("\n").split("\n")
    require(len(lines) <= height, Error.LINE_COUNT)
    require(all(len(line) <= COLUMNS for line in lines), Error.LINE)
    _show(printer, id, lines + [""] * (height - len(lines)))


@command("dspcmd", WRITES, id=number, st=number)
def choose_content(printer: Printer, id: int, st: int) -> None:
    _display(printer, id)
    # Unknown choices are ignored without an error.
    if st <= 2:
        printer.memory.options[f"display_{id}_content"] = st
