"""Talking to the printer, and learning what it is."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any, ClassVar

from devices.commands import Command, Effect, Values
from devices.drivers.classic.fields import by_group
from devices.drivers.classic.refusals import Refusals
from devices.drivers.wrapped import CODE_PAGE, WrappedDriver
from devices.errors import Code, NoAnswer, Refused
from devices.framing.wrapped import SHORT
from devices.money import vat_rate
from devices.readings import Identity, VatGroup


class ClassicSession(WrappedDriver):
    scheme = SHORT
    default_password = "0000"
    refusals: ClassVar[Refusals]
    letters: ClassVar[str]

    @classmethod
    def accepted_data(cls, code: int, data: bytes, status: bytes) -> bytes:
        # A reply alone does not say which sub-command it answers, so judge it as one that changes things.
        entries = sorted(cls.commands.with_code(code), key=lambda entry: entry.effect is Effect.READS)
        cls.refusals.check(entries[0] if entries else Command("it", code, Effect.READS, ""), data, status)
        return data

    def exchange(self, command: Command, values: Mapping[str, Any]) -> Values:
        reply = self._converse(command, values)
        self.refusals.check(command, reply.data, reply.status or b"")
        return command.read_reply(reply.data, CODE_PAGE)

    def find(self, command: str, /, **values: Any) -> Values | None:
        """Reads a record that may not be there."""
        try:
            return self.call(command, **values)
        except Refused as refusal:
            if refusal.code is not Code.NOT_FOUND:
                raise
            return None

    def identify(self) -> Identity:
        # Each table reads only its own family's shape of this reply, which tells the two apart.
        try:
            found = self.call("read_diagnostics")
        except Refused as refusal:
            if refusal.code is Code.LOCKED:
                raise
            raise NoAnswer(Code.BAD_REPLY, f"the printer does not answer as {self.title} does") from refusal
        return Identity(
            found["serial_number"],
            found.get("model") or self.title,
            found["firmware"],
            found["memory_number"],
            self.call("read_tax_number")["tax_number"] or "",
        )

    def clock(self) -> datetime:
        return self.call("read_clock")["time"]

    def vat_groups(self) -> list[VatGroup]:
        held = self.call("read_vat_setup")
        rates = by_group(held, "rate_")
        return [
            VatGroup(letter, vat_rate(rates[letter]))
            for letter, enabled in zip(self.letters, held["enabled"], strict=False)
            if enabled == "1"
        ]

    def vat_values(self, rates: Mapping[str, str]) -> Values:
        """The fields in which `set_vat_setup` takes these rates."""
        return {"enabled": "".join("1" if letter in rates else "0" for letter in self.letters)} | {
            f"rate_{letter.lower()}": Decimal(rates.get(letter, 0)) for letter in self.letters
        }
