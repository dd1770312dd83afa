"""One slice's work on a printer's PLUs: read back what is in doubt, delete, then program."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from django.db.models import QuerySet

from devices import programming, records
from devices.errors import Code, DeviceError, Refused
from fiscal.models import Part, ProgrammedPlu, SyncProblem, SyncState
from fiscal.sync import plus, problems
from fiscal.sync.slices import Slice, stops_everything

_SMALLEST_BATCH, _LARGEST_BATCH = 50, 1000
_NOT_THE_EXTRAS = frozenset({Code.DAY_NOT_CLOSED, Code.TABLE_FULL})


def _offers(wanted: records.Plu) -> Iterator[records.Plu]:
    yield wanted
    plainer = dict.fromkeys([replace(wanted, barcode=""), replace(wanted, **plus.EXTRAS)])
    yield from (offer for offer in plainer if offer != wanted)


class PluSending:
    """The job's notes hold the `stage`, and the last PLU number that it has got `past`."""

    def __init__(self, turn: Slice, unsure: list[int] | None) -> None:
        self._turn, self._printer, self._driver, self._notes = turn, turn.printer, turn.driver, turn.notes
        self._state = SyncState.objects.filter(pk=turn.printer.pk)
        self._unsure = unsure or []
        self._touched = False
        self._known: dict[int, ProgrammedPlu] = {}
        self._held: dict[int, ProgrammedPlu | None] = {}
        self._problems: dict[int, SyncProblem | None] = {}

    def advance(self) -> bool:
        """Whether nothing is left."""
        try:
            while not self._touched:
                if not self._batch():
                    return True
        finally:
            if self._touched:
                self._keep()
        return False

    def _batch(self) -> bool:
        notes, size = self._notes, self._notes.get("batch", _SMALLEST_BATCH)
        if self._unsure:
            self._read_back()
        elif not notes.get("removed"):
            if rows := list(plus.removable(self._printer)[:size]):
                self._each(rows, self._delete)
            else:
                notes["removed"] = True
        elif rows := list(self._differing().filter(number__gt=notes.get("past", 0))[:size]):
            self._each(rows, self._program)
        elif notes.get("round") == "first of two":
            notes.update({"round": "second", "past": 0})
        else:
            return False
        return True

    def _differing(self) -> QuerySet[Any]:
        """With nothing refused there is nothing to leave out, and the query is a third shorter."""
        refused = self._printer.sync_problems.filter(part=Part.PLU).exists()
        return plus.differing(self._printer, with_refused=not refused)

    def _load(self, numbers: list[int]) -> None:
        self._touched = True
        self._known = {row.number: row for row in self._printer.programmed_plus.filter(number__in=numbers)}

    def _read_back(self) -> None:
        self._load(numbers := self._unsure[:_LARGEST_BATCH])
        for number in numbers:
            # A batch also names the numbers that are too high for this printer.
            if number <= self._driver.limits.plus:
                self._read(number)
            self._unsure.pop(0)
            if not self._turn.after_item():
                break
        self._notes.pop("held", None)

    def _each(self, rows: list[Any], act: Callable[[Any], None]) -> None:
        self._turn.require_idle()
        self._load(numbers := [row.number for row in rows])
        if "held" not in self._notes:
            self._notes["held"] = self._printer.programmed_plus.count()
        # If the worker dies now, its successor knows which PLUs to ask about.
        self._turn.keep(self._state.update, unsure=numbers)
        self._turn.commit()
        for done, row in enumerate(rows, 1):
            self._unsure = [row.number]
            act(row)
            self._unsure = []
            self._turn.count("done")
            if not self._turn.after_item():
                self._notes["batch"] = max(_SMALLEST_BATCH, done * 3 // 2)
                return
        self._notes["batch"] = min(_LARGEST_BATCH, max(_SMALLEST_BATCH, 4 * len(rows)))

    def _delete(self, row: ProgrammedPlu) -> None:
        try:
            programming.delete_plu(self._driver, row.number)
        except DeviceError as error:
            if stops_everything(error):
                raise
            self._problems[row.number] = self._problem(row, error, plus.REMOVED)
            return
        self._held[row.number] = self._problems[row.number] = None
        self._turn.count("deleted")
        self._turn.count("held", -1)
        self._notes["made_room"] = True

    def _program(self, row: Any) -> None:
        driver, known = self._driver, self._known.get(row.number)
        try:
            wanted = plus.fitted(type(driver), driver.settings, driver.groups, row, known)
            if not known and (self._notes.get("full") or self._notes["held"] >= driver.limits.plu_capacity):
                raise Refused(Code.TABLE_FULL, f"it holds {self._notes['held']} PLUs")
            held = self._send(wanted, known.record if known else None)
        except DeviceError as error:
            if stops_everything(error):
                raise
            self._notes["full"] = self._notes.get("full") or error.code is Code.TABLE_FULL
            self._problems[row.number] = self._problem(row, error, row.source, round(row.price_now, 2))
        else:
            # A barcode may be refused only because a PLU further on has yet to give it up.
            again = held != wanted and self._notes.get("round") != "second"
            if again:
                self._notes["round"] = "first of two"
                self._turn.count("done", -1)
            self._held[row.number] = plus.programmed(self._printer, held, "" if again else row.source)
            self._problems[row.number] = None
            self._turn.count("held", known is None)
        self._notes["past"] = row.number

    def _send(self, wanted: records.Plu, held: records.Plu | None) -> records.Plu:
        """A refusal seldom names its cause, so the PLU is offered again with fewer extras."""
        refusals = []
        for offer in _offers(wanted):
            if offer == held:
                return offer
            try:
                programming.program_plu(self._driver, offer, held)
            except Refused as refusal:
                if stops_everything(refusal):
                    raise
                refusals.append(refusal)
                # Part of it may have been written.
                held = self._read(wanted.number)
                if refusal.code in _NOT_THE_EXTRAS:
                    break
            else:
                self._turn.count("sent")
                return offer
        raise refusals[0]

    def _read(self, number: int) -> records.Plu | None:
        found, known = self._driver.read_plu(number), self._known.get(number)
        source, listed = known.source if known and known.record == found else "", not known or known.listed
        self._held[number] = plus.programmed(self._printer, found, source, listed) if found else None
        return found

    def _problem(self, row: Any, error: DeviceError, source: str, price: Any = None) -> SyncProblem:
        return problems.problem(self._printer, Part.PLU, row.number, row.name, error, source, price)

    def _keep(self) -> None:
        turn, printer = self._turn, self._printer
        gone = [number for number, row in self._held.items() if row is None]
        turn.keep(plus.remember, printer, [row for row in self._held.values() if row], gone)
        turn.keep(problems.record, printer, Part.PLU, self._problems)
        if self._notes.pop("made_room", False):
            turn.keep(printer.sync_problems.filter(code=Code.TABLE_FULL).update, source="")
        turn.keep(self._state.update, unsure=self._unsure or None)
