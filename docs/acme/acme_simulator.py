"""The imaginary printer itself: a dialect on the fiscal core. It shares only framing with its driver."""

from collections.abc import Sequence
from decimal import Decimal

from devices.framing.wrapped import SHORT
from devices.simulators.core import Model, Refusal
from devices.simulators.registers import Sale, as_decimal, divide
from devices.simulators.wrapped import WrappedSimulator

READS = {0x3E, 0x41, 0x4A, 0x4C, 0x5A, 0x61}
OBSTACLES = "paper_out", "cover_open"


def units(text: str, places: int = 2) -> int:
    return int(Decimal(text).scaleb(places))


class AcmeSimulator(WrappedSimulator):
    scheme = SHORT
    model = Model(
        time_zone="Europe/Sofia", rates=(2000, 900), letters="AB", width=30, cash_slot="cash",
        closures=1000, operators=9, password="", blocks_after_24_hours=True,
    )  # fmt: skip

    def load(self) -> None:
        """It keeps nothing beyond the core's registers."""

    @property
    def serial_number(self) -> str:
        return f"AC{self.core.state.serial_digits}"

    def next_receipt_number(self) -> int:
        return self.core.state.documents + 1

    def run(self, command: int, data: bytes) -> tuple[bytes, bytes]:
        fields = data.decode("cp1251", "replace").split("\t")
        try:
            reply = (
                "\t".join(map(str, self._read(command))) if command in READS else self._do(command, fields)
            )
        except Refusal as refusal:
            reply = f"!{refusal.reason.name}"
        except (ArithmeticError, ValueError):
            reply = "!SYNTAX"
        kind = self.core.state.open and self.core.state.open.kind
        bits = [*map(self.core.has, OBSTACLES), kind == "receipt", kind == "slip"]
        return reply.encode(), bytes([0x80 + sum(bit << n for n, bit in enumerate(bits))]) + b"\x80" * 5

    def _read(self, command: int) -> Sequence[object]:
        core, state, day = self.core, self.core.state, self.core.state.day
        match command:
            case 0x5A:
                return "ACME", self.serial_number
            case 0x3E:
                return [f"{core.now():%d-%m-%y %H:%M:%S}"]
            case 0x61:
                return [as_decimal(rate or 0) for rate in state.rates]
            case 0x41:
                cash = as_decimal(day.sum["cash_in"]), as_decimal(day.sum["cash_out"])
                return (
                    *map(as_decimal, day.gross),
                    core.z_number,
                    day.count["cancelled"],
                    state.documents,
                    *cash,
                )
            case 0x4C:
                shown = core.require_receipt()
                return *map(as_decimal, shown.gross), shown.number, len(shown.sales), as_decimal(shown.paid)
        return ()

    def _do(self, command: int, fields: list[str]) -> str:
        core = self.core
        for obstacle in filter(core.has, OBSTACLES):
            return f"!{obstacle}"
        match [f"{command:02X}", *fields]:
            case "30", operator if int(operator) in core.state.operators:
                core.open("receipt", self.next_receipt_number(), int(operator))
            case "31", group, price, quantity, name:
                cents, thousandths = units(price), units(quantity, 3)
                core.sell(Sale(name, int(group), cents, thousandths, divide(cents * thousandths, 1000)))
            case "35", "cash" | "card" as slot, amount:
                core.pay(slot, units(amount), slot.upper())
            case "38", "":
                core.close()
            case "3C", "" if not core.require_receipt().payments:
                core.cancel()
            case "46", amount:
                core.move_cash(units(amount), self.next_receipt_number())
            case "44", "":
                core.x_report()
            case "45", "":
                core.z_report()
            case "26", "":
                core.open("slip", self.next_receipt_number())
            case "2A", text:
                core.require_slip().paper.append(text)
            case "27", "":
                core.close_slip()
            case _:
                return "!NOT_ALLOWED"
        return ""
