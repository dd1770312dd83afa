"""The jobs that send what differs."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from django.utils.translation import gettext_lazy as _

from devices.errors import DeviceError
from fiscal.jobs.operation import Accepted, Operation, Outcome, Run
from fiscal.models import Lane, Part, Printer, SyncCue
from fiscal.sync import plan, plus, problems
from fiscal.sync.items import Item
from fiscal.sync.passwords import settle_unanswered
from fiscal.sync.plu_sending import PluSending
from fiscal.sync.slices import Slice, stops_everything
from fiscal.sync.wanted import Wanted

_PROBLEMS_SHOWN = 200
_SLICE_WORK, _FIRST_SLICE_WORK = 0.03, 0.1
"""About the processor seconds of finding what to send. Booked first, they spread syncs that start at once."""


def _send_items(turn: Slice, pending: Callable[[Wanted], list[Item]]) -> bool:
    """Each item is offered once a job. Returns whether all have been."""
    printer, offered = turn.printer, turn.notes.setdefault("offered", [])
    for item in pending(Wanted(printer, turn.driver.groups)):
        if (key := f"{item.part} {item.number}") in offered:
            continue
        problem = None
        try:
            if item.obstacle:
                raise item.obstacle
            turn.require_idle()
            turn.count("sent", item.send(turn))
        except DeviceError as error:
            if stops_everything(error):
                raise
            problem = problems.problem(printer, item.part, item.number, item.name, error, item.source)
        turn.keep(problems.record, printer, item.part, {item.number: problem})
        turn.count("done")
        offered.append(key)
        # A refused password, or new slots, change what the items after it should be.
        if turn.over or item.part == Part.PAYMENT_SLOTS or (problem and not item.obstacle):
            return False
    turn.commit()
    return True


class Sync(Operation):
    """One that a person asks for also offers again what the printer has refused, and reads the clock."""

    kind = "sync"
    title = _("Sync")
    lane = Lane.BACKGROUND

    def accept(self, printer: Printer, asked: Mapping[str, Any]) -> Accepted:
        return Accepted({"automatic": bool(asked.get("automatic"))})

    def run(self, run: Run) -> Outcome:
        turn = Slice(run)
        return turn.take(partial(self._work, turn), partial(self._report, turn))

    def _work(self, turn: Slice) -> bool:
        settle_unanswered(turn)
        if not turn.book(_SLICE_WORK if "total" in turn.notes else _FIRST_SLICE_WORK):
            return False
        printer, notes, state = turn.printer, turn.notes, plan.state_of(turn.printer)
        if "cued" not in notes:
            turn.driver.refresh()
            if not turn.run.job.request["automatic"]:
                turn.keep(problems.offer_again, printer.sync_problems.all())
            notes["cued"] = state.cued
        if state.basis != plus.basis_of(printer, turn.driver.groups):
            turn.keep(plus.rebase, printer, turn.driver.groups)
            notes["past"] = 0
        turn.commit()

        def pending(wanted: Wanted) -> list[Item]:
            return plan.to_offer(printer, wanted.differing(read_clock=not turn.run.job.request["automatic"]))

        if "total" not in notes:
            notes["total"] = plan.count_pending(printer, pending(Wanted(printer, turn.driver.groups)))
        notes["items_sent"] = notes.get("items_sent") or _send_items(turn, pending)
        return notes["items_sent"] and PluSending(turn, state.unsure).advance()

    def _report(self, turn: Slice, done: bool) -> dict[str, Any]:
        printer, notes = turn.printer, turn.notes
        counts = turn.counts("total", "done", "sent", "deleted")
        # The catalogue may have changed since the items were counted.
        counts["total"] = counts["done"] if done else max(counts["total"], counts["done"])
        if not done:
            return counts
        summary = plan.Summary.of(Wanted(printer, turn.driver.groups))
        turn.keep(summary.record, notes["cued"])
        turn.commit()
        return counts | {
            "plus": printer.programmed_plus.count(),
            "problem_count": printer.sync_problems.count(),
            "problems": list(map(problems.described, printer.sync_problems.all()[:_PROBLEMS_SHOWN])),
            "notices": problems.worded(summary.notices),
        }


class SyncAfterZ(Operation):
    """The few settings that a printer takes only while its day is empty. The next receipt would end that."""

    kind = "sync_after_z"
    title = _("Sync after a Z-report")
    goes_first = True
    parts = (Part.PAYMENT_SLOTS, Part.DEPARTMENT, Part.HEADER, Part.FOOTER, Part.PAYMENT_NAME, Part.CLOCK)

    def run(self, run: Run) -> Outcome:
        turn, printer = Slice(run), run.job.printer
        turn.notes["after_z"] = True
        refused = printer.sync_problems.filter(part__in=self.parts, code__in=problems.AFTER_Z)
        waiting = set(refused.values_list("part", "number"))

        def pending(wanted: Wanted) -> list[Item]:
            return [item for item in wanted.differing() if (item.part, item.number) in waiting]

        def report(done: bool) -> dict[str, int]:
            if done:
                turn.keep(SyncCue.objects.create, printer_id=printer.pk)
            return turn.counts("done", "sent")

        return turn.take(partial(_send_items, turn, pending), report)
