"""Sets a till's jobs and its printer's journal against the tape, and counts what came of them."""

import sys
from collections import Counter, defaultdict
from decimal import Decimal

from benchmarks.figures import Figure
from benchmarks.soak.till import is_ours
from devices.simulators.faults import Kind
from fiscal.errors import INTERNAL

_SALES = ("receipt", "invoice")
_JOURNALED = (*_SALES, "refund", "credit_note", "return", "cash_in", "cash_out", "z_report")
_MUST_BE_NONE = {
    "duplicates": "documents printed twice, or by no job",
    "losses": "jobs lost: never final, or succeeded and not on the tape",
    "failed": "failed jobs that are on the tape",
    "totals": "documents and days on which journal and tape differ",
    "internal": "jobs that met an internal error",
}


def findings(till):
    """Yields the name of a count and what adds to it."""
    tape, code = till.printer.tape(), till.printer.code
    journal = [each for each in till.journal() if each["kind"] in _JOURNALED and each["job"]]
    by_job, by_total, claimed = defaultdict(list), defaultdict(list), set()
    for document in journal:
        by_job[document["job"]].append(document)
    for entry in tape:
        by_total[Decimal(entry["total"])].append(entry)
    for work in till.done:
        printed, documents = work.on(by_total.get(work.total, tape)), by_job[work.job.get("id")]
        claimed.update(map(id, printed))
        for name in _breaches(work.job.get("state"), printed, documents):
            yield name, f"{work} on {code}: {printed}, {documents}"
    for entry in tape:
        closure = entry["kind"] == "z_report" and entry["number"] not in till.keypad_z_numbers
        if (closure or is_ours(entry)) and id(entry) not in claimed:
            yield "duplicates", f"no job on {code} accounts for {entry}"
    for day, difference in _days(tape, journal).items():
        if difference:
            yield "totals", f"day {day} on {code} has {difference} more in the journal"


def _breaches(state, printed, documents):
    if len(printed) > 1:
        yield "duplicates"
    if state in ("failed", "cancelled"):
        if printed or documents:
            yield "failed"
    elif state != "succeeded" or not printed:
        yield "losses"
    elif [_figures(each, printed[0]) for each in documents] != [_figures(printed[0], printed[0])]:
        yield "totals"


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


def _cause_of_review(work, driver):
    if work.meddled:
        return "the keypad was used while the job waited"
    return f"{driver} {work.route}: {work.review['message'].split('. ')[0]}"


class Tally:
    """Named counts, each by cause."""

    def __init__(self):
        self.counts = defaultdict(Counter)

    def __iadd__(self, other):
        for name, causes in other.counts.items():
            self.counts[name].update(causes)
        return self

    def audit(self, till):
        for work in till.done:
            self.counts["jobs"][work.route] += 1
            failure = work.job["error"] if work.job.get("state") == "failed" else None
            if failure:
                self.counts["failures"][failure["code"]] += 1
            if work.review:
                self.counts["reviews"][_cause_of_review(work, till.driver)] += 1
            if any(error and error["code"] == INTERNAL.code for error in (failure, work.review)):
                self.breach("internal", till.driver, f"{work} on {till.printer.code}")
        self.counts["faults"].update(+till.wire.struck)
        for name, about in findings(till):
            self.breach(name, till.driver, about)

    def breach(self, name, cause, about):
        print(f"{name}: {about}", file=sys.stderr)
        self.counts[name][cause] += 1

    def figure(self, work, name, setting="", **target):
        causes = self.counts[name]
        method = "; ".join(f"{cause} {count:,}" for cause, count in causes.most_common())
        return Figure(work, causes.total(), method=setting + method, **target)

    def figures(self, title, setting, jobs):
        yield self.figure(f"{title}: jobs", "jobs", f"{setting}: ", at_least=jobs)
        yield self.figure(f"{title}: faults that struck", "faults", at_least=1)
        spared = ", ".join(kind for kind in Kind if kind not in self.counts["faults"])
        kinds, method = len(self.counts["faults"]), spared and f"all but {spared}"
        yield Figure(f"{title}: kinds of fault that struck", kinds, at_least=len(Kind), method=method)
        for name, words in _MUST_BE_NONE.items():
            yield self.figure(f"{title}: {words}", name, at_most=0)
        yield self.figure(f"{title}: failed jobs", "failures")
        yield self.figure(f"{title}: reviews", "reviews")
