"""Status bits, error codes and frames, put into words."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from devices.commands.table import Table
from devices.errors import Code, NoAnswer, Refused
from devices.readings import Condition, Status


@dataclass(frozen=True)
class StatusBit:
    byte: int
    bit: int
    message: str
    condition: Condition | None = None
    code: Code | None = None
    """What a refusal means while this bit is set. Bits are listed with the most telling first."""
    inverted: bool = False
    """The message and the condition hold while the bit is clear."""

    def holds(self, status: bytes) -> bool:
        return self.byte < len(status) and bool(status[self.byte] >> self.bit & 1) != self.inverted


def read_status(bits: Iterable[StatusBit], status: bytes) -> Status:
    held = [bit for bit in bits if bit.holds(status)]
    return Status(
        frozenset(bit.condition for bit in held if bit.condition), tuple(bit.message for bit in held)
    )


@dataclass(frozen=True)
class VendorError:
    code: Code
    message: str


def refusal(errors: Mapping[str, VendorError], vendor_code: object) -> Refused:
    unlisted = VendorError(Code.REFUSED, f"the printer answered with error {vendor_code}")
    error = errors.get(str(vendor_code), unlisted)
    return Refused(error.code, error.message, str(vendor_code))


@dataclass(frozen=True)
class Explanation:
    direction: Literal["request", "reply"]
    command: int | str | None
    data: str
    """The whole payload as text."""
    name: str = ""
    meaning: str = "The manual has no such command."
    fields: dict[str, Any] = field(default_factory=dict)
    error: dict[str, str] | None = None
    status: tuple[str, ...] = ()


def explain_request(table: Table, code: int | str, data: bytes, code_page: str) -> Explanation:
    text = data.decode(code_page, "replace")
    if found := table.recognise(code, data, code_page):
        return Explanation("request", code, text, found[0].name, found[0].summary, found[1])
    for command in table.with_code(code):
        meaning = f"{command.summary} The data does not follow the manual's layout."
        return Explanation("request", code, text, command.name, meaning)
    return Explanation("request", code, text)


def explain_reply(
    table: Table,
    code: int | str,
    data: bytes,
    code_page: str,
    *,
    fields_data: bytes | None = None,
    refused: Refused | None = None,
    status: tuple[str, ...] = (),
) -> Explanation:
    """`fields_data` is the part of the payload that the reply layouts describe, if not all of it."""
    text, commands = data.decode(code_page, "replace"), table.with_code(code)
    error = (
        {"code": refused.code, "vendor_code": refused.vendor_code, "message": str(refused)}
        if refused
        else None
    )
    readings = []
    for command in () if refused else commands:
        try:
            readings.append(
                (command, command.read_reply(data if fields_data is None else fields_data, code_page))
            )
        except NoAnswer:
            continue
    if not commands:
        meaning = str(refused) if refused else Explanation.meaning
        return Explanation("reply", code, text, meaning=meaning, error=error, status=status)
    # A reply does not say which sub-command it answers, so take the one that explains the most.
    command, fields = max(readings, key=lambda each: len(each[1]), default=(commands[0], {}))
    return Explanation("reply", code, text, command.name, command.summary, fields, error, status)
