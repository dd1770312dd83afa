"""One command's time on the line.

The printer may run a repeated frame again, or may repeat its last reply, and has no keep-alive. Its only
word for "that did not arrive" is a single byte without a checksum, which noise can imitate.
"""

from collections import deque
from collections.abc import Callable, Mapping
from typing import Any

from devices.commands import Command, Effect
from devices.drivers.tremol.meanings import digits, error_of
from devices.drivers.tremol.table import COMMANDS
from devices.drivers.tremol.table.fields import READ_SECONDS, Streamed, Unframed, Upload
from devices.errors import Code, InvalidRequest, NoAnswer
from devices.framing import Byte, Damaged, FramingError
from devices.framing import tremol as framing
from devices.framing.tremol import ETX, NACK, RETRY, STATUS_QUERY, Acknowledgement, Message, TremolParser
from devices.links import Link
from devices.trace import BLANK, Trace

Reply = Message | Acknowledgement
_Event = Reply | Byte | Damaged

LOGO_NUMBER = 0x37
_TRIES = 3
_SETTLE = 0.25
"""Quiet after a stray byte, before it is taken for a signal."""
_PATIENCE = 15.0
"""How long a printer may stay busy with something else, or say nothing at all."""
_ROW_GAP = 10.0
_MOST_ROWS = 1_000_000
_READY, _BUSY_BIT = 0x40, 0x01
_END = b"@"


class Conversation:
    def __init__(self, link: Link, trace: Trace, code_page: str, next_number: Callable[[], int]) -> None:
        self.link, self.trace, self.code_page, self.next_number = link, trace, code_page, next_number
        self._parser = TremolParser()
        self._events: deque[_Event] = deque()
        self._asked: dict[int, Command] = {}
        self._sent: set[bytes] = set()
        self._signal: int | None = None
        self._garbled = False
        """Something has come that may be what is left of a reply."""
        self._repeated = False
        """A reply had our number, but answered another command."""
        self._heard = False
        self._latest = link.now()

    def ask(self, command: Command, values: Mapping[str, Any]) -> Reply:
        self._latest = self.link.now() + max(command.seconds, _PATIENCE)
        if (
            command.effect is Effect.READS
            and not command.request.has_secrets
            and not isinstance(command, Streamed)
        ):
            return self._read(command, values)
        return self._run_once(command, values)

    def _read(self, command: Command, values: Mapping[str, Any]) -> Reply:
        """Not repeated after silence either: by then the cable may lead to another printer."""
        tries = 0
        while tries < _TRIES:
            self._signal, self._repeated = None, False
            if reply := self._await(command, self._send(command, values) + READ_SECONDS):
                return reply
            # A link's first number can be the last one of the link before. The next try has another.
            if not (self._signal or self._repeated):
                break
            tries += self._signal == NACK or self._repeated
        raise self._no_answer(command)

    def _run_once(self, command: Command, values: Mapping[str, Any]) -> Reply:
        tries = 0
        while tries < _TRIES:
            self._signal, self._garbled = None, False
            reply = self._await(command, self._send(command, values) + READ_SECONDS)
            signal = self._signal
            if reply := reply or (self._after_signal(command) if signal else self._while_busy(command)):
                return reply
            if not signal or self._garbled:
                break
            tries += signal == NACK
        raise self._no_answer(command)

    def _after_signal(self, command: Command) -> Reply | None:
        """Makes sure that NACK or RETRY was the whole answer.

        The printer answers in order. So once it has answered a later read, a reply to the command
        has either come, or there is none.
        """
        probe, found, tries = COMMANDS["read_status"], None, 0
        while tries < _TRIES:
            until = self._send(probe, {}) + READ_SECONDS
            self._signal = None
            while reply := self._await(None, until):
                if self._asked[reply.number] is probe:
                    return found
                found = reply
            if found or self._signal is None:
                break
            tries += self._signal == NACK
        self._garbled = True
        return found

    def _while_busy(self, command: Command) -> Reply | None:
        """Waits for as long as the printer may be at work, and no longer once it says that it is idle."""
        heard_at = self.link.now()
        while self.link.now() < min(self._latest, heard_at + _PATIENCE):
            self.link.write(bytes([STATUS_QUERY]))
            until = self.link.now() + READ_SECONDS
            while event := self._next(until):
                if isinstance(event, Byte) and event.value & 0xF0 == _READY:
                    heard_at = self.link.now()
                    if not event.value & _BUSY_BIT:
                        return self._await(command, self.link.now() + _SETTLE)
                elif reply := self._sort(event):
                    return reply
        return None

    def _send(self, command: Command, values: Mapping[str, Any]) -> float:
        """Returns the time at which the frame will have arrived."""
        code, data = int(command.code), command.encode(values, self.code_page)
        blanked = (
            command.encode(values, self.code_page, blanked=True) if command.request.has_secrets else data
        )
        if isinstance(command, Upload):
            number, frame = LOGO_NUMBER, framing.logo(code, data)
            shown, blanked = frame[:4], b"a bitmap"
        else:
            number = self.next_number()
            try:
                frame = framing.message(number, code, data)
            except FramingError as error:
                raise InvalidRequest("fields", str(error)) from None
            shown = frame if blanked is data else framing.message(number, code, blanked)
        self._asked[number] = command
        self._sent.add(frame)
        self.link.write(frame)
        self.trace.sent(command.name, blanked.decode(self.code_page, "replace"), shown)
        return self.link.now() + self.link.transit(len(frame))

    def _await(self, command: Command | None, until: float) -> Reply | None:
        """The next reply to this command, or to any of ours. A signal cuts the wait short."""
        while event := self._next(until):
            if (reply := self._sort(event)) and command in (None, self._asked[reply.number]):
                return reply
            if self._signal:
                until = self.link.now() + _SETTLE
            if self.link.now() > self._latest:
                raise NoAnswer(Code.BUSY, "the printer has been busy for too long")
        return None

    def _next(self, until: float) -> _Event | None:
        while not self._events:
            data = self.link.read(until - self.link.now())
            if not data or self.link.now() > self._latest + _PATIENCE:
                self._garbled |= bool(data)
                return None
            self._heard = True
            self._events.extend(self._parser.feed(data))
            if not self._events:
                until = max(until, self.link.now() + _SETTLE)
        return self._events.popleft()

    def _sort(self, event: _Event) -> Reply | None:
        """Returns a reply to one of our frames, and takes note of anything else."""
        if isinstance(event, Byte) and event.value in (NACK, RETRY):
            if self._signal != event.value:
                self.trace.note("NACK" if event.value == NACK else "RETRY")
            self._signal = event.value
        elif isinstance(event, Byte | Damaged):
            if not self._garbled:
                self.trace.note("noise" if isinstance(event, Byte) else f"a damaged frame: {event.reason}")
            self._garbled = True
        elif event.raw in self._sent:
            self.trace.note("an echo")
        elif (command := self._asked.get(event.number)) and _answers(event, command):
            self._record(command, event)
            return event
        else:
            self._garbled |= event.number in self._asked
            self._repeated |= event.number in self._asked
            self.trace.note("a reply to an earlier frame")
        return None

    def _record(self, command: Command, reply: Reply) -> None:
        if isinstance(reply, Acknowledgement):
            self.trace.received(command.name, digits(reply), reply.raw)
        elif command.reply_is_secret:
            self.trace.received(
                command.name, BLANK, framing.message(reply.number, reply.command, BLANK.encode())
            )
        else:
            self.trace.received(command.name, reply.data.decode(self.code_page, "replace"), reply.raw)

    def _no_answer(self, command: Command) -> NoAnswer:
        self.trace.note("no valid reply" if self._heard else "silence")
        return NoAnswer(Code.BAD_REPLY if self._heard else Code.OFFLINE, f"no valid reply to {command.name}")

    def rows(self, command: Streamed) -> list[bytes]:
        """What follows the acknowledgement. A row that is lost cannot be asked for again."""
        rows: list[bytes] = []
        ended = False
        while event := self._next(self.link.now() + (_SETTLE if ended else _ROW_GAP)):
            if ended and (isinstance(event, Acknowledgement) or event == Byte(ETX)):
                break
            # LEN can be 40h too, so a row that lost its first byte begins like a bare end mark.
            if not isinstance(event, Message) and (ended or event.raw != _END):
                raise NoAnswer(Code.BAD_REPLY, f"a row of {command.name} is damaged")
            self._latest = self.link.now() + _ROW_GAP
            if len(rows) > _MOST_ROWS:
                raise NoAnswer(Code.BAD_REPLY, f"{command.name} has no end")
            # A printed row can look like the end mark, so the mark counts only if no row follows it.
            rows.append(event.data if isinstance(event, Message) else _END)
            numbered = command.name == "read_fiscal_memory" and rows[-1][4:].strip(b"; ") == _END
            ended = numbered or rows[-1] == _END
        if not ended:
            raise NoAnswer(Code.BAD_REPLY, f"{command.name} stopped before its end")
        self.trace.note(f"{len(rows) - 1} rows")
        return rows[:-1]

    def ask_unframed(self, command: Unframed, values: Mapping[str, Any]) -> bytes:
        data = command.encode(values, self.code_page)
        request, heard = bytes([int(command.code)]) + data, b""
        self.link.write(request)
        self.trace.sent(command.name, data.decode(), request)
        until = self.link.now() + READ_SECONDS
        while self.link.now() < until and (piece := self.link.read(until - self.link.now())):
            heard += piece
            if answer := _unframed_answer(request, heard):
                self.trace.received(command.name, answer.decode(self.code_page, "replace"), answer)
                return answer
        self._heard = bool(heard)
        raise self._no_answer(command)


def _answers(reply: Reply, command: Command) -> bool:
    has_data = bool(command.reply.fields) and not isinstance(command, Streamed)
    if isinstance(reply, Message):
        return has_data and reply.command == command.code
    return not has_data or error_of(reply) is not None


def _unframed_answer(request: bytes, heard: bytes) -> bytes:
    if request[0] == STATUS_QUERY:
        last = heard.replace(request, b"")[-1:]
        return last if last and (last[0] & 0xF0 == _READY or last in b"\x50\x60\x70") else b""
    if len(request) == 1:
        return request if request in heard else b""
    *lines, _ = heard.replace(request, b"").split(bytes([ETX]))
    return next((line for line in lines if line.startswith(request[1:])), b"")
