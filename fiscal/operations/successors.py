"""Moves a printer to the driver of its own generation."""

from collections.abc import Mapping
from contextlib import closing
from datetime import timedelta
from typing import Any

from django.utils.translation import gettext_lazy as _

from devices.driver import Driver
from devices.errors import InvalidRequest
from devices.registry import connect, driver_names, get_driver
from fiscal.db.jsonable import to_jsonable
from fiscal.errors import Rejected
from fiscal.jobs.operation import Accepted, Operation, Outcome, Run
from fiscal.models import Device, Health, Printer


def has_successor(family: type[Driver]) -> bool:
    return any(_predecessor(name) == family.name for name in driver_names())


def _predecessor(name: str) -> str:
    try:
        return get_driver(name).predecessor
    except InvalidRequest:
        return ""  # A plugin that cannot be loaded succeeds nothing.


class MoveToSuccessor(Operation):
    """It is the same device, so its journal and its run of Z numbers go on.

    As a job it waits for any document in flight, whose checkpoints only the old driver can read.
    """

    kind = "move_to_successor"
    title = _("Move to the newer driver")
    goes_first = True
    lifetime = timedelta(minutes=10)

    def offered_by(self, family: type[Driver]) -> bool:
        return has_successor(family)

    def accept(self, printer: Printer, asked: Mapping[str, Any]) -> Accepted:
        if not has_successor(printer.family):
            raise Rejected("no_successor", f"No driver is newer than {printer.family.title}.")
        return Accepted({})

    def run(self, run: Run) -> Outcome:
        printer = run.job.printer
        run.driver.refresh()
        if not (name := run.driver.successor()):
            raise Rejected("no_successor", f"This printer is on the right driver, {printer.family.title}.")
        with closing(run.bare_link(printer.driver_settings.baud)) as link:
            newer = connect(name, link, settings=printer.all_settings)
        # The old driver knows the device by its number, so it tells if the cable was swapped meanwhile.
        run.driver.refresh()
        run.close_link()
        result = {"from": printer.driver, "to": name}
        return Outcome(result=result, store=lambda: _store(printer.pk, newer))


def _store(printer_id: int, newer: Driver) -> None:
    # The newer driver may read the serial number from another register.
    Device.objects.filter(pk=printer_id).update(
        serial_number=to_jsonable(newer.identity.serial_number)[:64],
        identity=to_jsonable(newer.identity),
        vat_groups=to_jsonable(newer.groups),
    )
    Health.objects.filter(pk=printer_id).update(successor="")
    printer = Printer.objects.get(pk=printer_id)
    printer.driver = newer.name
    printer.save(update_fields=["driver"])
