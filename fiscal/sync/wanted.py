"""The items that head office wants on one printer, each beside what the printer is known to hold."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from django.utils.functional import cached_property

from devices import programming, records
from devices.capabilities import Capability
from devices.checks import check_operator
from devices.pricing import find_group
from devices.readings import VatGroup
from devices.receipt import Method, Operator
from fiscal import models
from fiscal.db import vault
from fiscal.db.jsonable import from_jsonable
from fiscal.models import Department, Doubt, Part, Printer, ProfileUse
from fiscal.stores.catalogue import rate_on
from fiscal.sync import clock, profiles
from fiscal.sync.items import (
    DepartmentItem,
    DroppedLogo,
    Item,
    Lines,
    Logo,
    PaymentName,
    PaymentSlots,
    mark_of,
)
from fiscal.sync.passwords import OperatorName, Password, PasswordInDoubt


class Wanted:
    """Without `groups`, it goes by the VAT groups that the printer had when it was last seen."""

    def __init__(self, printer: Printer, groups: tuple[VatGroup, ...] | None = None) -> None:
        self.printer, self.family, self.settings = printer, printer.family, printer.driver_settings
        self.groups = groups or from_jsonable(printer.device.vat_groups, tuple[VatGroup, ...])

    def differing(self, *, read_clock: bool = False) -> list[Item]:
        """In the order in which they are sent. A printer's names for its slots come after the slots."""
        paper = map(self._known, (*self._departments(), *self._paper()))
        items = (self._slots(), *self._operators(), *paper, *self._clock(read_clock))
        return [item for item in items if item.differs]

    def unsupported(self) -> list[str]:
        """The parts that are wanted, and that the family has no place for."""
        profile = self._use.profile if self._use else None
        operators = self.printer.store.operators.filter(active=True)
        wanted = {
            Capability.DEPARTMENTS: Department.objects.filter(country=self.printer.store.country).exists,
            Capability.OPERATOR_PASSWORDS: operators.exclude(sealed_password="").exists,
            Capability.LOGO: lambda: profile and profile.logo,
            Capability.PAYMENT_NAMES: lambda: (
                profile and profiles.payments_of(profile, self.family.name, "name")
            ),
        }
        return [str(part) for part, given in wanted.items() if not self._can(part) and given()]

    @cached_property
    def _use(self) -> ProfileUse | None:
        uses = ProfileUse.objects.select_related("profile", "store").prefetch_related("profile__payments")
        return uses.filter(store=self.printer.store_id).first()

    @cached_property
    def _held(self) -> dict[tuple[str, int], Any]:
        return {(row.part, row.number): row.value for row in self.printer.programmed_settings.all()}

    def _known(self, item: Item) -> Item:
        item.held = self._held.get((item.part, item.number))
        return item

    def _can(self, capability: Capability) -> bool:
        return capability in self.family.capabilities

    def _departments(self) -> Iterator[Item]:
        def fitted(department: records.Department) -> records.Department:
            fit = programming.fit_department(self.family, self.settings, department)
            letter = find_group(self.groups, fit.vat, fit.vat_group).letter if self.groups else fit.vat_group
            return replace(fit, vat_group=letter)

        if self._can(Capability.DEPARTMENTS):
            rows = Department.objects.filter(country=self.printer.store.country)
            for row in rows.values_list("number", "name", rate_on(self.printer), "vat_group"):
                yield DepartmentItem(Part.DEPARTMENT, *row[:2]).fit(partial(fitted, records.Department(*row)))

    def _operators(self) -> Iterator[Item]:
        # Those with higher numbers share a slot, and the printer holds nothing of theirs.
        operators = list(
            self.printer.store.operators.filter(active=True, number__lte=self.family.limits.operators)
        )
        if not operators:
            return
        held = {row.number: row for row in self.printer.held_passwords.all()}
        doubted = {number for number, row in held.items() if row.doubt == Doubt.UNKNOWN}
        doubted = (doubted | set(self.printer.device.refused_passwords)) & {each.number for each in operators}
        for operator in operators:
            number = operator.number
            old = vault.unseal(held[number].sealed_password) if number in held else None
            for item in self._operator(operator, old, number in doubted):
                # The next password is likely to be wrong for the same reason, and counts towards the lock.
                if doubted and item.differs and not item.obstacle:
                    item.obstacle = PasswordInDoubt(number if number in doubted else min(doubted))
                yield item

    def _operator(self, operator: models.Operator, old: str | None, doubted: bool) -> Iterator[Item]:
        number, factory = operator.number, self.family.default_password
        if self._can(Capability.OPERATOR_NAMES):
            named = self._known(OperatorName(Part.OPERATOR, number, operator.name, password=old))
            yield named.fit(partial(self._fitted_name, Operator(number, name=operator.name)))
        new = operator.password or factory
        fits = self._can(Capability.OPERATOR_PASSWORDS)
        if fits and (doubted or new != (old or factory)):
            item = Password(Part.PASSWORD, number, operator.name, old=old, new=new)
            item.fit(partial(check_operator, self.family, Operator(number, new)))
            # The cipher text changes with each edit, and gives nothing away.
            item.wanted = mark_of(operator.sealed_password.encode())
            yield item

    def _fitted_name(self, operator: Operator) -> str:
        return programming.fit_operator(self.family, self.settings, operator).name

    def _slots(self) -> Item:
        applied = self._held.get((Part.PAYMENT_SLOTS, 0)) or {}
        mapped = profiles.payments_of(self._use.profile, self.family.name, "slot") if self._use else {}
        wanted = {method.value: slot for method, slot in mapped.items()}
        own = self.printer.settings.get("payment_slots", {})
        return PaymentSlots(Part.PAYMENT_SLOTS, wanted=wanted, held={m: own[m] for m in applied if m in own})

    def _paper(self) -> Iterator[Item]:
        if not self._use:
            return
        profile, family, settings = self._use.profile, self.family, self.settings
        for part in (Part.HEADER, Part.FOOTER):
            if lines := profiles.lines_of(profile, part, self._use):
                yield Lines(part).fit(partial(programming.fit_lines, family, settings, part.value, lines))
        if profile.no_footer and self._can(Capability.FOOTER):
            yield Lines(Part.FOOTER, wanted=[])
        if self._can(Capability.PAYMENT_NAMES):
            slots, taken = family.slots(settings), set()
            for method, name in profiles.payments_of(profile, family.name, "name").items():
                # Of the methods that share a slot, the first names it.
                if method in slots and slots[method] not in taken:
                    taken.add(slots[method])
                    item = PaymentName(Part.PAYMENT_NAME, family.slot_names.index(slots[method]) + 1, name)
                    item.method = method
                    yield item.fit(partial(self._fitted_payment, method, name))
        if profile.logo and self._can(Capability.LOGO):
            yield Logo(Part.LOGO, wanted=mark_of(bytes(profile.logo)), image=bytes(profile.logo))
        elif self._can(Capability.LOGO):
            yield DroppedLogo(Part.LOGO)

    def _fitted_payment(self, method: Method, name: str) -> str:
        return programming.fit_payment_names(self.family, self.settings, {method: name}).popitem()[1]

    def _clock(self, read: bool) -> Iterator[Item]:
        if self._use and self._use.profile.keeps_clock and self._can(Capability.CLOCK):
            drift = clock.drift_of(self.printer) or 0
            if read or abs(drift) > clock.TOLERANCE:
                yield clock.item_for(drift)
