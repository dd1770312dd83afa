"""The rules for free text: formatting marks, and the limits that keep it from imitating a receipt."""

import re
from collections.abc import Callable

from devices.simulators.posnet.errors import Error, require

WIDTH = 40


def plain_lines(markup: str) -> list[str]:
    """A header or information text as it is printed."""
    lines = []
    for line in markup.removesuffix("\n").split("\n"):
        body = re.sub("^(?:&[bchiuw])*", "", line)
        marks = line.removesuffix(body)
        require(len(marks) <= 6, Error.FORMATTING)
        require("&" not in body.replace("&&", ""), Error.LINE)
        body = body.replace("&&", "&")
        require(len(body) <= (WIDTH // 2 if "b" in marks or "w" in marks else WIDTH), Error.LINE_TOO_LONG)
        lines.append(body)
    return lines


def fill(template: str, values: list[str]) -> str:
    """`#` takes a number, `$` a word and `@` anything."""
    remaining = iter(values)
    return re.sub("[#$@]", lambda slot: _FILTERS[slot[0]](next(remaining)), template)


def slots(template: str) -> int:
    return sum(map(template.count, _FILTERS))


def _at_most_three(limited: Callable[[str], bool], value: str) -> str:
    blanked = [index for index, character in enumerate(value) if limited(character)][3:]
    return "".join(" " if index in blanked else character for index, character in enumerate(value))


_FILTERS: dict[str, Callable[[str], str]] = {
    "#": lambda value: _at_most_three(str.isalpha, value),
    "$": lambda value: _at_most_three(str.isdigit, value),
    "@": str,
}
