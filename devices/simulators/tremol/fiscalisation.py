"""What is written to the fiscal memory besides Z-reports: numbers, VAT rates, decimal point, header."""

from collections.abc import Iterable

from devices.simulators.registers import as_decimal
from devices.simulators.tremol.device import Device, Handler
from devices.simulators.tremol.errors import Error, Rejected, require
from devices.simulators.tremol.fields import GROUPS, Fields, Reply, join
from devices.simulators.tremol.memory import Block, FiscalEvent, Owner, Settings


def set_serial_number(device: Device, fields: Fields) -> None:
    password, serial = fields.text(6), fields.next.match(rb"[0-9A-Z]{2}\d{6}").decode()
    fields.end()
    device.require_idle()
    device.check_service_password(password)
    require(not device.fiscalised, Error.NO_ACCESS)
    device.settings.serial_prefix, device.state.serial_digits = serial[:2], int(serial[2:])


def fiscalise(device: Device, fields: Fields) -> None:
    password, settings = fields.text(6), device.settings
    proposed = None
    if fields.next.choice("12") == "1":
        proposed = Owner(fields.next.text(15), fields.next.text(10), fields.next.flag())
        require(proposed.vat_number and proposed.memory_number)
    else:
        fields.skip(";")
    fields.end()
    device.require_idle()
    device.check_service_password(password)
    require(not device.fiscalised, Error.ILLEGAL)
    if proposed is not None:
        settings.proposed_owner = proposed
        return
    if (owner := settings.proposed_owner) is None:
        raise Rejected(Error.ILLEGAL)
    device.require_printer()
    device.require_closed_day()
    point = "2" if settings.fractions else "0"
    device.record(Block.FISCALISATION, owner.vat_number, point, *percentages(device.state.rates))
    settings.owner, settings.proposed_owner = owner, None
    device.state.conditions.discard("unfiscalised")
    device.print_report(["FISCALISATION", owner.vat_number, owner.memory_number])


def read_owner(device: Device, fields: Fields) -> Reply:
    fields.end()
    settings = device.settings
    owner = settings.owner if device.fiscalised else settings.proposed_owner or Owner("", "", False)
    return join(owner.vat_number.ljust(15), owner.memory_number.ljust(10), owner.pays_vat)


def set_rates(device: Device, fields: Fields) -> None:
    password = fields.text(6)
    rates = [fields.next.signed(2, 6, 2, "%") for _ in "ABCD"]
    fields.expect(";00.00")
    fields.end()
    require(all(0 <= rate < 100_00 for rate in rates))
    _require_fiscal_change(device, password)
    rates += [0, 0]
    device.record(Block.VAT_RATES, *percentages(rates))
    device.core.set_rates(rates)
    device.print_report(["VAT RATES", *map(device.core.row, GROUPS, percentages(rates))])


def read_rates(device: Device, fields: Fields) -> Reply:
    fields.end()
    return join(*percentages(device.state.rates))


def percentages(rates: Iterable[int | None]) -> list[str]:
    return [f"{as_decimal(max(rate or 0, 0)):0>5}%" for rate in rates]


def set_decimal_point(device: Device, fields: Fields) -> None:
    password, places = fields.text(6), fields.next.choice("02")
    fields.end()
    _require_fiscal_change(device, password)
    device.record(Block.DECIMAL_POINT, places)
    device.settings.fractions = places == "2"
    device.print_report([device.core.row("DECIMAL PLACES", places)])


def read_decimal_point(device: Device, fields: Fields) -> Reply:
    fields.end()
    return join(2 * device.settings.fractions)


def _require_fiscal_change(device: Device, password: str) -> None:
    device.require_ready()
    device.check_service_password(password)
    device.require_closed_day()


def stored_header(device: Device, fields: Fields) -> None:
    option = fields.choice("012")
    password = fields.next.text(6) if option == "2" else ""
    fields.end()
    device.require_idle()
    state, settings = device.state, device.settings
    if option == "0":
        state.header = list(settings.stored_header)
    elif option == "1":
        device.require_printer()
        rows = ["CURRENT HEADER", *state.header, "STORED HEADER", *settings.stored_header]
        device.print_report(filter(None, rows))
    else:
        device.check_service_password(password)
        device.record(Block.HEADER, *filter(None, state.header))
        settings.stored_header = list(state.header)


def memory_events(device: Device) -> list[FiscalEvent]:
    """Every record but the Z-reports, from the ones that a new simulator is born with."""
    born = device.counters.installed_at
    events = [FiscalEvent(Block.SERIAL_NUMBER, born, 0, [device.serial_number]), *device.events.values()]
    if device.fiscalised and not any(event.block is Block.FISCALISATION for event in events):
        values = [Settings().owner.vat_number, "2", *percentages(device.core.model.rates)]
        events.insert(1, FiscalEvent(Block.FISCALISATION, born, 0, values))
    return events


def memory_blocks(device: Device) -> list[FiscalEvent]:
    """The records that can be read out, in the order in which they were written."""
    closures = [
        FiscalEvent(Block.Z_REPORT, z.at, z.number, [f"{z.number:04}", *map(as_decimal, z.day.gross)])
        for z in device.core.closures.values()
    ]
    events = [event for event in memory_events(device) if event.block not in (Block.HEADER, Block.OWNER)]
    return sorted(closures + events, key=lambda block: block.after_z)


COMMANDS: dict[int, Handler] = {
    0x40: set_serial_number,
    0x41: fiscalise,
    0x42: set_rates,
    0x43: set_decimal_point,
    0x57: stored_header,
    0x61: read_owner,
    0x62: read_rates,
    0x63: read_decimal_point,
}
