"""The one way in, for the admin, the API and the command."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from django.core.exceptions import ObjectDoesNotExist, PermissionDenied, ValidationError
from django.db import IntegrityError, transaction
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from backoffice.access.audit import is_secret
from backoffice.access.principal import Principal
from backoffice.doubts import Doubt, Doubter
from backoffice.importing import values
from backoffice.importing.entries import Action, Difference, Entry, Problem
from backoffice.importing.kinds.base import Kind
from backoffice.importing.planning import Planner
from backoffice.importing.reading.cells import Unreadable
from backoffice.importing.reading.headers import Vocabulary
from backoffice.importing.reading.table import read_table
from fiscal.errors import Conflict, Rejected
from fiscal.models.validators import validate_country

_MOST_WARNINGS = 20


@dataclass(frozen=True)
class Plan:
    kind: Kind
    entries: list[Entry]

    @cached_property
    def counts(self) -> dict[str, int]:
        counted = Counter(entry.action for entry in self.entries)
        return {action.value: counted[action] for action in Action}

    def having(self, *actions: Action) -> Iterator[Entry]:
        return (entry for action in actions for entry in self.entries if entry.action is action)

    def problems(self) -> Iterator[Problem]:
        return (problem for entry in self.entries for problem in entry.problems)

    @cached_property
    def warnings(self) -> list[Doubt]:
        """Each likely mistake once, with the first row that has it."""
        doubter, first, counts = Doubter(), dict[Doubt, int](), Counter[Doubt]()
        for entry in self.having(Action.CHANGED, Action.ADDED):
            for doubt in doubter.about(entry.after, entry.before):
                first.setdefault(doubt, entry.row)
                counts[doubt] += 1
        one, many = _("Row %(row)d: %(doubt)s"), _("Row %(row)d and %(more)d more: %(doubt)s")
        return [
            replace(
                doubt,
                message=(many if count > 1 else one)
                % {"row": first[doubt], "more": count - 1, "doubt": doubt.message},
            )
            for doubt, count in counts.most_common(_MOST_WARNINGS)
        ]

    def subject(self, entry: Entry) -> str:
        return self.kind.describe(entry.after) if entry.after else ""

    def shown(self, record: Any, field: str) -> str | None:
        return None if record is None or is_secret(field) else self.kind.spell(self.kind.get(record, field))

    def differences(self, entry: Entry) -> list[Difference]:
        if entry.problems:
            return []
        fields = entry.changed
        if entry.before is None:
            fields = tuple(
                each for each in self.fields if self.kind.get(entry.after, each) not in (None, "", {})
            )
        return [
            Difference(each, self.shown(entry.before, each), self.shown(entry.after, each)) for each in fields
        ]

    @cached_property
    def fields(self) -> list[str]:
        """What a new record is shown with."""
        kind = self.kind
        shown = {*kind.table.columns, *kind.required} - {*kind.key, *kind.qualifiers, *kind.guards}
        return [each.field for each in kind.headings() if each.field in shown]

    def fingerprint(self) -> str:
        """Differs if the same file would now do something else."""
        digest = hashlib.sha256()
        for entry in self.entries:
            digest.update(f"{entry.action}{self.differences(entry) if entry.changed else ''}".encode())
        return digest.hexdigest()

    def apply(self) -> None:
        if problem := next(self.problems(), None):
            raise Rejected("refused_rows", str(problem), "file")
        if not (entries := list(self.having(Action.CHANGED, Action.ADDED))):
            return
        try:
            write = self.kind.writer(entries)
            with transaction.atomic():
                write()
        except (IntegrityError, ObjectDoesNotExist, ValidationError):
            message = "Someone else changed these records meanwhile, so nothing was imported. Try again."
            raise Conflict("conflict", message) from None


def plan_import(kind: type[Kind], data: bytes, by: Principal, country: str = "", sheet: str = "") -> Plan:
    """Holds no transaction: on SQLite, one would keep every receipt waiting."""
    if not by.may(kind.right):
        raise PermissionDenied
    country = _country(kind, country.strip())
    table = read_table(data, Vocabulary(kind.headings()), kind.key, country, sheet.strip())
    importing = kind(table, by, country)
    if not (entries := Planner(importing).entries()):
        raise Unreadable("The columns that can be imported are empty.", code="no_rows")
    return Plan(importing, entries)


def _country(kind: type[Kind], country: str) -> str:
    if not country:
        if kind.needs_country:
            raise Rejected("invalid", "Choose the country whose catalogue this is.", "country")
        return ""
    try:
        validate_country(country := values.country(country))
    except ValidationError as error:
        raise Rejected("invalid", error.messages[0], "country") from None
    return country
