"""What `sprn` and `sdev` report. The protocol has numbered states where others have status bits."""

from dataclasses import dataclass

from devices.errors import Code
from devices.readings import Condition


@dataclass(frozen=True)
class Trouble:
    condition: Condition
    code: Code
    message: str


_PAPER = Condition.PAPER_OUT, Code.PAPER_OUT
_COVER = Condition.COVER_OPEN, Code.COVER_OPEN
_MECHANISM = Condition.MECHANISM_FAULT, Code.MECHANISM
_BUSY = Condition.BUSY, Code.BUSY

_MECHANISM_STATES = {
    1: Trouble(*_COVER, "The print head's lever is raised."),
    2: Trouble(*_MECHANISM, "The print mechanism does not respond."),
    3: Trouble(*_COVER, "The cover is open."),
    4: Trouble(*_PAPER, "The copy roll has run out."),
    5: Trouble(*_PAPER, "The receipt roll has run out."),
    6: Trouble(*_MECHANISM, "The print head's temperature or voltage is out of range."),
    7: Trouble(*_MECHANISM, "The power dipped."),
    8: Trouble(*_MECHANISM, "The cutter has failed."),
    9: Trouble(*_MECHANISM, "The power adapter has failed."),
    10: Trouble(*_COVER, "The cover was opened during a cut."),
}
_DEVICE_STATES = {
    1: Trouble(*_BUSY, "The printer's menu is open."),
    2: Trouble(*_BUSY, "The printer waits for a key press."),
    3: Trouble(*_BUSY, "The printer shows an error, and waits for someone to deal with it."),
}
HOLDING = Trouble(*_BUSY, "The printer has commands that it has not run yet.")


def mechanism_trouble(state: int) -> Trouble | None:
    unlisted = Trouble(*_MECHANISM, f"The print mechanism is in state {state}.")
    return _MECHANISM_STATES.get(state, unlisted) if state else None


def device_trouble(state: int) -> Trouble | None:
    return _DEVICE_STATES.get(state, Trouble(*_BUSY, f"The printer is in state {state}.")) if state else None
