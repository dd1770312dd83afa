"""The exchange that the Eltrade, FP600 and Datecs drivers share."""

from abc import abstractmethod
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, ClassVar

from devices.commands import Command, Effect, Explanation, Values
from devices.commands.meanings import explain_reply, explain_request, read_status
from devices.driver import Driver
from devices.errors import Code, InvalidRequest, NoAnswer, Refused
from devices.framing import Byte, FramingError, only_frame
from devices.framing.wrapped import NAK, SYN, Frame, Scheme
from devices.readings import Status
from devices.settings import Settings
from devices.text import Alphabet
from devices.trace import BLANK

CODE_PAGE = "cp1251"
_SILENCE = 0.5
_TRIES = 3
_FIRST_SEQUENCE, _LAST_SEQUENCE = 0x20, 0x7F


class WrappedDriver(Driver):
    scheme: ClassVar[Scheme]
    longest_request: ClassVar[int]
    status_command: ClassVar[str] = "read_status"

    _sequence = _FIRST_SEQUENCE
    last_status = Status(frozenset())
    """Every reply carries the status, so it costs no command of its own."""

    @classmethod
    @abstractmethod
    def accepted_data(cls, code: int, data: bytes, status: bytes) -> bytes:
        """The part of a reply's data that the table describes. Raises Refused if the reply is a refusal."""

    @classmethod
    def alphabet_for(cls, settings: Settings) -> Alphabet:
        return Alphabet(CODE_PAGE)

    def greet(self) -> None:
        # If this frame has the printer's last sequence number, it gets a stale reply. Any reply will do.
        self._converse(self.commands[self.status_command], {}, any_command=True)

    def status(self) -> Status:
        self._converse(self.commands[self.status_command], {})
        return self.last_status

    def exchange(self, command: Command, values: Mapping[str, Any]) -> Values:
        reply = self._converse(command, values)
        return command.read_reply(
            self.accepted_data(reply.command, reply.data, reply.status or b""), CODE_PAGE
        )

    def _converse(self, command: Command, values: Mapping[str, Any], *, any_command: bool = False) -> Frame:
        code, data = int(command.code), command.encode(values, CODE_PAGE)
        if len(data) > self.longest_request:
            raise InvalidRequest(
                "fields", f"the fields are longer than a frame's {self.longest_request} bytes"
            )
        self._sequence = self._sequence + 1 if self._sequence < _LAST_SEQUENCE else _FIRST_SEQUENCE
        shown = request = self.scheme.request(self._sequence, code, data)
        blanked = data
        if command.request.has_secrets:
            blanked = command.encode(values, CODE_PAGE, blanked=True)
            shown = self.scheme.request(self._sequence, code, blanked)
        for _ in range(_TRIES):
            self.link.write(request)
            self.trace.sent(command.name, _text(blanked), shown)
            reply = self._await_reply(command, request, any_command)
            if isinstance(reply, Frame):
                self._note(command, reply)
                return reply
            self.trace.note(reply)
            # The printer skips a repeated frame only while it remembers it, and silence may be a power
            # cut. So only a read is sent again after silence; otherwise the registers have to tell.
            if reply == "silence" and command.effect is not Effect.READS:
                break
        raise NoAnswer(
            Code.OFFLINE if reply == "silence" else Code.BAD_REPLY, f"no valid reply to {command.name}"
        )

    def _await_reply(self, command: Command, request: bytes, any_command: bool) -> Frame | str:
        """The reply, or the reason why there is none."""
        link, parser, trouble = self.link, self.scheme.parser(), "silence"
        give_up = link.now() + command.seconds
        quiet_until = link.now() + link.transit(len(request)) + _SILENCE
        while data := link.read(quiet_until - link.now()):
            now = link.now()
            quiet_until = now + _SILENCE
            for event in parser.feed(data):
                if isinstance(event, Frame):
                    ours = event.sequence == self._sequence and (any_command or event.command == command.code)
                    if ours and event.status is not None:
                        return event
                    self.trace.note("an echo" if event.status is None else "a reply to an earlier frame")
                elif not isinstance(event, Byte):
                    trouble = f"a damaged frame: {event.reason}"
                elif event.value in (NAK, SYN):
                    trouble = "NAK" if event.value == NAK else "silence"
            if trouble != "silence":
                # Noise can look like either, so allow the 60 ms in which a real reply or a SYN would come.
                quiet_until = now + 0.1
            if now > give_up:
                raise NoAnswer(Code.BUSY, f"{command.name} took more than {command.seconds:g} s")
        return trouble

    def _note(self, command: Command, reply: Frame) -> None:
        status = reply.status or b""
        self.last_status = _status_of(type(self), status)
        secret = command.reply_is_secret or (
            reply.command != command.code
            and any(stale.reply_is_secret for stale in self.commands.with_code(reply.command))
        )
        data = BLANK.encode() if secret else reply.data
        raw = self.scheme.reply(reply.sequence, reply.command, data, status) if secret else reply.raw
        self.trace.received(command.name, _text(data), raw)

    @classmethod
    def explain(cls, frame: bytes) -> Explanation:
        found = only_frame(cls.scheme.parser(), frame)
        if not isinstance(found, Frame):
            if frame[0] not in (NAK, SYN):
                raise FramingError("the byte is not a frame")
            meaning = "The frame was damaged; send it again." if frame[0] == NAK else "The printer is busy."
            return Explanation("reply", None, "", "nak" if frame[0] == NAK else "syn", meaning)
        if found.status is None:
            return explain_request(cls.commands, found.command, found.data, CODE_PAGE)
        accepted, refused = None, None
        try:
            accepted = cls.accepted_data(found.command, found.data, found.status)
        except Refused as refusal:
            refused = refusal
        except NoAnswer:
            accepted = b""
        flags = read_status(cls.status_bits, found.status).flags
        return explain_reply(
            cls.commands,
            found.command,
            found.data,
            CODE_PAGE,
            fields_data=accepted,
            refused=refused,
            status=flags,
        )


@lru_cache(maxsize=256)
def _status_of(family: type[WrappedDriver], status: bytes) -> Status:
    return read_status(family.status_bits, status)


def _text(data: bytes) -> str:
    return data.decode(CODE_PAGE, "replace")
