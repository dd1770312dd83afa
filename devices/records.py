"""What head office programs into a printer."""

from dataclasses import dataclass
from decimal import Decimal

from devices.money import vat_rate


@dataclass(frozen=True)
class Plu:
    number: int
    name: str
    price: Decimal
    vat: str
    vat_group: str = ""
    barcode: str = ""
    department: int | None = None
    unit: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "vat", vat_rate(self.vat))


@dataclass(frozen=True)
class Department:
    number: int
    name: str
    vat: str
    vat_group: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "vat", vat_rate(self.vat))


@dataclass(frozen=True)
class Customer:
    number: int
    name: str
    tax_number: str
    address: str = ""
    vat_number: str = ""
    recipient: str = ""


@dataclass(frozen=True)
class InvoiceRange:
    first: int
    last: int
    next: int | None = None
