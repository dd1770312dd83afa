"""What the demo's chain sells in each country, and what it calls things there."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Good:
    name: str
    price: Decimal
    vat: str
    weighed: bool = False


@dataclass(frozen=True)
class Market:
    name: str
    time_zone: str
    currency: str
    banknote: int
    """What customers usually pay with."""
    till: str
    roles: tuple[str, str, str]
    """The operators: the morning's cashier, the evening's, and the manager."""
    footer: str
    goods: tuple[Good, ...]


MARKETS = {
    "PL": Market(
        "Polska",
        "Europe/Warsaw",
        "PLN",
        50,
        "Kasa główna",
        ("Kasjer ranny", "Kasjer wieczorny", "Kierownik"),
        "Dziękujemy za zakupy",
        (
            Good("Chleb żytni", Decimal("6.49"), "5"),
            Good("Masło ekstra 200 g", Decimal("8.29"), "5"),
            Good("Mleko 1 l", Decimal("3.99"), "5"),
            Good("Jabłka luzem", Decimal("4.49"), "5", weighed=True),
            Good("Ser żółty", Decimal("36.90"), "5", weighed=True),
            Good("Musztarda", Decimal("4.79"), "8"),
            Good("Kawa mielona 250 g", Decimal("25.45"), "23"),
            Good("Płyn do naczyń", Decimal("9.99"), "23"),
        ),
    ),
    "BG": Market(
        "България",
        "Europe/Sofia",
        "EUR",
        10,
        "Главна каса",
        ("Касиер сутрин", "Касиер вечер", "Управител"),
        "Благодарим ви",
        (
            Good("Хляб Добруджа", Decimal("1.15"), "20"),
            Good("Кисело мляко 400 г", Decimal("0.89"), "20"),
            Good("Лютеница", Decimal("2.79"), "20"),
            Good("Розови домати", Decimal("2.95"), "20", weighed=True),
            Good("Бяло сирене", Decimal("8.60"), "20", weighed=True),
            Good("Минерална вода", Decimal("0.65"), "20"),
            Good("Мляно кафе 250 г", Decimal("5.90"), "20"),
            Good("Бебешко пюре", Decimal("1.49"), "9"),
        ),
    ),
    "RO": Market(
        "România",
        "Europe/Bucharest",
        "RON",
        50,
        "Casa principală",
        ("Casier de zi", "Casier de seară", "Șef de magazin"),
        "Vă mulțumim",
        (
            Good("Pâine albă", Decimal("4.50"), "11"),
            Good("Smântână 400 g", Decimal("9.80"), "11"),
            Good("Zacuscă", Decimal("12.40"), "11"),
            Good("Roșii", Decimal("11.90"), "11", weighed=True),
            Good("Telemea de oaie", Decimal("44.50"), "11", weighed=True),
            Good("Apă minerală", Decimal("3.60"), "11"),
            Good("Vin roșu sec", Decimal("27.90"), "21"),
            Good("Detergent de vase", Decimal("10.99"), "21"),
        ),
    ),
    "RS": Market(
        "Србија",
        "Europe/Belgrade",
        "RSD",
        1000,
        "Главна каса",
        ("Касир пре подне", "Касир поподне", "Пословођа"),
        "",  # Its printer takes a footer only from a service engineer.
        (
            Good("Хлеб бели", Decimal("69.99"), "10"),
            Good("Јогурт 1 л", Decimal("159.90"), "10"),
            Good("Ајвар љути", Decimal("449.00"), "20"),
            Good("Паприка", Decimal("249.99"), "10", weighed=True),
            Good("Кајмак", Decimal("1290.00"), "10", weighed=True),
            Good("Кисела вода", Decimal("74.99"), "20"),
            Good("Кафа млевена 200 г", Decimal("389.00"), "20"),
            Good("Сапун", Decimal("119.00"), "20"),
        ),
    ),
}
