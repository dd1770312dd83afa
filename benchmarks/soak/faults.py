"""Deals every kind of fault. One that is named nowhere here is dealt as a rare one, at a frame."""

from devices.simulators.faults import LINE_FAULTS, Kind

AT_THE_KEYPAD = (Kind.KEYPAD_SALE, Kind.KEYPAD_Z, Kind.OPEN_RECEIPT)
COMMON = (*LINE_FAULTS, Kind.POWER_CUT, Kind.POWER_CUT_AFTER, Kind.PAPER_OUT, Kind.COVER_OPEN)
"""These get in the way of any job on any family, and pass by themselves."""
RARE = tuple(kind for kind in Kind if kind not in (*AT_THE_KEYPAD, *COMMON))
_MOVING_THE_CABLE = 3
_HOUR = 3600


def seconds_of(kind, chance):
    """None lasts until a person puts it right."""
    if kind is Kind.WRONG_PASSWORD:
        return None
    if kind is Kind.CLOCK_SHIFT:
        return chance.uniform(-_HOUR, _HOUR)
    if kind is Kind.OTHER_DEVICE:
        return _MOVING_THE_CABLE + chance.uniform(0.3, 5)
    return chance.uniform(0.3, 2)
