"""The demo's stores, printers and goods."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from django.conf import settings
from django.db import transaction

from fiscal.jobs.submitting import submit
from fiscal.models import Job, Plu, Printer, Store


@dataclass(frozen=True)
class Shop:
    code: str
    name: str
    country: str
    time_zone: str
    currency: str
    driver: str

    @property
    def printer(self) -> str:
        return f"{self.code}-1"

    @property
    def folder(self) -> Path:
        return settings.HOME / "simulators" / self.printer


SHOPS = (
    Shop("warsaw", "Warszawa Mokotów", "PL", "Europe/Warsaw", "PLN", "posnet"),
    Shop("sofia", "София Лозенец", "BG", "Europe/Sofia", "EUR", "datecs"),
    Shop("plovdiv", "Пловдив Капана", "BG", "Europe/Sofia", "EUR", "eltrade"),
    Shop("cluj", "Cluj Mărăști", "RO", "Europe/Bucharest", "RON", "tremol"),
    Shop("belgrade", "Београд Врачар", "RS", "Europe/Belgrade", "RSD", "fp600"),
)
GOODS = {
    "PL": [("Chleb żytni", "6.49", "5"), ("Kawa mielona", "25.45", "23"), ("Herbata", "9.99", "8")],
    "BG": [("Хляб Добруджа", "1.15", "20"), ("Кафе мляно", "5.90", "20"), ("Готварска книга", "12.50", "9")],
    "RO": [("Pâine albă", "4.50", "11"), ("Cafea măcinată", "27.90", "11"), ("Detergent", "34.99", "21")],
    "RS": [("Хлеб бели", "69.99", "10"), ("Кафа млевена", "389.00", "20"), ("Јогурт", "159.90", "10")],
}


@transaction.atomic
def found() -> None:
    """Makes the chain and queues its first day, unless that has been done."""
    if Job.objects.exists():
        return
    for country, goods in GOODS.items():
        for number, (name, price, vat) in enumerate(goods, 1):
            Plu.objects.create(country=country, number=number, name=name, price=Decimal(price), vat=vat)
    for shop in SHOPS:
        store = Store.objects.create(
            code=shop.code,
            name=shop.name,
            country=shop.country,
            time_zone=shop.time_zone,
            currency=shop.currency,
        )
        printer = Printer.objects.create(
            code=shop.printer, store=store, driver=shop.driver, url=str(shop.folder / "tty")
        )
        for count in range(1, 4):
            lines = [{"plu": number, "quantity": Decimal(count)} for number in range(1, count + 1)]
            submit(printer, "receipt", {"lines": lines}, key=f"demo-receipt-{count}")
        submit(printer, "z_report", key="demo-z-report")
