"""Random receipts have the same total in the API, on the device and in the journal."""

from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.families import FAMILIES

CENT = Decimal("0.01")
QUICK = settings(max_examples=20, derandomize=True, deadline=None, database=None)
TEXT = st.text(
    st.characters(exclude_categories=["Cs"], exclude_characters="\0")
    | st.sampled_from("\t\n;,#&|*@\x02\x03"),
    max_size=30,
)
ADJUSTMENT = st.dictionaries(
    st.sampled_from(["discount", "surcharge"]),
    st.fixed_dictionaries({"percent": st.decimals("0.01", "60", places=2)})
    | st.fixed_dictionaries({"amount": st.decimals("0.01", "0.30", places=2)}),
    max_size=1,
)


def adjusted(base, owner):
    for name, sign in (("discount", -1), ("surcharge", 1)):
        if change := owner.get(name):
            return base + sign * (
                change.get("amount") or (base * change["percent"] / 100).quantize(CENT, ROUND_HALF_UP)
            )
    return base


def as_strings(value):
    if isinstance(value, dict):
        return {name: as_strings(each) for name, each in value.items()}
    return [as_strings(each) for each in value] if isinstance(value, list) else str(value)


@pytest.mark.parametrize("driver", FAMILIES)
def test_random_receipts_with_any_names_agree_everywhere(api, counter, driver):
    till = counter(driver)
    adjustments = ADJUSTMENT if "receipt_adjustments" in till.printer.family.capabilities else st.just({})
    line = st.fixed_dictionaries(
        {
            "name": TEXT,
            "quantity": st.decimals("0.1", "20", places=3),
            "unit_price": st.decimals("10", "500", places=2),
            "vat": st.sampled_from(till.rates),
        }
    )
    totals = []

    @QUICK
    @given(st.lists(st.tuples(line, adjustments), min_size=1, max_size=6), adjustments)
    def sell(drawn, overall):
        # A Posnet blocks a name at a higher rate once it has been sold at a lower one.
        lines = [each | change | {"name": f"A{each['vat']}{each['name']}z"} for each, change in drawn]
        amounts = [
            adjusted((each["quantity"] * each["unit_price"]).quantize(CENT, ROUND_HALF_UP), each)
            for each in lines
        ]
        total = adjusted(sum(amounts), overall)
        job = api.finish(till, "receipts", as_strings({"lines": lines} | overall))
        document = job["document"]
        assert document, job["error"]
        assert Decimal(document["total"]) == Decimal(till.tape()[-1]["total"]) == total
        assert [each["name"] for each in document["lines"]] == [each["name"] for each in lines]
        for table in ("lines", "vat"):
            assert sum(Decimal(row["gross"]) for row in document[table]) == total
        totals.append(total)

    sell()
    assert [entry["kind"] for entry in till.tape()] == ["receipt"] * len(totals)
    assert till.finish("z_report").document.total == sum(totals)
