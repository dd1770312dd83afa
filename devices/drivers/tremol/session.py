"""Logging in, exchanging commands, and learning who the printer is."""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from devices.commands import Command, Explanation, Values
from devices.commands.meanings import explain_reply, explain_request, read_status
from devices.driver.session import Session
from devices.drivers.tremol import meanings
from devices.drivers.tremol.conversation import LOGO_NUMBER, Conversation
from devices.drivers.tremol.settings import TremolSettings
from devices.drivers.tremol.table import COMMANDS
from devices.drivers.tremol.table.fields import LETTERS, OTHER_CHARGES, UNIT_MARK, Streamed, Unframed
from devices.errors import Code, NoAnswer, Refused
from devices.framing import FramingError, only_frame
from devices.framing.tremol import ETX, NACK, RETRY, Acknowledgement, Message, TremolParser
from devices.money import EXEMPT, vat_rate
from devices.readings import Identity, Status, VatGroup
from devices.settings import Settings
from devices.text import Alphabet

_FIRST_NUMBER, _LAST_NUMBER = 0x20, 0x9F
_PASSWORD_WANTED, _TAKEN, _PASSWORD_WRONG = 0x50, 0x60, 0x70
_SIGNALS = {
    NACK: ("nack", "The frame was damaged; send it again."),
    RETRY: ("retry", "The printer is busy; send the frame again."),
}


class TremolSession(Session):
    commands = COMMANDS
    status_bits = meanings.STATUS_BITS
    errors = meanings.ERRORS
    settings_type = TremolSettings
    settings: TremolSettings

    _number = _LAST_NUMBER
    _parameters: Values | None = None
    """As last read, so that a till number does not cost each receipt a command."""

    @classmethod
    def alphabet_for(cls, settings: Settings) -> Alphabet:
        # A bar breaks a name's line. The euro sign is byte 80h, which like the backquote begins a unit.
        return Alphabet(getattr(settings, "code_page", TremolSettings.code_page), ";|€" + UNIT_MARK)

    def greet(self) -> None:
        if self.link.network and self.settings.network_login:
            self.link.write(self.settings.network_password.encode() + bytes([ETX]))
            self.trace.note("the network password was sent")
        try:
            self.call("read_status")
        except NoAnswer:
            if self.link.network:
                self._explain_lockout()
            raise

    def _explain_lockout(self) -> None:
        try:
            # The answer has no checksum, so it has to come twice.
            answers = {self.call("read_readiness")["answer"] for _ in range(2)}
        except NoAnswer:
            return
        if answers == {_TAKEN}:
            raise NoAnswer(Code.LINK_BUSY, "the printer is serving another connection")
        if answers == {_PASSWORD_WRONG}:
            raise Refused(Code.WRONG_PASSWORD, "the network password is wrong", "70h")
        if answers == {_PASSWORD_WANTED} and not self.settings.network_login:
            raise Refused(Code.WRONG_PASSWORD, "the printer wants its network password", "50h")

    def exchange(self, command: Command, values: Mapping[str, Any]) -> Values:
        code_page = self.settings.code_page
        if command.name == "set_parameters":
            self._parameters = None
        conversation = Conversation(self.link, self.trace, code_page, self._next_number)
        if isinstance(command, Unframed):
            return command.read_reply(conversation.ask_unframed(command, values), code_page)
        reply = conversation.ask(command, values)
        if isinstance(reply, Message):
            return command.read_reply(reply.data, code_page)
        self._check(command, reply)
        if isinstance(command, Streamed):
            return command.read_reply(b"\n".join(conversation.rows(command)), code_page)
        return {}

    def _next_number(self) -> int:
        # The logo's prefix holds a number of its own, which no other frame may share.
        self._number += 2 if self._number + 1 == LOGO_NUMBER else 1
        if self._number > _LAST_NUMBER:
            self._number = _FIRST_NUMBER
        return self._number

    def _check(self, command: Command, reply: Acknowledgement) -> None:
        if (error := meanings.error_of(reply)) is None:
            return
        state, fault = chr(reply.printer_error), chr(reply.command_error)
        if fault == meanings.OK and state != meanings.WRONG_PASSWORD:
            # The printer names a condition but finds no fault with the command, which may well have run.
            if isinstance(command, Streamed) or (
                not command.reply.fields and meanings.is_remark(state, command.code)
            ):
                return
            raise NoAnswer(
                error.code if error.code.clears else Code.BAD_REPLY, error.detail, error.vendor_code
            )
        if meanings.is_held_up(error.vendor_code, command.code):
            raise Refused(Code.DOCUMENT_OPEN, error.detail, error.vendor_code)
        if state in (meanings.POWER_CUT, meanings.MEMORY_FAILURE) and command.name != "read_status":
            # Only the status tells a full memory from a broken one, and reading it ends a power cut's block.
            status = self.call("read_status")["status"]
            for bit in self.status_bits if state == meanings.MEMORY_FAILURE else ():
                if bit.code in (Code.MEMORY_FULL, Code.MEMORY_FAULT) and bit.holds(status):
                    raise Refused(bit.code, bit.message, error.vendor_code)
        raise error

    def identify(self) -> Identity:
        self._parameters = None
        serial_number = self.call("read_serial_number")["serial_number"]
        if not re.fullmatch(r"[0-9A-Za-z -]{1,20}", serial_number):
            raise NoAnswer(Code.BAD_REPLY, "the reply is not a Tremol serial number")
        version, numbers = self.call("read_version")["version"], self.call("read_fiscal_numbers")
        model, *firmware = re.split(r"[ ;,]+(?=(?i:v|ver|version)\.? ?[0-9])|;", version, maxsplit=1)
        return Identity(
            serial_number,
            model.strip(),
            "".join(firmware).strip(),
            numbers["memory_number"],
            numbers["tax_number"],
        )

    def status(self) -> Status:
        return read_status(self.status_bits, self.call("read_status")["status"])

    def clock(self) -> datetime:
        return self.call("read_clock")["moment"]

    def vat_groups(self) -> Sequence[VatGroup]:
        rates = self.call("read_vat_rates")
        taxed = [letter for letter in LETTERS[:4] if 0 <= rates[letter.lower()] < 100]
        return [
            *(VatGroup(letter, vat_rate(rates[letter.lower()])) for letter in taxed),
            VatGroup("E", "0"),
            VatGroup(OTHER_CHARGES, EXEMPT, other_charges=True),
        ]

    @classmethod
    def explain(cls, frame: bytes) -> Explanation:
        code_page = TremolSettings.code_page
        bare = COMMANDS.recognise(frame[0], frame[1:], code_page) if frame else None
        if bare and isinstance(bare[0], Unframed):
            return explain_request(COMMANDS, frame[0], frame[1:], code_page)
        found = only_frame(TremolParser(), frame)
        if isinstance(found, Acknowledgement):
            refused = meanings.error_of(found)
            error = refused and {
                "code": refused.code,
                "vendor_code": refused.vendor_code,
                "message": str(refused),
            }
            meaning = str(refused or "The command was accepted.")
            return Explanation("reply", None, meanings.digits(found), "ack", meaning, error=error or None)
        if not isinstance(found, Message):
            if frame[0] not in _SIGNALS:
                raise FramingError("the byte is not a frame")
            return Explanation("reply", None, "", *_SIGNALS[frame[0]])
        # Requests and replies have the same framing, so only the data can tell them apart.
        if not COMMANDS.recognise(found.command, found.data, code_page):
            flags = read_status(cls.status_bits, found.data).flags if found.command == 0x20 else ()
            reply = explain_reply(COMMANDS, found.command, found.data, code_page, status=flags)
            if reply.fields:
                return reply
        return explain_request(COMMANDS, found.command, found.data, code_page)

    def _set_parameters(self, **wanted: int) -> None:
        """Changes some of the options, which can only be written all together."""
        held = self._parameters = self._parameters or self.call("read_parameters")
        if any(held[name] != value for name, value in wanted.items()):
            kept = {
                field.name: held[field.name] or False for field in COMMANDS["set_parameters"].request.fields
            }
            self.call("set_parameters", **{**kept, "till": held["till"], **wanted})
