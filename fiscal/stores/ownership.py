"""Which stores this installation runs. Head office has only a copy of one that a node runs."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _

from fiscal.db import reading
from fiscal.errors import StoreUnreachable
from fiscal.models import Membership, Runner, Standing, Store

Rows = TypeVar("Rows", bound=QuerySet[Any, Any])
P = ParamSpec("P")
R = TypeVar("R")

RELAYED: dict[str, Callable[..., Any]] = {}
"""By the name under which a call travels."""


def _runner_of(model: Any) -> str:
    return "runner" if model is Store else f"{model.store_path}__runner"


def run_here(rows: Rows) -> Rows:
    """The rows that this installation's workers and periodic tasks may act on."""
    return rows.filter(**{_runner_of(rows.model): Runner.HERE})


def held_here(rows: Rows) -> Rows:
    """As `run_here`, with a store that is being handed over: its jobs still have to end."""
    return rows.filter(**{f"{_runner_of(rows.model)}__in": (Runner.HERE, Runner.LEAVING)})


def store_elsewhere(row: Model) -> int | None:
    """The id of the row's store, if this installation has only a copy of it."""
    model: Any = type(row)
    found = model.objects.filter(pk=row.pk, **{_runner_of(model): Runner.ELSEWHERE}).order_by()
    return found.values_list(model.store_path, flat=True).first()


def is_node() -> bool:
    return bool(reading.rows("SELECT 1 FROM fiscal_membership LIMIT 1"))


def not_taking_jobs() -> StoreUnreachable:
    standing = Membership.objects.values_list("standing", flat=True).first()
    if standing in (Standing.RETURNED, Standing.REVOKED, Standing.COPY):
        text = _("This computer no longer runs the store. Its state is: %(state)s. Ask head office.")
        return StoreUnreachable(text % {"state": Standing(standing).label})
    return StoreUnreachable(
        _("The store is being handed over. Send the same request again, with the same Idempotency-Key.")
    )


def relay(store_id: int, name: str, *arguments: Any, **options: Any) -> Any:
    """Runs a relayed function on the store's node. Raises what it raises, or StoreUnreachable."""
    from fiscal.node import calls  # It is in a layer above the functions that it runs.

    return calls.call(store_id, name, arguments, options)


def relayed(name: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """For a function that writes a node's rows. Its first argument is a row of the store.

    At head office it runs on the store's node, if there is one, so call it outside a transaction. The name
    and the arguments are part of the wire format. `fiscal.node.values` lists what can travel.
    """

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        @wraps(function)
        def where_it_runs(*arguments: P.args, **options: P.kwargs) -> R:
            row: Any = arguments[0] if arguments else options[function.__code__.co_varnames[0]]
            if store_id := store_elsewhere(row):
                return relay(store_id, name, *arguments, **options)
            return function(*arguments, **options)

        RELAYED[name] = where_it_runs
        return where_it_runs

    return decorate
