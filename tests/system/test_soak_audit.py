"""The soak's counts are zero because nothing went wrong, not because its audit is blind."""

from decimal import Decimal
from types import SimpleNamespace

import pytest

from benchmarks.soak import faults
from benchmarks.soak.audit import Tally, findings
from benchmarks.soak.library_till import StoredLedger, run_printer
from benchmarks.soak.till import Work
from devices.simulators.faults import Kind
from fiscal.worker.attempt import PAUSES
from tests.support.families import FAMILIES

PAPER = {"kind": "receipt", "number": 1, "total": "5.00", "text": "Goods"}
CLOSURE = {"kind": "z_report", "number": 1, "total": "5.00", "text": ""}
ROW = {"job": 7, "kind": "receipt", "number": 1, "total": "5.00", "z_number": 1}


@pytest.mark.parametrize(
    ("state", "tape", "journal", "found"),
    [
        ("succeeded", [PAPER], [ROW], set()),
        ("failed", [], [], set()),
        ("succeeded", [PAPER, PAPER | {"number": 2}], [ROW], {"duplicates", "totals"}),
        ("succeeded", [PAPER, CLOSURE], [ROW], {"duplicates"}),
        ("succeeded", [], [ROW], {"losses", "totals"}),
        ("waiting", [], [], {"losses"}),
        ("failed", [PAPER], [], {"failed", "totals"}),
        ("succeeded", [PAPER], [ROW | {"total": "5.01"}], {"totals"}),
        ("succeeded", [PAPER], [ROW | {"z_number": 2}], {"totals"}),
    ],
)
def test_the_audit_finds_each_kind_of_breach(state, tape, journal, found):
    till = SimpleNamespace(
        done=[Work("receipts", {}, Decimal("5.00"), job={"id": 7, "state": state})],
        printer=SimpleNamespace(code="till", tape=lambda: tape),
        journal=lambda: journal,
        keypad_z_numbers=set(),
    )
    assert {name for name, _ in findings(till)} == found


def test_a_kind_of_fault_that_never_struck_misses_a_target():
    tally = Tally()
    tally.counts["faults"].update([*faults.AT_THE_KEYPAD, *faults.COMMON, *faults.RARE])
    assert all(figure.met for figure in tally.figures("soak", "", 0))

    del tally.counts["faults"][Kind.PAPER_LOW]
    assert [each.method for each in tally.figures("soak", "", 0) if not each.met] == ["all but paper_low"]


@pytest.mark.parametrize("number", range(len(FAMILIES)), ids=FAMILIES)
def test_a_worker_that_forgets_its_checkpoints_is_caught(number, monkeypatch):
    def missed():
        tally = run_printer(number, 25, "1", PAUSES)
        return [each for each in tally.figures("", "", 25) if each.at_most == 0 and not each.met]

    assert not missed()
    monkeypatch.setattr(StoredLedger, "_store", lambda ledger, checkpoint: None)
    assert missed()
