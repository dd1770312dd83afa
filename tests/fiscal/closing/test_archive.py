from datetime import date

import pytest

from fiscal.models import HEAD_OFFICE, ArchivedJournal
from fiscal.worker.attempt import attempt

MONDAY = {"first_date": date(2026, 3, 2), "last_date": date(2026, 3, 2)}


def sell(till, name):
    till.finish("receipt", {"lines": [till.sale()["lines"][0] | {"name": name}]})


@pytest.mark.parametrize(("family", "name"), [("datecs", "Сирене"), ("tremol", "Brânză")])
def test_each_closure_archives_the_journal_and_a_search_finds_the_row(shop, api, family, name):
    till = shop(family)
    till.schedule("22:00", archive_journal=True)
    for day, sold in (("03-02", "Bread"), ("03-03", name)):
        sell(till.at(f"{day} 12:00"), sold)
        till.at(f"{day} 22:00").tick()
    assert [each["day"] for each in api.get("electronic-journals/").json()["results"]] == [
        "2026-03-03",
        "2026-03-02",
    ]
    [found] = api.get("electronic-journals/", {"q": name.lower()}).json()["results"]
    assert (found["day"], [name in row for row in found["matches"]]) == ("2026-03-03", [True])
    assert "Z-REPORT" in api.get(f"electronic-journals/{found['id']}/").json()["text"]


def test_reading_the_journal_gives_way_at_the_next_frame(shop):
    till = shop("datecs")
    for _ in range(3):
        till.sell()
    job, start = till.submit("archive_journal", MONDAY), len(till.bench.written)
    attempt(job.pk, till.line, HEAD_OFFICE, lambda: len(till.bench.written) >= start + 12)
    assert (len(till.bench.written), ArchivedJournal.objects.count()) == (start + 12, 0)
    assert till.sell().state == "succeeded"
    assert ArchivedJournal.objects.get().text.count("Bread") == 4


def test_a_shorter_reading_does_not_replace_the_archive(shop):
    till = shop("datecs")
    till.sell()
    till.finish("archive_journal", MONDAY)
    kept = ArchivedJournal.objects.get().text + "\nA row from the old memory card"
    ArchivedJournal.objects.update(text=kept)
    assert till.finish("archive_journal", MONDAY).state == "succeeded"
    assert ArchivedJournal.objects.get().text == kept
