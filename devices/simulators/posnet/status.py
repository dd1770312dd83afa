"""Status, counters and identity."""

import hashlib
from datetime import datetime

from devices.simulators.posnet.errors import Error, require
from devices.simulators.posnet.fields import Reply, by_group, hexadecimal, rate_fields, whole
from devices.simulators.posnet.memory import Mode, RecordType
from devices.simulators.posnet.printer import Printer, receipt_totals
from devices.simulators.posnet.table import READS, command
from devices.simulators.registers import Day

COVER_UP, NO_PAPER = 3, 5
READY, WANTS_KEY, WANTS_HELP = 0, 2, 3
NEVER = datetime(2000, 1, 1)


def day_fields(day: Day, invoices: int, receipts: int) -> Reply:
    return {
        **by_group("f", day.invoiced),
        "fn": invoices,
        **by_group("p", receipt_totals(day)),
        "pn": receipts,
        "ct": day.sums.get("cancelled", 0),
        "cn": day.counts.get("cancelled", 0),
        "cc": day.counts.get("goods_change", 0),
    }


@command("scomm")
def general(printer: Printer) -> Reply:
    return {
        "fs": printer.fiscal,
        "tz": printer.day_is_empty,
        "ts": printer.mode.value,
        "hr": any(printer.state.header),
        "nu": printer.serial_number,
    }


@command("strns")
def transaction(printer: Printer) -> Reply:
    last = printer.memory.transaction
    document = None if printer.mode is Mode.NONE else printer.state.open
    return {
        "to": int(document is not None),
        "ts": last.mode.value,
        **by_group("v", document.gross if document else last.gross),
        "pp": last.issued,
        "pm": last.returned,
        "re": last.change,
        "fp": last.paid,
    }


@command("sfsk")
def fiscal_memory(printer: Printer) -> Reply:
    core = printer.core
    return {
        "fs": printer.fiscal,
        "cl": len(printer.records(RecordType.RESET)),
        "rd": core.z_number,
        "vt": len(printer.records(RecordType.RATES)),
        **rate_fields(printer.state.rates),
        "rw": core.closures[core.z_number].at if core.z_number else NEVER,
        "nu": printer.serial_number,
    }


@command("stot")
def totals(printer: Printer) -> Reply:
    day = day_fields(printer.state.day, printer.count("invoice"), printer.count("receipt"))
    return {"no": printer.core.z_number + 1, **day, **rate_fields(printer.state.rates)}


@command("scnt")
def counters(printer: Printer) -> Reply:
    return {
        "rd": printer.core.z_number,
        "hn": printer.header_number,
        "bn": printer.count("receipt"),
        "fn": printer.memory.invoices,
        "nu": printer.serial_number,
    }


@command("sprn")
def mechanism(printer: Printer) -> Reply:
    return {"pr": COVER_UP if printer.core.has("cover_open") else NO_PAPER if printer.jammed else 0}


@command("sdev")
def device(printer: Printer) -> Reply:
    state = WANTS_KEY if printer.wants_key else WANTS_HELP if printer.waiting else READY
    return {"ds": state, "cp": True, "qe": not printer.waiting}


@command("sid")
def identity(printer: Printer) -> Reply:
    return {"nm": "POSNET Thermal HS FV EJ", "vr": "6.01"}


@command("ecbufinfoget")
def journal_buffer(printer: Printer) -> Reply:
    """The buffer holds only the open printout: finished ones go straight to the card."""
    document = printer.state.open
    return {"sf": max(1_048_576 - (sum(map(len, document.paper)) if document else 0), 0)}


@command("ecmedinfoget")
def journal_card(printer: Printer) -> Reply:
    return {"pr": 1, "sf": max(2_000_000 - printer.state.documents, 0)}


@command("ecpubkeyget")
def public_key(printer: Printer) -> Reply:
    return {"rn": hashlib.shake_256(printer.serial_number.encode()).hexdigest(128).upper(), "re": "010001"}


@command("svc", READS, id=whole(255), fl=whole(255), da=hexadecimal)
def tunnel(printer: Printer, id: int, fl: int = 0, da: str = "") -> Reply:
    """Service 1 takes packets, but its own protocol is unpublished, so it never has any to send."""
    require(id == 1, Error.NO_SERVICE)
    return {"id": id, "fl": 0, "da": ""}
