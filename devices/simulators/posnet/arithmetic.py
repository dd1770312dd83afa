"""Discounts and surcharges in cents. A change is negative for a discount."""

from collections.abc import Sequence
from itertools import cycle

from devices.simulators.registers import divide

WHOLE = 10000
"""100%, in the hundredths that `rp` uses."""


def share(value: int, part: int, whole: int, *, discount_first: bool) -> int:
    """The change of `value` by `part / whole`. The two methods differ on an exact half cent."""
    if part < 0 and not discount_first:
        return divide(value * (whole + part), whole) - value
    return divide(value * part, whole)


def spread(gross: Sequence[int], change: int, *, discount_first: bool) -> list[int]:
    """Divides an amount among the VAT groups, then places the cents that rounding lost or made up."""
    sign = 1 if change > 0 else -1
    sizes = [abs(share(each, change, sum(gross), discount_first=discount_first)) for each in gross]
    largest_first = sorted((group for group, each in enumerate(gross) if each), key=lambda g: -gross[g])
    missing = abs(change) - sum(sizes)
    following = [*(gross[group] for group in largest_first[1:]), 0]
    for group, next_gross in cycle(zip(largest_first, following, strict=True)):
        if missing <= 0:
            break
        room = missing if sign > 0 else gross[group] - sizes[group]
        cents = min(2 if gross[group] >= 2 * next_gross else 1, missing, room)
        sizes[group] += cents
        missing -= cents
    for group in cycle(reversed(largest_first)):
        if missing >= 0:
            break
        if sizes[group]:
            sizes[group] -= 1
            missing += 1
    return [sign * size for size in sizes]
