"""The Z-report, periodic reports from the fiscal memory, and the shift reports."""

from collections.abc import Sequence
from datetime import date

from devices.simulators.posnet.errors import Error, require
from devices.simulators.posnet.fields import day, flag, number, text, written, written_rate
from devices.simulators.posnet.memory import RecordType, Shift
from devices.simulators.posnet.printer import Printer, control_number, receipt_totals
from devices.simulators.posnet.table import CONFIRMED, DOCUMENT, IDLE, PAPER, command
from devices.simulators.registers import Closure, Day, net_of


def _gross(totals: Day) -> list[int]:
    """Seven groups for receipts and seven for invoices: VAT is rounded in each apart."""
    return [*receipt_totals(totals), *totals.invoiced]


def _net(totals: Day, rates: Sequence[int | None]) -> list[int]:
    return list(map(net_of, _gross(totals), [*rates, *rates]))


def _tax_rows(printer: Printer, gross: Sequence[int], net: Sequence[int]) -> list[str]:
    letters = printer.core.model.letters
    rows = []
    for label, sold, taxable in zip([*letters, *(f"{each}FV" for each in letters)], gross, net, strict=True):
        if sold:
            rows += [
                printer.money(f"NETTO {label}", taxable),
                printer.money(f"KWOTA PTU {label}", sold - taxable),
            ]
    return [
        *rows,
        printer.money("ŁĄCZNA KWOTA PTU", sum(gross) - sum(net)),
        printer.money("ŁĄCZNA NALEŻNOŚĆ", sum(gross)),
    ]


def rate_rows(printer: Printer, rates: Sequence[int | None]) -> list[str]:
    groups = zip(printer.core.model.letters, rates, strict=True)
    return [
        printer.core.row(f"PTU {letter}", written_rate(rate)) for letter, rate in groups if rate is not None
    ]


def require_today(printer: Printer, sent: date | None) -> None:
    require(sent in (None, printer.core.now().date()), Error.OTHER_DATE)


def close_day(printer: Printer) -> None:
    core, memory, totals = printer.core, printer.memory, printer.state.day
    net, header, receipts = (
        _net(totals, printer.state.rates),
        printer.header_number + 1,
        printer.count("receipt"),
    )
    now = core.now()
    rows = [
        *_tax_rows(printer, _gross(totals), net),
        core.row("ILOŚĆ PARAGONÓW", str(receipts)),
        core.row("ILOŚĆ FAKTUR", str(printer.count("invoice"))),
        printer.money(f"ANULOWANE ({totals.count['cancelled']})", totals.sum["cancelled"]),
        core.row("NR WYDRUKU", str(header)),
        control_number(
            core.z_number + 1, header, *net, sum(totals.gross), printer.serial_number, receipts, now
        ),
    ]
    if memory.inspection and memory.inspection[0] <= now.date():
        rows += [f"PRZEGLĄD {memory.inspection[0]}", memory.inspection[1]]
    with printer.signed(*rows):
        core.z_report(keeps_cash=True)
    memory.info_lines_today.clear()
    memory.display_lines_today.clear()


@command("dailyrep", DOCUMENT | CONFIRMED, da=day)
def daily_report(printer: Printer, da: date | None = None) -> None:
    core = printer.core
    require_today(printer, da)
    require(core.free_closures, Error.MEMORY_FULL)
    done_today = core.z_number and core.closures[core.z_number].at.date() == core.now().date()
    require(not (printer.fiscal and done_today and printer.day_is_empty) or core.overdue, Error.ZERO_REPORT)
    close_day(printer)


def _periodic(printer: Printer, title: str, closures: Sequence[Closure], summary_only: bool) -> None:
    rows, rates, gross, net = [title], None, [0] * 14, [0] * 14
    for closure in closures:
        day_gross, day_net = _gross(closure.day), _net(closure.day, closure.rates)
        gross = [a + b for a, b in zip(gross, day_gross, strict=True)]
        net = [a + b for a, b in zip(net, day_net, strict=True)]
        if not summary_only:
            rows += rate_rows(printer, closure.rates) if closure.rates != rates else []
            rows += [printer.core.row(f"{closure.at:%Y-%m-%d}", str(closure.number))]
            rows += _tax_rows(printer, day_gross, day_net)
            rates = closure.rates
    receipts = sum(closure.day.count["receipt"] for closure in closures)
    rows += [
        "PODSUMOWANIE",
        *_tax_rows(printer, gross, net),
        printer.core.row("ILOŚĆ PARAGONÓW", str(receipts)),
    ]
    printer.finish("report", printer.header_number + 1, sum(gross), rows)


@command("periodicrepbynumbers", IDLE | PAPER, fn=number, tn=number, su=flag)
def by_numbers(printer: Printer, fn: int, tn: int, su: bool = False) -> None:
    require(printer.fiscal, Error.NOT_FISCALISED)
    require(fn and tn, Error.REPORT_NUMBER_ZERO)
    require(fn <= tn, Error.NUMBERS_REVERSED)
    require(tn <= printer.core.z_number, Error.REPORT_NUMBER_TOO_BIG)
    _periodic(
        printer, f"RAPORT OKRESOWY {fn} - {tn}", [printer.core.closures[n] for n in range(fn, tn + 1)], su
    )


def _fiscalised_on(printer: Printer) -> date:
    require(printer.fiscal, Error.NOT_FISCALISED)
    return printer.records(RecordType.FISCALISATION)[0].at.date()


@command("periodicrepbydates", IDLE | PAPER, fd=day, td=day, su=flag)
def by_dates(printer: Printer, fd: date, td: date, su: bool = False) -> None:
    require(fd <= td, Error.DATES_REVERSED)
    require(fd <= printer.core.now().date(), Error.STARTS_IN_FUTURE)
    require(td >= _fiscalised_on(printer), Error.ENDS_BEFORE_FISCALISATION)
    closures = [each for each in printer.core.closures.values() if fd <= each.at.date() <= td]
    _periodic(printer, f"RAPORT OKRESOWY {fd} - {td}", closures, su)


@command("monthlyrep", IDLE | PAPER, da=day, su=flag)
def monthly(printer: Printer, da: date, su: bool = False) -> None:
    month, this_month = da.replace(day=1), printer.core.now().date().replace(day=1)
    require(month != this_month, Error.MONTH_NOT_OVER)
    require(month < this_month, Error.STARTS_IN_FUTURE)
    require(month >= _fiscalised_on(printer).replace(day=1), Error.ENDS_BEFORE_FISCALISATION)
    closures = [each for each in printer.core.closures.values() if each.at.date().replace(day=1) == month]
    _periodic(printer, f"RAPORT MIESIĘCZNY {month:%Y-%m}", closures, su)


@command("shiftrep", DOCUMENT, sh=text(8), zr=flag)
def shift_report(printer: Printer, sh: str, zr: bool = False) -> None:
    shift, row, now = printer.memory.shift, printer.core.row, printer.core.now()
    rows = [
        "RAPORT ZMIANOWY",
        row("Zmiana:", sh),
        row("Kasjer:", printer.memory.cashier),
        printer.money("Sprzedaż:", shift.sales),
        *(printer.money(f"Płatność {slot}:", cents) for slot, cents in shift.payments.items()),
        row("Paragony:", str(shift.receipts)),
        row("Anulowane:", str(shift.cancelled)),
        row("Storna:", str(shift.voids)),
        printer.money("Wpłaty:", shift.paid_in),
        printer.money("Wypłaty:", shift.paid_out),
        printer.money("STAN KASY:", printer.state.cash),
        row("Początek:", written(shift.started or printer.memory.records[0].at)),
        row("Koniec:", written(now)),
    ]
    if zr:
        printer.report(*rows, total=shift.sales)
        printer.memory.shift = Shift(now)
    else:
        # The nearest thing that a Posnet has to an X-report.
        printer.report(*rows, kind="x_report", total=sum(printer.state.day.gross))


@command("cashstaterep", DOCUMENT)
def drawer_report(printer: Printer) -> None:
    printer.report(printer.money("STAN KASY", printer.state.cash))


@command("cashrep", IDLE | PAPER)
def texts_report(printer: Printer) -> None:
    memory = printer.memory
    printer.report("RAPORT TEKSTÓW", *sorted(memory.info_lines_today | memory.display_lines_today))
