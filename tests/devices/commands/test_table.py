import json
from datetime import date, datetime
from decimal import Decimal as D

import pytest

from devices import InvalidRequest, NoAnswer, driver_names, get_driver
from devices.commands import (
    Blob,
    Choice,
    Command,
    Effect,
    Flag,
    Integer,
    Maybe,
    Moment,
    Number,
    Separated,
    Sequence,
    Table,
    Text,
    describe,
)

SELL = Command(
    "sell",
    0x31,
    Effect.DOCUMENT,
    "Sells an item.",
    Separated(
        ",",
        Text("password", 8, secret=True),
        Choice("mode", {"sale": "S", "void": "V"}, default="sale"),
        Sequence(Number("price", high=100), Maybe("*", Number("quantity", 3, trim=True))),
        Text("note", 5, optional=True),
    ),
    Separated(",", Integer("items"), Number("total", bare_is_minor=True, optional=True)),
)
GOOD = {"password": "1234", "price": "1.5"}


def test_defaults_are_sent_and_absent_parts_are_left_out():
    assert SELL.encode(GOOD, "cp1251") == b"1234,S,1.50"
    assert SELL.encode(GOOD | {"quantity": "10.0", "note": "Я"}, "cp1251") == b"1234,S,1.50*10,\xdf"


def test_a_secret_is_blanked_for_the_trace():
    assert SELL.encode(GOOD, "cp1251", blanked=True) == b"****,S,1.50"
    assert SELL.without_secrets(GOOD) == {"password": "****", "price": "1.5"}


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"colour": "red"}, "colour"),
        *(({"price": bad}, "price") for bad in (None, "NaN", "1.001", -1, 101, "1e999999", True, [], "")),
        *(({"note": bad}, "note") for bad in (5, "a\tb", "a\x03", "a\nb", "too long", "ż", "\ud800")),
        ({"note": "a,b"}, "fields"),
        ({"mode": "S"}, "mode"),
        ({"mode": ["sale"]}, "mode"),
    ],
)
def test_a_bad_value_is_refused_by_its_name(values, field):
    with pytest.raises(InvalidRequest) as error:
        SELL.encode(GOOD | values, "cp1251")
    assert error.value.field == field


@pytest.mark.parametrize(
    ("field", "value", "wire", "read"),
    [
        (Integer("n", digits=4), "42", b"0042", 42),
        (Number("n", point=""), 12.3, b"1230", D("12.30")),
        (Number("n", point=","), "1e2", b"100,00", D(100)),
        (Number("n"), "-0", b"0.00", D(0)),
        (Text("n", 4, padded=True), "ab", b"ab  ", "ab"),
        (Flag("n", "T", "N"), False, b"N", False),
        (Moment("n"), "2026-01-31T23:59:00+02:00", b"31-01-26 23:59:00", datetime(2026, 1, 31, 23, 59)),
        (Moment("n", "%d%m%Y"), date(2026, 1, 31), b"31012026", date(2026, 1, 31)),
        (Blob("n"), "0aff", b"0AFF", b"\n\xff"),
    ],
)
def test_each_kind_of_field_is_written_and_read_back(field, value, wire, read):
    command = Command("one", 1, Effect.SETS, "One.", Sequence("<", field, ">"))
    assert command.encode({"n": value}, "cp1251") == b"<%s>" % wire
    assert command.read_request(b"<%s>" % wire, "cp1251") == {"n": read}


def test_a_reply_may_have_padding_signed_cents_and_more_fields_than_the_manual():
    assert SELL.read_reply(b" 0002 ,+000001230,new", "cp1251") == {"items": 2, "total": D("12.30")}
    assert SELL.read_reply(b"2", "cp1251") == {"items": 2, "total": None}


@pytest.mark.parametrize("data", [b"", b"two", b"2,NaN", b"2,1e5"])
def test_a_reply_that_cannot_be_read_is_no_answer(data):
    with pytest.raises(NoAnswer, match="reply to sell cannot be read"):
        SELL.read_reply(data, "cp1251")


def test_a_table_refuses_a_name_twice():
    with pytest.raises(ValueError, match="two commands are named sell"):
        Table([SELL, Command("sell", 1, Effect.READS, "Again.")])


def test_a_description_says_what_a_caller_must_give():
    described = describe(SELL)
    assert [described[key] for key in ("name", "code", "effect")] == ["sell", 0x31, "document"]
    assert [(field["name"], field["required"], field["secret"]) for field in described["fields"]] == [
        ("password", True, True),
        ("mode", False, False),
        ("price", True, False),
        ("quantity", False, False),
        ("note", False, False),
    ]
    assert described["fields"][1]["options"] == ["sale", "void"]
    assert [field["kind"] for field in described["reply"]] == ["integer", "number"]


@pytest.mark.parametrize("name", driver_names())
def test_every_description_is_plain_json(name):
    described = [describe(command) for command in get_driver(name).commands.values()]
    assert json.loads(json.dumps(described)) == described
