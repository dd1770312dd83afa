"""What an FP600 keeps beyond the shared books."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from devices.simulators.classic.reports import Reports
from devices.simulators.classic.status import NotAllowed
from devices.simulators.registers import as_decimal

LETTERS = "АГДЂЕЖИЈК"
OPERATOR = r"(\d\d?)"
PASSWORD = r"(\d{4,6})"


def as_rates(rates: Iterable[int | None]) -> str:
    """Two digits each, and decimals only where a rate has some. A disabled group reads as 00."""
    return ",".join(as_decimal(rate or 0).zfill(5).removesuffix(".00") for rate in rates)


@dataclass
class RateChange:
    at: datetime
    rates: list[int | None]


@dataclass
class Memory:
    rate_changes: list[RateChange]
    serial_prefix: str = "AG"
    serial_programmed: bool = False
    """By command 5Bh, which works once."""
    test_records_free: int = 0x39


class Fp600Device(Reports):
    def load(self) -> None:
        super().load()
        first = RateChange(self.core.now(), list(self.model.rates))
        self.memory = self.storage.record("fp600", Memory([first]))
        self.logo = self.storage.table("logo", int, str)

    @property
    def serial_number(self) -> str:
        return f"{self.memory.serial_prefix}{self.core.state.serial_digits:06}"

    def next_receipt_number(self) -> int:
        """The manual's replies show this counter running on across Z-reports."""
        return self.books.fiscal_receipts + 1

    def require_service_mode(self, failure: str = "") -> None:
        if not self.core.has("service_mode"):
            raise NotAllowed(failure)
