"""A family's command table. Validation, the command route, `decode` and the reference derive from it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any

from devices.commands.layouts import NOTHING, Layout, Values
from devices.errors import Code, InvalidRequest, NoAnswer
from devices.trace import BLANK


class Effect(StrEnum):
    READS = auto()
    SETS = auto()
    PRINTS = auto()
    IRREVERSIBLE = auto()
    """Needs the service permission, and the serial number as confirmation."""
    DOCUMENT = auto()
    """Makes or changes a journaled document, so only the operations send it."""


@dataclass(frozen=True)
class Command:
    name: str
    code: int | str
    effect: Effect
    summary: str
    request: Layout = NOTHING
    reply: Layout = NOTHING
    seconds: float = 15.0
    """How long the printer may stay busy with it."""

    @property
    def label(self) -> str:
        return f"{self.code} ({self.code:02X}h)" if isinstance(self.code, int) else self.code

    def encode(self, values: Mapping[str, Any], code_page: str, *, blanked: bool = False) -> bytes:
        fields = self.request.by_name
        for name in values:
            if name not in fields:
                raise InvalidRequest(name, f"{self.name} takes {', '.join(fields) or 'no fields'}")
        written = {}
        for name, field in fields.items():
            if (value := values.get(name)) is None and (value := field.default) is None:
                if name in self.request.required_names:
                    raise InvalidRequest(name, f"{self.name} needs {name}: {field.describe()}")
                continue
            try:
                data = field.write(field.clean(value), code_page)
            except ValueError as error:
                raise InvalidRequest(name, f"the value of {name} {error}") from None
            written[name] = BLANK.encode() if blanked and field.secret else data
        try:
            return self.request.join(written)
        except ValueError as error:
            raise InvalidRequest("fields", str(error)) from None

    def read_request(self, data: bytes, code_page: str) -> Values:
        """ValueError if the data is not this command's."""
        return _read(self.request, data, code_page, exact=True)

    def read_reply(self, data: bytes, code_page: str) -> Values:
        """An optional field that is absent comes back as None."""
        try:
            return dict.fromkeys(self.reply.by_name) | _read(self.reply, data, code_page)
        except ValueError as error:
            raise NoAnswer(Code.BAD_REPLY, f"the reply to {self.name} cannot be read: {error}") from None

    @property
    def reply_is_secret(self) -> bool:
        return self.reply.has_secrets

    def without_secrets(self, values: Mapping[str, Any]) -> Values:
        secret = {field.name for field in (*self.request.fields, *self.reply.fields) if field.secret}
        return {name: BLANK if name in secret else value for name, value in values.items()}


def _read(layout: Layout, data: bytes, code_page: str, *, exact: bool = False) -> Values:
    found, values = layout.split(data, exact=exact), {}
    for field in layout.fields:
        if field.name in found:
            try:
                values[field.name] = field.read(found[field.name], code_page)
            except ValueError:
                raise ValueError(f"its {field.name} is not {field.describe()}") from None
    return values


class Table(Mapping[str, Command]):
    def __init__(self, *groups: Iterable[Command]) -> None:
        self._commands: dict[str, Command] = {}
        for group in groups:
            for command in group:
                if self._commands.setdefault(command.name, command) is not command:
                    raise ValueError(f"two commands are named {command.name}")

    def __getitem__(self, name: str) -> Command:
        return self._commands[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._commands)

    def __len__(self) -> int:
        return len(self._commands)

    def with_code(self, code: int | str) -> list[Command]:
        """Several entries share a code where the manual has sub-commands."""
        return [command for command in self.values() if command.code == code]

    def recognise(self, code: int | str, data: bytes, code_page: str) -> tuple[Command, Values] | None:
        """The first entry that can read this request."""
        for command in self.with_code(code):
            try:
                return command, command.read_request(data, code_page)
            except ValueError:
                continue
        return None
