"""The manual's worked frames and sample replies, with no simulator behind them."""

from datetime import datetime
from decimal import Decimal as D

import pytest

from devices.drivers.fp600 import Fp600Driver
from devices.errors import Code
from devices.script import Purpose
from tests.devices.drivers.classic_bench import answering, error_of

ZERO, DAY = b", +000000000000", b"+000000061000"
TOTALS = DAY + ZERO * 3 + b", " + DAY + ZERO * 5
PAYMENTS = DAY + ZERO * 2 + b", +0, +0, +0, +0, 0014, 0002"
STATISTICS = DAY + ZERO * 2 + b", 0000029, 0002"


@pytest.mark.parametrize(
    ("command", "values", "frame"),
    [
        ("feed_paper", {"lines": 10}, "01 26 22 2C 31 30 05 30 30 3D 3A 03"),
        (
            "set_plu",
            {"vat_group": "A", "number": 1, "price": D(10), "name": "Артикал"},
            "01 32 22 6B 50 C0 31 2C 31 30 2C C0 F0 F2 E8 EA E0 EB 05 30 38 3F 3D 03",
        ),
    ],
)
def test_the_worked_frames_are_sent_and_explained_byte_for_byte(command, values, frame):
    printer = answering(Fp600Driver, b"P")
    printer.greet()
    printer.call(command, **values)
    assert printer.link.sent[-1] == bytes.fromhex(frame)
    explained = Fp600Driver.explain(bytes.fromhex(frame))
    assert (explained.name, explained.fields) == (command, values)


def test_the_nine_vat_letters_are_serbian():
    values = {"number": 1, "price": 1, "name": "N"}
    sent = [Fp600Driver.commands["set_plu"].encode(values | {"vat_group": g}, "cp1251") for g in "ABCDEFGHI"]
    assert bytes(data[1] for data in sent) == bytes.fromhex("C0 C3 C4 80 C5 C6 C8 A3 CA")


@pytest.mark.parametrize(
    ("command", "values", "reply", "fields"),
    [
        ("open_slip", {}, b"0001", {"documents": 1}),
        ("open_receipt", {"operator": 1, "password": "0000"}, b"0001, 0000015", {"receipts": 15}),
        ("pay", {}, b"R+000007000", {"result": "change", "amount": 70}),
        ("close_receipt", {}, b"0002, 0000016, +000000003000", {"receipts": 16, "total": 30}),
        ("x_report", {}, b"0001" + ZERO * 9, {"z_number": 1, "total": 0}),
        ("read_clock", {}, b"23-02-12 13:41:45", {"time": datetime(2012, 2, 23, 13, 41, 45)}),
        ("read_last_z_report", {}, b"0014, 240212", {"z_number": 14, "date": "240212"}),
        ("read_last_z_report", {}, b"0014" + ZERO * 9 + b",240212", {"group_i": 0, "date": "240212"}),
        ("read_free_memory", {}, b"1986, 1986", {"free": 1986}),
        ("read_receipt_state", {}, b"0, 0000, +000000000, +000000000", {"open": False, "paid": 0}),
        ("read_vat_setup", {}, b"02, 010110000, 00, 00, 00, 18, 08, 00, 00, 00, 00", {"rate_e": 8}),
        ("read_operator", {"operator": 1}, b"2; 13; 610. 00; 0; 0. 00, 00000000;", {"sales_total": 610}),
        (
            "read_operator",
            {"operator": 1},
            b"2,13;610.00,0;0.00,0;0.00,1;5.00,Ana",
            {"name": "Ana", "voids": 1},
        ),
        ("read_last_document", {}, b"0000085", {"document": 85}),
        ("read_last_document", {}, b"0000085,0000029,0014", {"document": 85, "z_number": 14}),
        (
            "read_z_sums",
            {"number": 12},
            b"P, 0. 00, 1. 00, 0. 00, 150. 00" + b", 0. 00" * 5,
            {"group_d": 150},
        ),
        (
            "read_plu",
            {"number": 7},
            b"7,\x80,30.00,2.000,Salt, fine",
            {"vat_group": "D", "name": "Salt, fine"},
        ),
        ("move_cash", {"amount": -30}, b"P, +000000007000, +000000010000, +000000003000", {"cash_out": 30}),
        ("test_memory", {}, b"P, 38", {"free_hex": "38"}),
    ],
)
def test_a_sample_reply_is_read(command, values, reply, fields):
    read = answering(Fp600Driver, reply).call(command, **values)
    assert {name: read[name] for name in fields} == fields


def test_the_sample_day_follows_the_running_receipt_counter():
    day = answering(Fp600Driver, {0x41: TOTALS, 0x6E: PAYMENTS, 0x43: STATISTICS}).snapshot(Purpose.SALE)
    assert (day.z_number, day.receipts, day.gross["D"], day.payments) == (
        14,
        29,
        610,
        {"P": 610, "D": 0, "C": 0},
    )


def test_the_sample_identity_is_read():
    replies = {
        0x5A: b"1. 00SR 15FEB12 1000, 2A9C, 00000111, 8, SGG999999, 00000000",
        0x63: b"999999999, \xcf\xc8\xc1",
    }
    found = answering(Fp600Driver, replies).identify()
    assert (found.serial_number, found.tax_number) == ("SGG999999", "999999999")


@pytest.mark.parametrize(
    ("reply", "code"), [(b"2", Code.NOT_ALLOWED), (b"N6", Code.DAY_NOT_CLOSED), (b"", Code.SERVICE_ONLY)]
)
def test_a_refused_fiscalisation_names_its_cause(reply, code):
    assert (
        error_of(answering(Fp600Driver, reply, "1.1").call, "fiscalise", serial_number="AG999999").code
        is code
    )


def test_an_opening_that_gets_an_empty_reply_is_a_refusal_and_so_is_not_retried():
    error = error_of(answering(Fp600Driver, b"").call, "open_receipt", operator=1, password="7391")
    assert error.code is Code.WRONG_PASSWORD
