"""The money rules. Prices include VAT, and every rounding is half up to the cent."""

from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import Final, TypeVar

ZERO: Final = Decimal("0.00")
CENT: Final = Decimal("0.01")
EXEMPT: Final = "exempt"
"""In place of a VAT rate. Exempt sales and sales at 0% are different groups."""

K = TypeVar("K")


def to_cents(amount: Decimal) -> Decimal:
    return amount.quantize(CENT, ROUND_HALF_UP)


def percent_of(amount: Decimal, percent: Decimal) -> Decimal:
    return to_cents(amount * percent / 100)


def has_places(number: Decimal, places: int) -> bool:
    """Whether the number is finite, of a printable size, and needs no more than `places` decimals."""
    return number.is_finite() and number.adjusted() < 15 and number == round(number, places)


def vat_rate(value: object) -> str:
    """A rate in the one form in which rates are stored and compared: `23`, `5.5` or `exempt`."""
    return _vat_rate(str(value))


@lru_cache(maxsize=64)
def _vat_rate(given: str) -> str:
    text = given.strip().lower()
    if text == EXEMPT:
        return EXEMPT
    try:
        rate = Decimal(text)
    except ArithmeticError:
        rate = Decimal("NaN")
    if "_" in text or not has_places(rate, 2) or not 0 <= rate < 100:
        raise ValueError('a VAT rate is a percentage from 0 to 99.99, or "exempt"')
    return f"{abs(rate).normalize():f}"


def net_of(gross: Decimal, rate: str) -> Decimal:
    return gross if rate == EXEMPT else to_cents(gross / (1 + Decimal(rate) / 100))


def spread(amount: Decimal, weights: Mapping[K, Decimal]) -> dict[K, Decimal]:
    """Shares in proportion to the weights that add up to exactly `amount` (largest remainder first)."""
    cents, whole = int(abs(amount) * 100), int(sum(weights.values()) * 100)
    parts = {key: divmod(cents * int(weight * 100), whole) for key, weight in weights.items()}
    left = cents - sum(share for share, _ in parts.values())
    rounded_up = set(sorted(parts, key=lambda key: -parts[key][1])[:left])
    sign = -1 if amount < 0 else 1
    return {key: sign * (share + (key in rounded_up)) * CENT for key, (share, _) in parts.items()}
