"""The Posnet's end of the line: tokens, the memory of replies, and the queue of held commands."""

import re
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from devices.framing import Damaged, Event
from devices.framing.posnet import Frame, PosnetParser, wrap
from devices.simulators.core import Model, Refusal

# Importing a module of commands enters them in the table.
from devices.simulators.posnet import (  # noqa: F401
    cashier,
    closing,
    displays,
    forms,
    records,
    reports,
    selling,
    settings,
    status,
    verification,
)
from devices.simulators.posnet.errors import CORE_ERRORS, BadFrame, Error, Fault, Refused, require
from devices.simulators.posnet.fields import CODE_PAGE, written
from devices.simulators.posnet.memory import Mode, RecordType, Shift, Transaction
from devices.simulators.posnet.printer import CASH, Printer
from devices.simulators.posnet.table import COMMANDS, Command, Trait
from devices.simulators.registers import EXEMPT, Day, Sale
from devices.simulators.simulator import Simulator

REMEMBERED_REPLIES, REMEMBERED_BYTES = 32, 1024
QUEUE_LENGTH = 64
LONGEST_NAME = 24
SWITCHES = {
    "idle_cancel_refused": "Refuses `prncancel` when nothing is open.",
    "tab_after_error": "Puts a TAB after a command's error number.",
    "lost_token_as_code": "Answers `rpt` for a token that it has forgotten with `?13`, not `er13`.",
    "immediate_without_token": "Leaves the token out of its replies to `!sdev` and `!sprn`.",
}


@dataclass
class Request:
    name: str
    token: bytes
    """With its `@`; empty when there is none."""
    fields: list[bytes]
    confirmed: bool | None = None
    """The answer given at the keypad."""


def _body(*parts: bytes) -> bytes:
    return b"".join(part + b"\t" for part in parts if part)


def _frame_error(
    fault: Fault, token: bytes = b"", command: str = "", field: str = "", mark: bytes = b"?"
) -> bytes:
    code = b"%s%d" % (mark, fault)
    where = [f"{name}{value}".encode() for name, value in (("cm", command), ("fd", field)) if value]
    return wrap(_body(b"ERR", token, code, *where))


def _damage(raw: bytes) -> Fault:
    if not raw.endswith(b"\x03"):
        return Fault.BUFFER_FULL if len(raw) >= PosnetParser.longest else Fault.SYNTAX
    _, mark, checksum = raw[:-1].rpartition(b"#")
    return Fault.SYNTAX if not mark else Fault.CHECKSUM if len(checksum) == 4 else Fault.CHECKSUM_LENGTH


def _request(frame: Frame) -> Request:
    tokens = [field for field in frame.fields if field.startswith(b"@")]
    if any(len(token) != 5 for token in tokens):
        raise BadFrame(Fault.TOKEN_LENGTH)
    if len(tokens) > 1 or not all(token[1:].isdigit() for token in tokens):
        raise BadFrame(Fault.TOKEN)
    if not re.search(rb"\t#....\x03\Z", frame.raw):
        raise BadFrame(Fault.SYNTAX)
    fields = [field for field in frame.fields if field not in tokens]
    return Request(frame.command.decode("latin-1"), b"".join(tokens), fields)


class PosnetSimulator(Simulator):
    """Besides the usual conditions, `read_only` switches the device to read-only mode for good."""

    switches = SWITCHES
    commands: ClassVar[Mapping[str, Command]] = COMMANDS
    immediate: ClassVar[tuple[str, ...]] = ("sdev", "sprn")
    """The commands that jump the queue when they are sent with `!`."""
    model = Model(
        time_zone="Europe/Warsaw",
        rates=(2300, 800, 500, 0, EXEMPT, None, None),
        letters="ABCDEFG",
        width=40,
        cash_slot=CASH,
        closures=1830,
        operators=1,
        password="0000",
        blocks_after_24_hours=False,
    )

    def load(self) -> None:
        self.printer = Printer(self.core, self.storage, self.switched_on)

    def power_on(self) -> None:
        self._queue: deque[Request] = deque()
        self._replies: deque[tuple[bytes, bytes]] = deque(maxlen=REMEMBERED_REPLIES)
        self.printer.speaks_thermal = self.printer.waiting = self.printer.wants_key = False

    @property
    def serial_number(self) -> str:
        return self.printer.serial_number

    def parser(self) -> PosnetParser:
        return PosnetParser()

    def next_receipt_number(self) -> int:
        return self.printer.next_receipt_number

    def answer(self, event: Event) -> bytes:
        if self.printer.speaks_thermal:
            return b""
        if isinstance(event, Damaged):
            return _frame_error(_damage(event.raw))
        if not isinstance(event, Frame):
            return b""
        try:
            request = _request(event)
        except BadFrame as bad:
            return _frame_error(bad.fault)
        earlier = self.release()
        if request.name.startswith("!"):
            return earlier + self._run(request)
        if len(self._queue) >= QUEUE_LENGTH:
            return earlier + _frame_error(Fault.QUEUE_FULL, request.token)
        self._queue.append(request)
        return earlier + self.release()

    def release(self) -> bytes:
        printer, replies = self.printer, b""
        printer.waiting = printer.wants_key = False
        while self._queue and not printer.speaks_thermal:
            request = self._queue[0]
            stalled = printer.jammed and self._prints(request)
            if stalled or self._needs_key(request):
                printer.waiting, printer.wants_key = True, not stalled
                break
            replies += self._run(self._queue.popleft())
        return replies

    def keypad_confirm(self, *, accept: bool = True) -> bytes:
        """Someone answers the question about the date. Returns the replies that were waiting on it."""
        if self.printer.wants_key:
            self._queue[0].confirmed = accept
        return self.release()

    def keypad_open(self, cents: int) -> None:
        self._end_footer()
        group = next(index for index, rate in enumerate(self.core.state.rates) if rate and rate > 0)
        selling.open_sale(self.printer, Mode.RECEIPT)
        self.core.sell(Sale("KEYPAD SALE", group, cents, 1000, cents))

    def keypad_close(self) -> None:
        if self.printer.memory.footer is None and self.core.require_receipt().total:
            closing.settle(self.printer, self.core.require_receipt())
            closing.end_footer(self.printer)
        else:
            closing.cancel(self.printer)

    def keypad_cancel(self) -> None:
        if self.printer.memory.footer is None and self.core.state.open is None:
            super().keypad_cancel()
        closing.cancel(self.printer)

    def keypad_z_report(self) -> None:
        self._end_footer()
        reports.close_day(self.printer)

    def reset_ram(self) -> None:
        """A technician clears the working memory: the day's totals are lost, and a record says so."""
        self._end_footer()
        state, memory = self.core.state, self.printer.memory
        state.open, state.day, state.cash = None, Day.empty(len(state.rates)), 0
        memory.transaction, memory.shift = Transaction(), Shift(self.core.now())
        self.printer.write_record(RecordType.RESET)
        self.power_on()

    def _end_footer(self) -> None:
        if self.printer.memory.footer is not None:
            closing.end_footer(self.printer)

    def _prints(self, request: Request) -> bool:
        command = self.commands.get(request.name)
        switched_on = {field[:2] for field in request.fields if field[2:] not in (b"0", b"N", b"n")}
        if request.name == "login":
            return b"dr" in switched_on
        if request.name == "trinit":
            return b"bm" not in switched_on
        on_line = Trait.READS if self.printer.mode is Mode.BLOCK else Trait.PAPER_ON_LINE
        return command is not None and bool(command.traits & (Trait.PAPER | on_line))

    def _needs_key(self, request: Request) -> bool:
        command = self.commands.get(request.name)
        if command is None or Trait.CONFIRMED not in command.traits or request.confirmed is not None:
            return False
        try:
            self._admit(command.traits)
            return "da" not in command.read(request.fields)
        except (BadFrame, Refused):
            return False

    def _admit(self, traits: Trait) -> None:
        require(Trait.WRITES not in traits or not self.printer.read_only, Error.READ_ONLY)
        if Trait.IDLE in traits:
            self.printer.require_idle()

    def _run(self, request: Request) -> bytes:
        name = request.name.removeprefix("!")
        if name not in self.commands and name != "rpt":
            fault = Fault.UNKNOWN_COMMAND if 0 < len(name) <= LONGEST_NAME else Fault.COMMAND_LENGTH
            return _frame_error(fault, request.token)
        if name != request.name and name not in self.immediate:
            return _frame_error(Fault.NOT_IMMEDIATE, request.token, name)
        if name == "rpt":
            return self._repeat(request.token)
        bare = name != request.name and "immediate_without_token" in self.switched_on
        body = _body(request.name.encode(), b"" if bare else request.token)
        tab = b"\t" * ("tab_after_error" in self.switched_on)
        try:
            body += self._execute(name, request)
        except BadFrame as bad:
            return _frame_error(bad.fault, request.token, name, bad.field)
        except Refused as refused:
            body += b"?%d%s" % (refused.error, tab)
        except Refusal as refusal:
            body += b"?%d%s" % (CORE_ERRORS[refusal.reason], tab)
        if request.token:
            self._replies.append((request.token, body))
            remembered = sum([len(kept) for _, kept in self._replies])
            while remembered > REMEMBERED_BYTES:
                remembered -= len(self._replies.popleft()[1])
        return wrap(body)

    def _execute(self, name: str, request: Request) -> bytes:
        command = self.commands[name]
        values = command.read(request.fields)
        self.printer.catch_up()
        self._admit(command.traits)
        require(request.confirmed is not False, Error.ABANDONED)
        reply = command.run(self.printer, **values) or {}
        return _body(*((key + written(value)).encode(CODE_PAGE, "replace") for key, value in reply.items()))

    def _repeat(self, token: bytes) -> bytes:
        if not token:
            return _frame_error(Fault.MISSING_FIELD, command="rpt")
        for known, body in reversed(self._replies):
            if known == token:
                return wrap(body)
        # The manual shows this one error under the name `er`.
        mark = b"?" if "lost_token_as_code" in self.switched_on else b"er"
        return _frame_error(Fault.TOKEN_NOT_FOUND, token, "rpt", mark=mark)
