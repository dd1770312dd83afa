"""Exact sums in the database. SQLite would add decimals as floats."""

from decimal import Decimal
from typing import Any

from django.db.models import BigIntegerField, F, Sum
from django.db.models.functions import Cast, Round


class _Scaled(BigIntegerField):
    def __init__(self, places: int) -> None:
        self.places = places
        super().__init__()

    def from_db_value(self, value: int | None, *_: object) -> Decimal:
        return Decimal(value or 0).scaleb(-self.places)


def exact_sum(field: str, places: int = 2, **options: Any) -> Sum:
    """The sum of no rows is zero."""
    units = Cast(Round(F(field) * 10**places), BigIntegerField())
    return Sum(units, output_field=_Scaled(places), **options)
