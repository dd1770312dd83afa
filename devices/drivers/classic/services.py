"""Reports, the display, and the header and footer."""

from collections.abc import Mapping, Sequence
from datetime import date

from devices.commands import Values
from devices.drivers.classic.session import ClassicSession
from devices.errors import InvalidRequest
from devices.money import EXEMPT
from devices.records import Plu


class ClassicServices(ClassicSession):
    def x_report(self) -> None:
        self.call("x_report")

    def memory_report_by_date(self, first: date, last: date, *, detailed: bool) -> None:
        self.call(f"{'detailed' if detailed else 'short'}_memory_report_by_date", first=first, last=last)

    def memory_report_by_number(self, first: int, last: int, *, detailed: bool) -> None:
        self.call(f"{'detailed' if detailed else 'short'}_memory_report_by_number", first=first, last=last)

    def open_drawer(self) -> None:
        self.call("open_drawer")

    def display(self, lines: Sequence[str]) -> None:
        self.call("clear_display")
        for command, line in zip(("display_upper_line", "display_lower_line"), lines, strict=False):
            if text := self.alphabet.line(line)[: self.limits.display_length]:
                self.call(command, text=text)

    def free_memory(self) -> int:
        return self.call("read_free_memory")["free"]

    def read_plu(self, number: int) -> Plu | None:
        found = self.find("read_plu", number=number)
        return self.plu_from(found) if found else None

    def plu_from(self, found: Values) -> Plu:
        letter = found["vat_group"]
        return Plu(found["number"], found["name"], found["price"], self.rate_of(letter), letter)

    def write_header(self, lines: Sequence[str]) -> None:
        self._write_lines(self._header, lines)

    def read_header(self) -> list[str]:
        return self._read_lines(self._header)

    def write_footer(self, lines: Sequence[str]) -> None:
        self._write_lines(self._footer, lines)

    def read_footer(self) -> list[str]:
        return self._read_lines(self._footer)

    @property
    def _header(self) -> range:
        return range(self.limits.header_lines)

    @property
    def _footer(self) -> range:
        """The footer's lines are numbered on from the header's."""
        return range(self.limits.header_lines, self.limits.header_lines + self.limits.footer_lines)

    def _write_lines(self, numbers: range, lines: Sequence[str]) -> None:
        for index, number in enumerate(numbers):
            self.call("set_header_line", line=number, text=lines[index] if index < len(lines) else "")

    def _read_lines(self, numbers: range) -> list[str]:
        return [self.call("read_header_line", line=number)["text"] for number in numbers]

    @classmethod
    def check_vat_rates(cls, rates: Mapping[str, str]) -> None:
        if EXEMPT in rates.values():
            raise InvalidRequest("rates", "this printer has no exempt group; use a group at 0%")
