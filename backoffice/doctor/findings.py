from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

_MOST_NAMED = 10


class Grade(StrEnum):
    OK = "ok"
    SKIPPED = "skipped"
    WARNING = "warning"
    FAILED = "FAILED"


@dataclass(frozen=True)
class Finding:
    grade: Grade
    text: str
    fix: str = ""


def ok(text: str) -> Finding:
    return Finding(Grade.OK, text)


def warning(text: str, fix: str) -> Finding:
    return Finding(Grade.WARNING, text, fix)


def failed(text: str, fix: str) -> Finding:
    return Finding(Grade.FAILED, text, fix)


def some(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest} more" if rest > 0 else "")
