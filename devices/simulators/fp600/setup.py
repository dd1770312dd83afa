"""Fiscalisation, rates, operators, the logo and the clock."""

import re
from datetime import datetime, timedelta

from devices.simulators.classic.books import Turnover
from devices.simulators.classic.device import command
from devices.simulators.classic.fields import CHARACTER, PERCENT, hundredths, period, within
from devices.simulators.classic.status import BadSyntax, NotAllowed
from devices.simulators.fp600.memory import OPERATOR, PASSWORD, Fp600Device, RateChange, as_rates
from devices.simulators.registers import Day, as_decimal

LOGO_ROW_DIGITS = 108
RATE_CHANGES_IN_A_REPLY = 3


class Setup(Fp600Device):
    def allow_header_change(self) -> None:
        self.require_service_mode()
        super().allow_header_change()

    def allow_clock_change(self, to: datetime) -> None:
        if to.year >= 2099:
            raise BadSyntax
        self.require_service_mode()
        super().allow_clock_change(to)

    @command(0x3C, "([01])")
    def shift_clock(self, forward: str) -> None:
        self.core.require_idle()
        self.core.set_clock(self.core.now() + timedelta(hours=1 if forward == "1" else -1))

    @command(0x5B, r"8,([A-Z]{2})(\d{6})")
    def set_serial_number(self, prefix: str, digits: str) -> str:
        refused = "F,СРБИЈА"
        self.require_service_mode(refused)
        if self.fiscalised or self.memory.serial_programmed:
            raise NotAllowed(refused)
        self.memory.serial_prefix, self.memory.serial_programmed = prefix, True
        self.core.state.serial_digits = int(digits)
        return "P,СРБИЈА"

    @command(0x62, r"(\d{9,13})")
    def set_tax_number(self, number: str) -> str:
        self.require_service_mode("F")
        if self.fiscalised:
            raise NotAllowed("F")
        self.books.tax_number = number
        return "P"

    @command(0x63)
    def read_tax_number(self) -> str:
        return f"{self.books.tax_number},ПИБ"

    @command(0x48, f"({CHARACTER}*)", prints=True)
    def fiscalise(self, serial: str) -> str:
        self.require_service_mode()
        state = self.core.state
        errors = {
            "1": not re.fullmatch("[A-Z]{2}[0-9]{6}", serial),
            "2": self.fiscalised,
            "4": serial != self.serial_number,
            "5": state.open is not None,
            "6": self.fiscal_receipts_today > 0,
            "7": not any(state.rates),
            "8": not self.books.tax_number.strip("0"),
        }
        for code, applies in errors.items():
            if applies:
                raise NotAllowed(code)
        state.conditions.discard("unfiscalised")
        state.day, state.cash = Day.empty(len(state.rates)), 0
        self.books.operators.clear()
        self.books.fiscal_receipts = 0
        self.articles.clear_sales()
        self.print_report("FISCALISATION", [f"ИБФМ {serial}", f"ПИБ {self.books.tax_number}"])
        return "P"

    @command(0x53, rf"0?2,([01]{{9}})((?:,{PERCENT}){{9}})")
    def set_rates(self, enabled: str, rates: str) -> str:
        pairs = zip(enabled, rates.split(",")[1:], strict=True)
        self.core.set_rates([hundredths(rate) if flag == "1" else None for flag, rate in pairs])
        self.memory.rate_changes.append(RateChange(self.core.now(), list(self.core.state.rates)))
        return self.read_rate_settings()

    @command(0x53)
    def read_rate_settings(self) -> str:
        enabled = "".join("0" if rate is None else "1" for rate in self.core.state.rates)
        return f"02,{enabled},{self.read_rates()}"

    @command(0x61)
    def read_rates(self) -> str:
        return as_rates(self.core.state.rates)

    @command(0x32, r"(?:(\d{6}),(\d{6}))?")
    def read_rate_changes(self, start: str, end: str) -> str:
        """With a period it prints the changes too."""
        changes = self.memory.rate_changes[-1:]
        if start:
            first, last = period(start, end)
            self.require_paper("F")
            changes = [change for change in self.memory.rate_changes if first <= change.at.date() <= last]
        if not changes:
            return "F"
        rows = [f"{as_rates(change.rates)},{change.at:%d%m%y}" for change in changes]
        if start:
            self.print_report("TAX RATES", rows)
        return "P" + ",".join(rows[-RATE_CHANGES_IN_A_REPLY:])

    @command(0x65, f"{OPERATOR},{PASSWORD},{PASSWORD}")
    def change_password(self, operator: str, old: str, new: str) -> None:
        self.core.state.operators[self.log_in(operator, old)].password = new

    @command(0x66, f"{OPERATOR},{PASSWORD},({CHARACTER}{{0,24}})")
    def name_operator(self, operator: str, password: str, name: str) -> None:
        self.core.state.operators[self.log_in(operator, password)].name = name

    @command(0x68, f"{OPERATOR},{PASSWORD}")
    def clear_operator(self, operator: str, password: str) -> None:
        self.core.require_idle()
        self.books.operators.pop(self.log_in(operator, password), None)

    @command(0x70, OPERATOR)
    def read_operator(self, operator: str) -> str:
        """In the shape of the manual's example, which has no discounts or surcharges."""
        number = within(operator, 1, self.model.operators)
        sold = self.books.operators.get(number, Turnover())
        sums = f"{sold.sales};{as_decimal(sold.amount)};{sold.voids};{as_decimal(sold.voided)}"
        return f"{sold.receipts};{sums},00000000;{self.core.state.operators[number].name}"

    @command(0x69, prints=True)
    def print_operators(self) -> None:
        rows = []
        for number, sold in sorted(self.books.operators.items()):
            rows += [
                f"{number} {self.core.state.operators[number].name}",
                self.core.row(f"  RECEIPTS {sold.receipts}", as_decimal(sold.amount)),
                self.core.row(f"  VOIDS {sold.voids}", as_decimal(sold.voided)),
            ]
        self.print_report("OPERATORS", rows)

    @command(0x73, r"(\d\d?),((?:[\dA-Fa-f]{2}){0,54})")
    def program_logo_row(self, row: str, dots: str) -> None:
        self.logo[within(row, 0, 95)] = dots.upper().ljust(LOGO_ROW_DIGITS, "0")
