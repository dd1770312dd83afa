from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from devices import records
from devices.money import vat_rate
from fiscal.models.printers import Printer
from fiscal.models.validators import validate_country, validate_vat, validate_vat_group


class Article(models.Model):
    number = models.PositiveIntegerField(
        _("number"), validators=[MinValueValidator(1), MaxValueValidator(999_999_999)]
    )
    name = models.CharField(_("name"), max_length=200)
    price = models.DecimalField(
        _("price"), max_digits=12, decimal_places=2, validators=[MinValueValidator(Decimal("0.01"))]
    )
    vat = models.CharField(_("VAT rate"), max_length=8, validators=[validate_vat])
    vat_group = models.CharField(_("VAT group"), max_length=1, blank=True, validators=[validate_vat_group])
    barcode = models.CharField(_("barcode"), max_length=32, blank=True)
    unit = models.CharField(_("unit"), max_length=16, blank=True)
    department = models.PositiveSmallIntegerField(
        _("department"), null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(9999)]
    )

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.number} {self.name}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.vat = vat_rate(self.vat)
        super().save(*args, **kwargs)

    @property
    def record(self) -> records.Plu:
        return records.Plu(
            self.number,
            self.name,
            self.price,
            self.vat,
            self.vat_group,
            self.barcode,
            self.department,
            self.unit,
        )


class Plu(Article):
    """An entry in a country's catalogue."""

    store_path = None

    country = models.CharField(_("country"), max_length=2, validators=[validate_country])

    class Meta:
        ordering = ["country", "number"]
        constraints = [
            models.UniqueConstraint(fields=["country", "number"], name="one_plu_a_number"),
            models.UniqueConstraint(
                fields=["country", "barcode"], condition=~models.Q(barcode=""), name="one_plu_a_barcode"
            ),
        ]
        verbose_name = _("PLU")
        verbose_name_plural = _("PLUs")


class ProgrammedPlu(Article):
    """What a printer is known to hold, as it was read back."""

    store_path = "printer__store"

    printer = models.ForeignKey(Printer, models.CASCADE, related_name="programmed_plus", db_index=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["printer", "number"], name="one_programmed_plu")]
        verbose_name = _("programmed PLU")
        verbose_name_plural = _("programmed PLUs")
