from functools import cache
from zoneinfo import available_timezones

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.utils.translation import gettext_lazy as _

from devices.money import vat_rate

validate_code = RegexValidator(
    r"\A[A-Za-z0-9][A-Za-z0-9_-]*\Z", _("A code has only Latin letters, digits, hyphens and underscores.")
)
validate_country = RegexValidator(
    r"\A[A-Z]{2}\Z", _("A country is a two-letter code in capitals, such as PL.")
)
validate_currency = RegexValidator(
    r"\A[A-Z]{3}\Z", _("A currency is a three-letter code in capitals, such as EUR.")
)
validate_vat_group = RegexValidator(r"\A[A-J]\Z", _("A VAT group is a Latin capital from A to J."))

time_zones = cache(available_timezones)


def validate_time_zone(name: str) -> None:
    if name not in time_zones():
        raise ValidationError(_("There is no such time zone. Use a name such as Europe/Warsaw."))


def validate_vat(rate: str) -> None:
    try:
        vat_rate(rate)
    except ValueError:
        raise ValidationError(_('A VAT rate is a percentage from 0 to 99.99, or "exempt".')) from None
