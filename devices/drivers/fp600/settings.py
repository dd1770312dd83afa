"""FP600's own setting."""

from dataclasses import dataclass

from devices.errors import InvalidRequest
from devices.settings import Settings, setting

LAST_SELLABLE = 81000
_MOST_RESERVED = 20000


@dataclass(frozen=True, kw_only=True)
class Fp600Settings(Settings):
    reserved_plus: int = setting(
        1000, "How many PLU numbers, from 81000 downwards, the driver programs for free lines."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 1 <= self.reserved_plus <= _MOST_RESERVED:
            raise InvalidRequest("settings.reserved_plus", f"reserve from 1 to {_MOST_RESERVED} PLUs")


def reserved_range(settings: Settings) -> range:
    count = settings.reserved_plus if isinstance(settings, Fp600Settings) else Fp600Settings.reserved_plus
    return range(LAST_SELLABLE + 1 - count, LAST_SELLABLE + 1)


def check_not_reserved(field: str, number: int, settings: Settings) -> None:
    if number in (reserved := reserved_range(settings)):
        raise InvalidRequest(field, f"the PLUs from {reserved.start} up are reserved for free lines")
