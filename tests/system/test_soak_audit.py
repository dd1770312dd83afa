"""The soak's counts are zero because nothing went wrong, not because its audit is blind."""

from decimal import Decimal
from types import SimpleNamespace

import pytest

from benchmarks.soak.audit import findings
from benchmarks.soak.till import Work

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
        office=SimpleNamespace(get=lambda path: {"results": journal, "next": None}),
        keypad_z_numbers=set(),
    )
    assert {name for name, _ in findings(till)} == found
