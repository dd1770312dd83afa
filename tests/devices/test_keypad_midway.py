"""Someone finishes a receipt at the keypad between any two frames, such as between two reads of one look."""

from dataclasses import replace
from decimal import Decimal
from itertools import count

import pytest

from devices.capabilities import Capability
from devices.conformance.base import MORNING
from devices.conformance.runner import Crash, Runner, Work
from devices.conformance.samples import plain_receipt
from devices.registry import get_driver, get_simulator
from devices.simulators.bench import Bench
from devices.simulators.faults import Fault, Kind
from tests.support.families import COUNTRIES, FAMILIES

FRAMES = range(1, 25)
WITH_REFUNDS = [name for name in FAMILIES if Capability.FISCAL_REFUNDS in get_driver(name).capabilities]


def after_a_sale(name):
    driver = get_driver(name)
    runner = Runner(driver, Bench(get_simulator(name), start=MORNING))
    sale = Work(plain_receipt(COUNTRIES[driver.country].rates))
    assert runner.run(sale).state == "succeeded"
    return runner, sale


def printed(runner, work):
    """The numbers of the documents with this total, after the first sale."""
    tape = [each for each in runner.bench.simulator.tape()[1:] if each["kind"] != "cancelled"]
    return [each["number"] for each in tape if abs(Decimal(each["total"])) == work.receipt.total]


def finish_before(frame, bench):
    """From now on, counts the frames and finishes whatever receipt is open before this one."""
    frames = count(1)

    def on_write(written):
        if not written and next(frames) == frame and bench.simulator.core.state.open:
            bench.simulator.keypad_close()

    bench.on_write = on_write


def crash_once_paid(bench, then_finish_before):
    def on_write(_):
        if (receipt := bench.simulator.core.state.open) and receipt.payments:
            finish_before(then_finish_before, bench)
            raise Crash

    bench.on_write = on_write
    return on_write


@pytest.mark.parametrize("name", FAMILIES)
def test_a_receipt_has_its_own_number_whenever_the_one_before_it_is_finished(name):
    for frame in FRAMES:
        runner, sale = after_a_sale(name)
        runner.bench.inject(Fault(Kind.OPEN_RECEIPT))
        finish_before(frame, runner.bench)

        outcome = runner.run(sale)

        assert (outcome.state, [outcome.number]) == ("succeeded", printed(runner, sale)), frame


@pytest.mark.parametrize(
    ("name", "refund"), [*((name, False) for name in FAMILIES), *((name, True) for name in WITH_REFUNDS)]
)
def test_a_receipt_that_the_cashier_finishes_during_its_recovery_is_not_printed_again(name, refund):
    for frame in FRAMES:
        runner, sale = after_a_sale(name)
        crash = crash_once_paid(runner.bench, frame)

        outcome = runner.run(replace(sale, refund=refund))

        assert runner.bench.on_write is not crash
        [number] = printed(runner, sale)
        assert outcome.state == "needs_review" or (outcome.state, outcome.number) == ("succeeded", number)
