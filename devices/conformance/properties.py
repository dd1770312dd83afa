"""Seeded random receipts and random text."""

from dataclasses import replace
from decimal import Decimal as D

from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from devices import checks, programming
from devices.capabilities import Capability as Can
from devices.conformance import samples
from devices.conformance.base import Base
from devices.driver import Driver
from devices.errors import InvalidRequest
from devices.issuing import issue_receipt, issue_slip, issue_z_report
from devices.receipt import Adjustment, Buyer, Line, Method, Operator, Payment, Receipt, Slip
from devices.records import Plu
from devices.settings import Settings

seeded = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
_SHARP = "\x00\x01\x02\x03\x04\x05\t\n\r\x10\x15\x16\x1b\x7f\x80\xa0\xad,;:|#*@&!+-`'\"?€%\\ąЖș😀\u202e"
any_text = st.text(st.one_of(st.sampled_from(_SHARP), st.characters()), max_size=12)


def _decimals(low: int, high: int, places: int) -> st.SearchStrategy[D]:
    return st.integers(low, high).map(lambda units: D(units).scaleb(-places))


@st.composite
def receipts(draw: st.DrawFn, driver: type[Driver], rates: list[str]) -> Receipt:
    """Receipts that the family accepts."""

    def adjustment(capability: Can) -> dict:
        if capability not in driver.capabilities or draw(st.booleans()):
            return {}
        size = st.builds(Adjustment, _decimals(1, 9000, 2)) | st.builds(
            Adjustment, amount=_decimals(1, 99, 2)
        )
        return {draw(st.sampled_from(["discount", "surcharge"])): draw(size)}

    lines = []
    for number in range(draw(st.integers(1, 6))):
        rate = draw(st.sampled_from(rates))
        price, quantity = draw(_decimals(1, 20000, 2)), draw(st.just(D(1)) | _decimals(1, 12000, 3))
        voided = number > 0 and Can.VOIDED_LINES in driver.capabilities and draw(st.integers(0, 5)) == 0
        lines.append(
            Line(f"Item {rate}", price, rate, quantity, voided=voided, **adjustment(Can.LINE_ADJUSTMENTS))
        )
    receipt = Receipt(tuple(lines), **adjustment(Can.RECEIPT_ADJUSTMENTS))
    if receipt.total > 1 and draw(st.booleans()):
        card = draw(_decimals(1, int(receipt.total * 100) - 1, 2))
        cash = receipt.total - card + draw(_decimals(0, 5000, 2))
        receipt = replace(receipt, payments=(Payment(Method.CASH, cash), Payment(Method.CARD, card)))
    try:
        checks.check_receipt(driver, receipt, driver.settings_type())
    except InvalidRequest:
        assume(False)
    return receipt


class Properties(Base):
    def test_random_receipts_total_the_same_here_and_on_the_printer(self) -> None:
        bench, printer = self.on_bench()
        rates = sorted({group.rate for group in printer.groups if not group.other_charges})
        gross: dict[str, D] = {}

        @settings(seeded, max_examples=80)
        @given(receipts(self.driver, rates))
        def check(receipt: Receipt) -> None:
            issued = issue_receipt(printer, replace(receipt, sale_counter=len(bench.simulator.tape()) + 1))
            entry = bench.simulator.tape()[-1]
            assert (
                (entry["kind"], D(entry["total"]))
                == ("receipt", receipt.total)
                == (issued.kind, issued.total)
            )
            for letter, amount in issued.gross.items():
                gross[letter] = gross.get(letter, D(0)) + amount

        check()
        assert issue_z_report(printer).gross == gross

    def test_any_text_in_any_field_prints_as_text(self) -> None:
        can, printed = self.driver.capabilities, []

        @settings(seeded, max_examples=60)
        @given(any_text)
        def check(text: str) -> None:
            bench, printer = self.on_bench()
            rate, text = samples.rates_of(printer)[0], f"A{text}Z"
            shown = printer.alphabet.fit(text)
            # Long spellings are cut, wrapped or refused, which other tests cover.
            assume(len(shown) <= 16)
            named = Adjustment(amount=D(1), name=text) if Can.ADJUSTMENT_NAMES in can else None
            unit = text[1:3] * (Can.UNITS in can)
            line = Line(
                text, D(5), rate, unit=unit, discount=named, comment=text * (Can.LINE_COMMENTS in can)
            )
            comments = (text,) * (Can.RECEIPT_COMMENTS in can)
            work = [Receipt((line,), comments=comments, operator=Operator(name=text))]
            if Can.INVOICES in can:
                work.append(
                    replace(samples.invoice(self.driver, [rate]), buyer=Buyer("831642181", text, text))
                )
            for number, receipt in enumerate(work, 1):
                if _accepted(self.driver, receipt, printer.settings):
                    issue_receipt(printer, replace(receipt, sale_counter=number))
                    entry = bench.simulator.tape()[-1]
                    assert D(entry["total"]) == receipt.total
                    assert _words(shown) in _words(entry["text"])
                    printed.append(receipt)
            if Can.SLIPS in can:
                issue_slip(printer, Slip((text,)))
                rows = printer.alphabet.wrap(text, self.driver.limits.text_length)
                assert all(_words(row) in _words(bench.simulator.tape()[-1]["text"]) for row in rows)
            if Can.PLUS in can:
                assert programming.program_plu(printer, Plu(1, text, D(1), rate)).name == shown
            if Can.FOOTER in can:
                bench.simulator.core.state.conditions.add("service_mode")
                assert programming.program_footer(printer, [text]) == [shown]
            assert all(
                each.isprintable() for entry in bench.simulator.tape() for each in entry["text"].split("\n")
            )

        check()
        assert len(printed) >= 40


def _accepted(driver: type[Driver], receipt: Receipt, settings: Settings) -> bool:
    try:
        checks.check_receipt(driver, receipt, settings)
    except InvalidRequest:
        return False
    return True


def _words(text: str) -> str:
    return " ".join(text.split())
