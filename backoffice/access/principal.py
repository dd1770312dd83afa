"""The one place that decides what someone may do and see."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from itertools import compress
from typing import Any, TypeVar

from django.db.models import Q, QuerySet
from django.utils.functional import cached_property

from backoffice.access import second_factor
from backoffice.access.audited import OPEN_TO_ALL_STORES
from backoffice.models import Access, Change, Role
from fiscal.jobs.submitting import Actor
from fiscal.models import HEALTH_POLL, Job, Printer
from fiscal.models.printers import DRAFT
from fiscal.stores.ownership import is_node

Rows = TypeVar("Rows", bound=QuerySet[Any])


class Right(Enum):
    ANY = auto()
    """Every role has it."""
    SELL = auto()
    """Receipts, invoices, refunds, cash, slips, drawer and display."""
    READ = auto()
    """Settings, the journal, reports and exports."""
    OPERATE = auto()
    """Reports on paper, readings, syncs and reviews."""
    CONFIGURE = auto()
    """A store's own printers, operators and prices."""
    ADMINISTER = auto()
    """What the stores share: the list of stores, catalogues, people and tokens."""
    SERVICE = auto()
    """What cannot be undone. No role has it by itself."""
    REFUND_BY_DETAILS = auto()
    """A refund by what a paper shows, which the journal may be unable to check."""
    DAY_TOTALS = auto()
    """An X-report, and the reading of the day's totals."""
    PROGRAM = auto()
    """Jobs that set something on a printer, such as its clock."""


HEAD_OFFICE_ONLY = (Right.CONFIGURE, Right.ADMINISTER)
"""Nobody has these on a store's computer, whose configuration comes from head office."""


TILL_PERMISSIONS = {"refund_by_details": Right.REFUND_BY_DETAILS, "day_totals": Right.DAY_TOTALS}
"""What a manager has and a till can be given, by the field of a grant that gives it."""


RIGHTS: dict[str, frozenset[Right]] = {
    Role.ADMIN: frozenset(Right) - {Right.SERVICE},
    Role.MANAGER: frozenset(
        {Right.ANY, Right.SELL, Right.READ, Right.OPERATE, Right.CONFIGURE, Right.PROGRAM}
        | {*TILL_PERMISSIONS.values()}
    ),
    Role.ACCOUNTANT: frozenset({Right.ANY, Right.READ}),
    Role.TILL: frozenset({Right.ANY, Right.SELL}),
}


@dataclass(frozen=True)
class Principal:
    actor: Actor
    role: str
    stores: frozenset[int] | None
    """None is all of them."""
    service: bool = False
    permissions: frozenset[Right] = frozenset()

    @classmethod
    def of(
        cls,
        actor: Actor,
        role: str,
        all_stores: bool,
        service: bool,
        stores: Iterable[int | None],
        switches: Iterable[bool] = (),
    ) -> "Principal":
        """`switches` are the grant's fields, in the order of `TILL_PERMISSIONS`."""
        given = frozenset(compress(TILL_PERMISSIONS.values(), switches))
        own = None if all_stores or role == Role.ADMIN else frozenset(filter(None, stores))
        return cls(actor, role, own, service, given)

    def may(self, right: Right) -> bool:
        if right is Right.SERVICE:
            return self.service and self.may(Right.OPERATE)
        if right in self.permissions:
            return self.may(Right.SELL)
        return right in RIGHTS.get(self.role, ()) and not (right in HEAD_OFFICE_ONLY and self.is_on_a_node)

    @cached_property
    def is_on_a_node(self) -> bool:
        return is_node()

    def sees(self, printer: Printer) -> bool:
        """As `visible`, for a printer that has been read already."""
        return printer.driver != DRAFT and (self.stores is None or printer.store_id in self.stores)

    def visible(self, rows: Rows) -> Rows:
        """A model that does not declare its `store_path` raises here, so none is left open by mistake."""
        path = rows.model.store_path
        if rows.model is Printer:
            rows = rows.exclude(driver=DRAFT)
        if rows.model is Job:
            rows = rows.exclude(kind=HEALTH_POLL)
        if rows.model is Job and not self.may(Right.READ):
            rows = rows.filter(submitter=self.actor.id)
        if rows.model is Change and not self.may(Right.ADMINISTER):
            own = Q(store__isnull=False) if self.stores is None else Q(store__in=self.stores)
            return rows.filter(own | Q(kind__in=OPEN_TO_ALL_STORES))
        return rows if path is None or self.stores is None else rows.filter(**{f"{path}__in": self.stores})


def principal_of_user(user: Any) -> Principal | None:
    """For a request's user. None for someone who is not logged in, owes a second factor, or has no role."""
    if not user.is_active:
        return None
    if not hasattr(user, "_principal"):
        user._principal = None if second_factor.is_due(user) else role_of_user(user)
    return user._principal


def role_of_user(user: Any) -> Principal | None:
    """What someone may do once they are in."""
    rows = list(
        Access.objects.filter(user=user).values_list(
            "role", "all_stores", "service", "stores", *TILL_PERMISSIONS
        )
    )
    if rows:
        role, all_stores, service, _, *switches = rows[0]
        return Principal.of(
            actor_of_user(user), role, all_stores, service, (row[3] for row in rows), switches
        )
    return Principal(actor_of_user(user), Role.ADMIN, None) if user.is_superuser else None


def actor_of_user(user: Any) -> Actor:
    return Actor(f"user:{user.pk}", user.get_username())
