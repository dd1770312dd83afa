"""Checking the control number of a printed document. The verdict is printed, not returned."""

from datetime import datetime

from devices.simulators.posnet.errors import Error, require
from devices.simulators.posnet.fields import amount, flag, group_names, moment, number, text, totaliser
from devices.simulators.posnet.goods import key_of
from devices.simulators.posnet.memory import Mode, Printout, Transaction
from devices.simulators.posnet.printer import Printer, control_number
from devices.simulators.posnet.table import DOCUMENT, PAPER, WRITES, command

TITLE = "WERYFIKACJA NUMERU KONTROLNEGO"
NET_FIELDS = [*group_names("p"), *group_names("f")]


def _verdict(sent: str, own: str) -> list[str]:
    return [sent, f"NUMER KONTROLNY: {'ZGODNY' if sent.upper() == own else 'NIEZGODNY'}"]


def _require_verifying(printer: Printer) -> None:
    require(printer.mode is not Mode.NONE, Error.NO_TRANSACTION)
    require(printer.mode is Mode.VERIFICATION, Error.WRONG_STATE)


@command("trfvverinit", DOCUMENT)
def start(printer: Printer) -> None:
    printer.begin(Printout.VERIFICATION, TITLE)
    printer.memory.transaction = Transaction(Mode.VERIFICATION)


@command("trfvverline", WRITES | PAPER, na=text(40), vt=number)
def line(printer: Printer, na: str, vt: int) -> None:
    _require_verifying(printer)
    require(vt < 7, Error.VAT_GROUP)
    printer.memory.transaction.lines.append((key_of(na), vt))
    printer.core.require_slip().paper += [na, f"  PTU {printer.core.model.letters[vt]}"]


@command(
    "trfvverend",
    WRITES | PAPER,
    si=text(40, shortest=40),
    to=amount,
    va=amount,
    da=moment,
    nu=text(12, shortest=12),
    nb=text(15),
    fv=flag,
)
def end(printer: Printer, si: str, to: int, va: int, da: datetime, nu: str, nb: str, fv: bool = True) -> None:
    _require_verifying(printer)
    own = control_number(
        fv, to, va, da, nu, nb if fv else nb.lstrip("0"), str(printer.memory.transaction.lines)
    )
    printer.end(f"NUMER: {nb}", nu, printer.money("PTU", va), printer.money("BRUTTO", to), *_verdict(si, own))


@command(
    "dailyrepver",
    DOCUMENT,
    NET_FIELDS,
    si=text(40),
    nr=number,
    nd=number,
    wa=totaliser,
    nu=text(12),
    il=number,
    da=moment,
    **dict.fromkeys(NET_FIELDS, totaliser),
)
def daily(
    printer: Printer, si: str, nr: int, nd: int, wa: int, nu: str, il: int, da: datetime, **net: int
) -> None:
    own = control_number(nr, nd, *(net[name] for name in NET_FIELDS), wa, nu, il, da)
    printer.report(TITLE, f"RAPORT DOBOWY {nr}", nu, printer.money("BRUTTO", wa), *_verdict(si, own))
