"""One command's time on the line.

The printer runs a repeated frame again, and sends no keep-alive. It takes frames in order, apart from
those that start with `!`, and remembers its last replies by their tokens.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from devices.commands import Command, Effect, Values
from devices.drivers.posnet.dialect import THERMAL_FV, Dialect
from devices.drivers.posnet.meanings import LINE_ERRORS, TOKEN_NOT_FOUND
from devices.drivers.posnet.replies import FRAME_ERROR, REPEAT, Reply
from devices.drivers.posnet.states import HOLDING, device_trouble, mechanism_trouble
from devices.drivers.posnet.table import COMMANDS
from devices.errors import Code, NoAnswer
from devices.framing import Damaged
from devices.framing.posnet import Frame, PosnetParser, wrap
from devices.links import Link
from devices.trace import Trace

ROLLING_TOKENS = 9000
"""Tokens from here up are given out by the caller, for replies that must be found after a crash."""
_STRIDE = 1000
"""A new link skips what the last one may have used since the token was saved."""
_REMEMBERED_REPLIES, _REMEMBERED_BYTES = 32, 1024
_BYTES_A_FIELD = 4
"""The printer remembers replies in a form of its own, in which `strns` and its 14 fields take 68 bytes."""
_TRIES = 3
_QUIET = 0.8
_MOST_SILENCES = 5
_SILENCES_TO_MOVE_A_CABLE = 2
_LONGEST_FRAME_SECONDS = 10.0
_DEVICE, _MECHANISM = COMMANDS["read_device"], COMMANDS["read_mechanism"]
_WITH_SECRETS = {
    each.code for each in COMMANDS.values() if any(field.secret for field in each.request.fields)
}


class Conversation:
    def __init__(
        self,
        link: Link,
        trace: Trace,
        code_page: str,
        memory: dict[str, Any],
        dialect: Dialect = THERMAL_FV,
        serial_number: Callable[[], str] = str,
    ) -> None:
        """`serial_number` tells which printer this should be, and is empty until that is known."""
        self._dialect, self._serial_number = dialect, serial_number
        self._names = {command.code: command.name for command in dialect.commands.values()}
        self.link, self.trace, self.code_page, self.memory = link, trace, code_page, memory
        if "token" in memory:
            memory["token"] += _STRIDE
        self._parser = PosnetParser()
        self._inbox: list[Reply] = []
        self._echoes: list[bytes] = []
        """Frames of the present command that have not come back yet."""
        self._replies = self._reply_bytes = 0
        self._last_answered: int | None = None
        self._arrives = 0.0
        """When the last frame will have gone down the line."""
        self._heard = self._went_silent = False
        self._last_sent: int | None = None
        self._out_of_turn: dict[str, int | None] = {}
        """The newest token of each `!` command, for a reply that does not repeat it."""
        self._silences = 0
        """Since the newest frame was last answered. A late reply to an older frame does not end the run."""
        self._may_be_another = self._confirming = False

    def ask(self, command: Command, values: Mapping[str, Any], token: int | None = None) -> Reply:
        """With a `token` of the caller's, the frame goes out once only."""
        if command.effect is not Effect.READS and self._may_remember_old_replies():
            command.encode(values, self.code_page)  # Bad values are refused before any frame goes out.
            self._displace_old_replies()
        self._begin()
        if str(command.code).startswith("!"):
            return self._ask_at_once(command)
        for _ in range(_TRIES):
            self._confirm_printer()
            # A new token for each try, so that no late word on one try is taken for the next's.
            sent = self._next_token() if token is None else token
            if reply := self._outcome(command, values, sent):
                if reply.command != FRAME_ERROR:
                    self._replies += 1
                    self._reply_bytes += min(len(reply.data), _BYTES_A_FIELD * reply.data.count(b"\t"))
                    self._last_answered = sent
                self._confirm_printer()
                return reply
            if token is not None or not self._may_send_again(command):
                break
        raise NoAnswer(Code.INTERRUPTED, f"the printer does not remember whether it ran {command.name}")

    def recall(self, token: int) -> Reply | None:
        """The reply that the printer remembers under this token, whatever link it was for."""
        self._begin()
        for _ in range(2):
            self._send(REPEAT, {"token": token})
            reply = self._await(token)
            if reply and reply.error not in LINE_ERRORS:
                self._confirm_printer()
                return None if reply.error == TOKEN_NOT_FOUND else reply
        self.require_empty_queue()
        raise self._no_answer(REPEAT)

    def require_empty_queue(self) -> None:
        """Until the queue is empty, a reading would be out of date as soon as the printer went on."""
        device = self._read_at_once(_DEVICE)
        if not device["queue_empty"]:
            self._require_working(device)
            raise NoAnswer(HOLDING.code, HOLDING.message)

    def _confirm_printer(self) -> None:
        """After silences long enough to move a cable in, asks who is there.

        A reply that ends the silences proves nothing: it may have left our printer before the cable did.
        So this runs before a reply is believed and before another frame goes out.
        """
        expected = self._serial_number()
        if self._confirming or not (self._may_be_another and expected):
            return
        command, self._confirming = self._dialect.commands[self._dialect.identifier], True
        try:
            for _ in range(_TRIES):
                self._may_be_another = False
                reply = self.ask(command, {})
                found = "" if reply.error else command.read_reply(reply.data, self.code_page)["memory_number"]
                if found != expected:
                    cause = f"after a silence, {found or 'another printer'} is on this link, not {expected}"
                    raise NoAnswer(Code.WRONG_DEVICE, cause)
                if not self._may_be_another:
                    return
            raise NoAnswer(Code.INTERRUPTED, "the printer answers too late to show that it is still the same")
        finally:
            self._confirming = False

    def _may_remember_old_replies(self) -> bool:
        return self._replies < _REMEMBERED_REPLIES and self._reply_bytes <= _REMEMBERED_BYTES

    def _displace_old_replies(self) -> None:
        """Reads until all that the printer remembers is this link's.

        The saved token can be stale or lost, so a token of ours may equal one from before. If our frame
        were then lost, `rpt` would answer with the old frame's success.
        """
        while self._may_remember_old_replies():
            if refused := self.ask(COMMANDS["read_day"], {}).refusal(self._dialect.errors):
                raise refused

    def _outcome(self, command: Command, values: Mapping[str, Any], token: int) -> Reply | None:
        """None if no reply can be had under this token."""
        request = self._send(command, values, token)
        latest, repeats = self.link.now() + command.seconds, 0
        # The success of a command without fields is its request, byte for byte, and so is an echo.
        # So the first copy only prompts `rpt`, unless the printer will no longer understand that.
        may_be_echo = command.code != "protoswitch"
        while True:
            reply = self._await(token)
            if reply and reply.raw == request and may_be_echo:
                may_be_echo = False
            elif reply and _answers(reply, command, repeated=repeats > 0):
                return reply
            elif reply and repeats and reply.error == TOKEN_NOT_FOUND:
                return None
            elif not self._is_idle(command, token, latest):
                continue
            if command.effect is Effect.READS:
                # Reads go out before the old replies are displaced, so `rpt` could bring old figures.
                return None
            if repeats == _TRIES:
                raise self._no_answer(command)
            repeats += 1
            self._send(REPEAT, {"token": token})

    def _is_idle(self, command: Command, token: int, latest: float) -> bool:
        """After a silence. False means that the reply has come meanwhile, or is still worth waiting for."""
        for _ in range(_MOST_SILENCES):
            asked = self._next_token()
            self._send(_DEVICE, {}, asked)
            reply = self._await(asked, unless=token)
            if self.link.now() > latest + _LONGEST_FRAME_SECONDS:
                raise NoAnswer(Code.BUSY, f"the printer has not finished {command.name} in time")
            if self._has(token):
                return False
            if reply and not reply.error:
                device = _DEVICE.read_reply(reply.data, self.code_page)
                if device["queue_empty"]:
                    return True
                self._require_working(device)
                return False
            self._went_silent = True
        raise self._no_answer(command)

    def _require_working(self, device: Values) -> None:
        mechanism = self._read_at_once(_MECHANISM)["mechanism"]
        if trouble := mechanism_trouble(mechanism) or device_trouble(device["state"]):
            raise NoAnswer(trouble.code, f"{trouble.message} Commands are held until that is put right")

    def _may_send_again(self, command: Command) -> bool:
        """A token that is not found proves nothing after a power cut, or on another printer.

        If the reply before it is still remembered, neither has happened, so the frame never arrived.
        """
        if command.effect is Effect.READS and not self._went_silent:
            return True
        return self._last_answered is not None and self.recall(self._last_answered) is not None

    def _read_at_once(self, command: Command) -> Values:
        return command.read_reply(self._ask_at_once(command).data, self.code_page)

    def _ask_at_once(self, command: Command) -> Reply:
        token = self._next_token()
        for _ in range(2):
            self._send(command, {}, token)
            if (reply := self._await(token)) and _answers(reply, command, repeated=False):
                return reply
        raise self._no_answer(command)

    def _begin(self) -> None:
        self._inbox.clear()
        self._echoes.clear()
        self._heard = self._went_silent = False

    def _next_token(self) -> int:
        token: int = (self.memory.get("token", 0) + 1) % ROLLING_TOKENS
        self.memory["token"] = token
        return token

    def _send(self, command: Command, values: Mapping[str, Any], token: int | None = None) -> bytes:
        name, tag = f"{command.code}\t".encode(), b"" if token is None else b"@%04d\t" % token
        shown = data = command.encode(values, self.code_page)
        if command.code in _WITH_SECRETS:
            shown = command.encode(values, self.code_page, blanked=True)
        frame = wrap(name + data + tag)
        if data or command.reply.fields:
            self._echoes.append(frame)
        self._last_sent = values.get("token", token)
        if str(command.code).startswith("!"):
            self._out_of_turn[str(command.code)[1:]] = token
        self.link.write(frame)
        traced = frame if shown is data else wrap(name + shown + tag)
        self.trace.sent(command.name, (shown + tag).decode(self.code_page, "replace"), traced)
        self._arrives = self.link.now() + self.link.transit(len(frame))
        return frame

    def _has(self, token: int | None) -> bool:
        return any(reply.token == token for reply in self._inbox)

    def _await(self, token: int, unless: int | None = None) -> Reply | None:
        """The next frame with this token. One with the token `unless` ends the wait, and is kept."""
        start = max(self.link.now(), self._arrives)
        until = start + _QUIET
        while not self._has(token) and not self._has(unless):
            data = self.link.read(until - self.link.now())
            if not data or self.link.now() > start + _LONGEST_FRAME_SECONDS:
                self.trace.note("silence" if not data else "noise")
                self._silences += 1
                self._may_be_another |= self._silences >= _SILENCES_TO_MOVE_A_CABLE
                return None
            self._heard, until = True, max(until, self.link.now() + _QUIET / 4)
            self._take(data)
        reply = next((reply for reply in self._inbox if reply.token == token), None)
        if reply:
            self._inbox.remove(reply)
        return reply

    def _take(self, data: bytes) -> None:
        for event in self._parser.feed(data):
            if isinstance(event, Damaged):
                self.trace.note(f"a damaged frame: {event.reason}")
            elif event.raw in self._echoes:
                self._echoes.remove(event.raw)
                self.trace.note("an echo")
            elif isinstance(event, Frame):
                self._record(Reply.of(event))

    def _record(self, reply: Reply) -> None:
        if reply.command in _WITH_SECRETS and reply.data and not reply.error:
            self.trace.note("a late echo")
            return
        name = self._names.get(reply.command, reply.command)
        self.trace.received(name, reply.payload.decode(self.code_page, "replace"), reply.raw)
        if reply.token is None:
            # No printer has been seen to repeat the token of a `!` command, so its name has to do.
            reply = replace(reply, token=self._out_of_turn.get(reply.command.lstrip("!")))
        elif reply.token == self._last_sent:
            self._silences = 0
        if reply.token is not None:
            self._inbox.append(reply)

    def _no_answer(self, command: Command) -> NoAnswer:
        return NoAnswer(Code.BAD_REPLY if self._heard else Code.OFFLINE, f"no valid reply to {command.name}")


def _answers(reply: Reply, command: Command, *, repeated: bool) -> bool:
    """Once `rpt` has gone out with the same token, a frame error may be about either frame."""
    name = str(command.code).lstrip("!")
    if reply.command != FRAME_ERROR:
        return reply.command.lstrip("!") == name
    if not reply.error or reply.error in LINE_ERRORS or reply.error == TOKEN_NOT_FOUND:
        return False
    return not repeated or reply.detail(b"cm") == name
