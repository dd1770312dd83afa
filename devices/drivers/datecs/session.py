"""How a WP-500 says yes and no, and what it tells about itself."""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from devices.commands import Command, Values
from devices.commands.meanings import refusal
from devices.drivers.datecs.meanings import ERRORS, STATUS_BITS
from devices.drivers.datecs.table import COMMANDS
from devices.drivers.datecs.table.device import DIAGNOSTICS
from devices.drivers.datecs.table.fields import DISABLED_RATE, LETTERS
from devices.drivers.wrapped import WrappedDriver
from devices.errors import Code, DeviceError, NoAnswer, Refused
from devices.framing.wrapped import LONG
from devices.money import vat_rate
from devices.readings import Identity, VatGroup


def by_letter(reply: Values, prefix: str = "gross") -> dict[str, Decimal]:
    return {letter: reply[f"{prefix}_{letter.lower()}"] for letter in LETTERS}


class DatecsSession(WrappedDriver):
    scheme = LONG
    longest_request = 213
    commands = COMMANDS
    status_bits = STATUS_BITS
    errors = ERRORS

    @classmethod
    def accepted_data(cls, code: int, data: bytes, status: bytes) -> bytes:
        first, tab, rest = data.partition(b"\t")
        outcome = first.strip().decode("ascii", "replace")
        # The error code decides. Status bits alone refuse only a frame that gets no data back.
        if re.fullmatch(r"\+?0+", outcome) or (code == DIAGNOSTICS and outcome == "P"):
            return rest
        if outcome in cls.errors:
            raise refusal(cls.errors, outcome)
        failed = bool(re.fullmatch("-0*[1-9][0-9]*", outcome)) or (code == DIAGNOSTICS and outcome == "F")
        rejected = not data.strip() and any(byte & 0b11 for byte in status[:2])
        if failed or rejected:
            for bit in cls.status_bits:
                if bit.code and bit.holds(status):
                    raise Refused(bit.code, bit.message, outcome or f"{bit.byte}.{bit.bit}")
            raise refusal(cls.errors, outcome)
        if code == DIAGNOSTICS and b"," in data and not tab:
            return data
        raise NoAnswer(Code.BAD_REPLY, "the reply does not begin with an error code")

    def exchange(self, command: Command, values: Mapping[str, Any]) -> Values:
        try:
            return super().exchange(command, values)
        except Refused as refused:
            if refused.code is Code.REFUSED and (text := self._error_text(refused.vendor_code)):
                raise Refused(refused.code, f"{refused.detail}: {text}", refused.vendor_code) from None
            raise

    def _error_text(self, vendor_code: str) -> str:
        try:
            return str(super().exchange(self.commands["read_error_text"], {"error": vendor_code})["text"])
        except DeviceError:
            # The refusal is certain whatever becomes of this question.
            return ""

    def find(self, command: str, /, **values: Any) -> Values | None:
        """A read that gives None where the printer has no such record, or no more of them."""
        try:
            return super().exchange(self.commands[command], values)
        except Refused as refused:
            # The manual names no code for that, so one that means nothing else has to count too.
            if refused.code in (Code.NOT_FOUND, Code.REFUSED):
                return None
            raise

    def variable(self, name: str, index: int | None = None) -> str:
        return self.call("read_variable", variable=name, index=index)["value"] or ""

    def counter(self, name: str) -> int:
        text = self.variable(name)
        if not re.fullmatch("[0-9]+", text):
            raise NoAnswer(Code.BAD_REPLY, f"the variable {name} is not a whole number")
        return int(text)

    def set_variable(self, name: str, value: str | int, index: int | None = None) -> None:
        self.call("write_variable", variable=name, index=index, value=value)

    def identify(self) -> Identity:
        try:
            device = self.call("read_diagnostics")
        except Refused as refused:
            if refused.code.clears:
                raise
            raise NoAnswer(Code.BAD_REPLY, "the printer does not answer as a Datecs WP-500") from refused
        memory = self.find("read_variable", variable="FMnumber") or {}
        owner = self.find("read_tax_number") or {}
        return Identity(
            device["serial_number"],
            device["model"],
            f"{device['firmware']} {device['firmware_date']} {device['firmware_time']}",
            memory.get("value") or "",
            owner.get("tax_number") or "",
        )

    def clock(self) -> datetime:
        moment: datetime = self.call("read_clock")["moment"]
        return moment

    def vat_groups(self) -> Sequence[VatGroup]:
        # A device that is not set up yet has no rates to give.
        reply = self.find("read_vat_rates")
        rates = by_letter(reply, "rate") if reply else {}
        return [VatGroup(letter, vat_rate(rate)) for letter, rate in rates.items() if rate < DISABLED_RATE]
