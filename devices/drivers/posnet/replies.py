"""What a frame says apart from its fields: whose it is, and whether it is an error."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from devices.commands import Explanation, Table, VendorError
from devices.commands.meanings import explain_reply, explain_request, refusal
from devices.drivers.posnet.dialect import THERMAL_FV, Dialect
from devices.drivers.posnet.meanings import ERRORS
from devices.drivers.posnet.table import COMMANDS
from devices.errors import Refused
from devices.framing import FramingError, only_frame
from devices.framing.posnet import Frame, PosnetParser

FRAME_ERROR = "ERR"
REPEAT = COMMANDS["repeat_reply"]

_TOKEN = re.compile(rb"@([0-9]{1,4}) *")
_ERROR_NUMBER = re.compile(rb"\? *([0-9]{1,9}) *")
# The manual writes a frame error's number after `?` in one place, and after `er` in another.
_FRAME_ERROR_NUMBER = re.compile(rb"(?:\?|er) *([0-9]{1,9}) *")


@dataclass(frozen=True)
class Reply:
    command: str
    token: int | None
    error: str
    data: bytes
    """The fields, without the token."""
    raw: bytes

    @classmethod
    def of(cls, frame: Frame) -> "Reply":
        command, token, error, data = frame.command.decode("ascii", "replace"), None, "", b""
        number = _FRAME_ERROR_NUMBER if command == FRAME_ERROR else _ERROR_NUMBER
        for field in frame.fields:
            if field.startswith((b"@", b"?", b"er")):
                if found := _TOKEN.fullmatch(field):
                    token = int(found[1])
                    continue
                if found := number.fullmatch(field):
                    error = str(int(found[1]))
            data += field + b"\t"
        return cls(command, token, error, data, frame.raw)

    @property
    def payload(self) -> bytes:
        """All that stands between the command's name and the checksum."""
        return self.raw[1:].rpartition(b"#")[0].partition(b"\t")[2]

    def detail(self, key: bytes) -> str:
        """A frame error may name the command (`cm`) and the field (`fd`)."""
        cells = (cell[2:] for cell in self.data.split(b"\t") if cell.startswith(key))
        return next(cells, b"").decode("ascii", "replace")

    def refusal(self, errors: Mapping[str, VendorError] = ERRORS) -> Refused | None:
        if not self.error:
            return None
        refused = refusal(errors, self.error)
        if field := self.detail(b"fd"):
            return Refused(refused.code, f"{refused.detail} (field {field})", self.error)
        return refused


def explain(raw: bytes, code_page: str, dialect: Dialect = THERMAL_FV) -> Explanation:
    frame = only_frame(PosnetParser(), raw)
    if not isinstance(frame, Frame):
        raise FramingError("the bytes are not exactly one whole frame")
    reply = Reply.of(frame)
    data = reply.payload if reply.command == REPEAT.code else reply.data
    if _is_reply(reply, code_page, dialect.commands):
        refused = reply.refusal(dialect.errors)
        told = explain_reply(dialect.commands, reply.command, data, code_page, refused=refused)
    else:
        told = explain_request(dialect.commands, reply.command, data, code_page)
    token = {} if reply.token is None else {"token": reply.token}
    return replace(told, data=reply.payload.decode(code_page, "replace"), fields=told.fields | token)


def _is_reply(reply: Reply, code_page: str, commands: Table) -> bool:
    """Requests and replies are framed alike, so only their fields can tell them apart."""
    if reply.error or reply.command == FRAME_ERROR:
        return True
    if reply.command == REPEAT.code or commands.recognise(reply.command, reply.data, code_page):
        return False
    for command in commands.with_code(reply.command):
        with suppress(ValueError):
            command.reply.split(reply.data, exact=not command.reply.fields)
            return True
    return False
