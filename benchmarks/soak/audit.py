"""Sets a till's jobs and its printer's journal against the tape."""

from collections import Counter
from decimal import Decimal

from benchmarks.soak.till import is_ours

_SALES = ("receipt", "invoice")
_JOURNALED = (*_SALES, "refund", "credit_note", "return", "cash_in", "cash_out", "z_report")


def findings(till):
    """Yields the name of a count and what adds to it."""
    tape, journal = till.printer.tape(), _journal(till)
    for work in till.done:
        printed, state = work.on(tape), work.job.get("state")
        documents = [each for each in journal if each["job"] == work.job.get("id")]
        about = f"job {work.job.get('id')} on {till.printer.code}: {printed}, {documents}"
        if len(printed) > 1:
            yield "duplicates", about
        if state in ("failed", "cancelled"):
            if printed or documents:
                yield "failed", about
        elif state != "succeeded" or not printed:
            yield "losses", f"{state} {about}"
        elif [_figures(each, printed[0]) for each in documents] != [_figures(printed[0], printed[0])]:
            yield "totals", about
    claimed = [entry for work in till.done for entry in work.on(tape)]
    for entry in tape:
        closure = entry["kind"] == "z_report" and entry["number"] not in till.keypad_z_numbers
        if (closure or is_ours(entry)) and entry not in claimed:
            yield "duplicates", f"no job on {till.printer.code} accounts for {entry}"
    for day, difference in _days(tape, journal).items():
        if difference:
            yield "totals", f"day {day} on {till.printer.code} has {difference} more in the journal"


def _figures(document, entry):
    """Not every printer tells the number of a cash slip."""
    numbered = entry["kind"] in (*_SALES, "refund", "z_report")
    return Decimal(document["total"]), document["number"] if numbered else None


def _days(tape, journal):
    """By Z number, the journal's sales less the tape's."""
    days, day = Counter(), 1
    for entry in tape:
        if entry["kind"] == "z_report":
            day = entry["number"] + 1
        elif entry["kind"] in _SALES and is_ours(entry):
            days[day] -= Decimal(entry["total"])
    for document in journal:
        if document["kind"] in _SALES:
            days[document["z_number"]] += Decimal(document["total"])
    return days


def _journal(till):
    documents, path = [], f"documents/?printer={till.printer.code}&page_size=1000"
    while path:
        page = till.office.get(path)
        documents += [each for each in page["results"] if each["kind"] in _JOURNALED and each["job"]]
        path = page["next"] and page["next"].partition("/api/v1/")[2]
    return documents
