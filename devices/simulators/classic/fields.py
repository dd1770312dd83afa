"""The text of requests and replies: field patterns, fixed-point numbers and dates."""

from calendar import monthrange
from collections.abc import Iterable
from datetime import date, datetime

from devices.simulators.classic.status import BadSyntax

CHARACTER = r"[^\x00-\x1f]"
MONEY = r"\d{1,9}(?:\.\d{1,2})?"
QUANTITY = r"\d{1,8}(?:\.\d{1,3})?"
PERCENT = r"\d{1,2}(?:\.\d{1,2})?"


def _scaled(text: str, places: int, digits: int) -> int:
    whole, _, fraction = text.lstrip("+-").partition(".")
    value = int(whole + fraction.ljust(places, "0"))
    if value >= 10**digits:
        raise BadSyntax
    return -value if text.startswith("-") else value


def hundredths(text: str, digits: int = 8) -> int:
    """Cents or a rate. The two decimals count among the `digits`, whether sent or not."""
    return _scaled(text, 2, digits)


def thousandths(text: str) -> int:
    return _scaled(text, 3, 8)


def sold_quantity(text: str) -> int:
    """A device has been seen to charge a quantity of zero as one."""
    return thousandths(text or "1") or 1000


def within(text: str, lowest: int, highest: int) -> int:
    if not lowest <= int(text) <= highest:
        raise BadSyntax
    return int(text)


def signed(amounts: Iterable[int], digits: int = 12) -> str:
    """Cents with a sign and no point, separated by commas."""
    return ",".join(f"{amount:+0{digits + 1}}" for amount in amounts)


def as_quantity(quantity: int) -> str:
    return f"{'-' if quantity < 0 else ''}{abs(quantity) // 1000}.{abs(quantity) % 1000:03}"


def moment(year: int, month: int, day: int, hour: int = 0, minute: int = 0, second: int = 0) -> datetime:
    try:
        return datetime(year, month, day, hour, minute, second)
    except ValueError:
        raise BadSyntax from None


def period(start: str, end: str) -> tuple[date, date]:
    """Two days as DDMMYY, or `start` alone as a month, MMYY, or a year, YY."""
    year = 2000 + int(start[-2:])
    match len(start), len(end):
        case 2, 0:
            return date(year, 1, 1), date(year, 12, 31)
        case 4, 0:
            first = moment(year, int(start[:2]), 1).date()
            return first, first.replace(day=monthrange(year, first.month)[1])
        case 6, 6:
            first, last = (moment(2000 + int(d[4:]), int(d[2:4]), int(d[:2])).date() for d in (start, end))
            if first <= last:
                return first, last
    raise BadSyntax
