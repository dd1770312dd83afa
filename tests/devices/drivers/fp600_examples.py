"""Each FP600 command with the bytes that the manual's syntax gives for it."""

from decimal import Decimal as D

from devices.conformance import Example as E
from tests.devices.drivers.classic_examples import SLIP, shared_examples

LOGIN = {"operator": 1, "password": "0000"}
PLUS = [("set_plu", {"number": n, "vat_group": "D", "price": 12, "name": f"Item {n}"}) for n in (1, 101, 102)]
OPEN = [*PLUS, ("open_receipt", LOGIN)]
SOLD = [*OPEN, ("sell_plu", {"number": 101})]
PAID = [*SOLD, ("pay", {})]
CLOSED = [*PAID, ("close_receipt", {})]
DAY_CLOSED = [*CLOSED, ("z_report", {})]
TWO_SOLD = [*SOLD, ("sell_plu", {"number": 102}), ("pay", {}), ("close_receipt", {})]
RATES = {f"rate_{letter}": 0 for letter in "abcdefghi"} | {"rate_d": 18, "rate_e": 8}
SERVICE, NEW = ["service_mode"], ["service_mode", "unfiscalised"]

EXAMPLES = [
    *shared_examples(SOLD, SERVICE),
    E("set_logo_printing", 0x2B, {"enabled": True}, b"L1", conditions=SERVICE),
    E("feed_paper", 0x2C, {"lines": 1, "roll": "receipt"}, b"1,1"),
    E("cut_paper", 0x2D, {}, b"", reply={"result": "passed"}),
    E("open_receipt", 0x30, LOGIN, b"1;0000,1"),
    E("open_receipt", 0x30, {"operator": 8, "password": "0000", "till": 99999}, b"8;0000,99999"),
    E("read_last_vat_change", 0x32, {}, b""),
    E("vat_changes_report", 0x32, {"first": "2000-01-31", "last": "2068-12-01"}, b"310100,011268"),
    E("read_subtotal", 0x33, {}, b"0", SOLD, reply={"subtotal": 12, "group_d": 12, "group_i": 0}),
    E("read_subtotal", 0x33, {"display": True}, b"1", SOLD),
    E("sell_plu", 0x34, {"number": 101}, b"S101", OPEN),
    E("sell_plu", 0x34, {"void": False, "number": 1, "quantity": "0.35", "unit_price": 3}, b"S+1*0.35#3.00",
      OPEN),
    E("sell_plu", 0x34, {"void": True, "number": 101}, b"S-101", SOLD),
    E("pay", 0x35, {"slot": "P", "amount": 100}, b"P100.00", SOLD, reply={"result": "change", "amount": 88}),
    E("pay", 0x35, {"slot": "D", "amount": 5}, b"D5.00", SOLD, reply={"result": "due", "amount": 7}),
    E("pay", 0x35, {}, b"", SOLD),
    E("close_receipt", 0x38, {}, b"", PAID, reply={"documents": 1, "receipts": 1, "total": 12}),
    E("shift_clock", 0x3C, {"direction": "forward"}, b"1"),
    E("display_clock", 0x3F, {}, b""),
    E("read_last_z_report", 0x40, {}, b"", DAY_CLOSED, reply={"z_number": 1}),
    E("read_day_totals", 0x41, {}, b"", CLOSED, reply={"total": 12, "group_d": 12}),
    E("read_day_statistics", 0x43, {}, b"", CLOSED, reply={"total": 12, "voided": 0, "receipts": 1}),
    E("x_report", 0x45, {}, b"1", CLOSED, reply={"group_d": 12}),
    E("x_report", 0x45, {"extended": True}, b"2", CLOSED),
    E("z_report", 0x45, {}, b"0", CLOSED, reply={"z_number": 1, "group_d": 12}),
    E("z_report", 0x45, {"keep_operator_totals": True, "option_a": True}, b"0NA", CLOSED),
    E("fiscalise", 0x48, {"serial_number": "AG123456"}, b"AG123456", conditions=NEW,
      reply={"result": "passed"}),
    E("detailed_memory_report_by_number", 0x49, {"first": 1, "last": 1}, b"0001,0001", DAY_CLOSED),
    E("beep", 0x50, {}, b""),
    E("read_vat_setup", 0x53, {}, b"", reply={"decimals": 2, "rate_d": 20, "rate_e": 10}),
    E(
        "set_vat_setup", 0x53, {"decimals": 2, "enabled": "010110000", **RATES},
        b"2,010110000,0,0,0,18,8,0,0,0,0",
    ),
    E("print_barcode", 0x54, {"type": "ean13", "data": "590123412345"}, b"2;590123412345", SLIP),
    E("print_barcode", 0x54, {"type": "code128", "caption": False, "data": "A;1"}, b"3,A;1", OPEN),
    E("test_memory", 0x59, {}, b"T", reply={"result": "passed"}),
    E("read_diagnostics", 0x5A, {"compute_checksum": True}, b"1",
      reply={"country": "8", "serial_number": "AG123456"}),
    E("set_serial_number", 0x5B, {"serial_number": "AG999999"}, b"8,AG999999", conditions=NEW,
      reply={"country": "СРБИЈА"}),
    E("read_vat_rates", 0x61, {}, b"", reply={"rate_a": 0, "rate_d": 20, "rate_e": 10}),
    E("set_tax_number", 0x62, {"tax_number": "999999999"}, b"999999999", conditions=NEW,
      reply={"result": "passed"}),
    E("set_operator_password", 0x65, {**LOGIN, "new_password": "123456"}, b"1,0000,123456"),
    E("set_operator_name", 0x66, {**LOGIN, "name": "Ana"}, b"1,0000,Ana"),
    E("read_receipt_totals", 0x67, {}, b"", SOLD, reply={"can_void": True, "group_d": 12}),
    E("clear_operator", 0x68, LOGIN, b"1,0000"),
    E("operator_report", 0x69, {}, b"", CLOSED),
    E("set_plu", 0x6B, {"number": 99999, "vat_group": "D", "price": "30", "name": "Со, фина"},
      b"P\x8099999,30,\xd1\xee, \xf4\xe8\xed\xe0", reply={"result": "passed"}),
    E("set_plu_price", 0x6B, {"number": 101, "price": "4.99"}, b"C101,4.99", CLOSED,
      reply={"result": "passed"}),
    E("delete_plu", 0x6B, {"number": 101}, b"D101", PLUS, reply={"result": "passed"}),
    E("delete_all_plus", 0x6B, {}, b"DA", PLUS, SERVICE, {"result": "passed"}),
    E(
        "read_plu", 0x6B, {"number": 101}, b"R101", CLOSED,
        reply={"number": 101, "vat_group": "D", "price": D(12), "sold": 1, "name": "Item 101"},
    ),
    E("read_first_plu", 0x6B, {}, b"F", PLUS, reply={"number": 1}),
    E("read_next_plu", 0x6B, {}, b"N", [*PLUS, ("read_first_plu", {})], reply={"number": 101}),
    E("read_first_sold_plu", 0x6B, {}, b"f", TWO_SOLD, reply={"number": 101}),
    E("read_next_sold_plu", 0x6B, {}, b"n", [*TWO_SOLD, ("read_first_sold_plu", {})], reply={"number": 102}),
    E("read_first_free_plu", 0x6B, {}, b"X", PLUS, reply={"number": 2}),
    E("read_day_payments", 0x6E, {}, b"", CLOSED,
      reply={"cash": 12, "card": 0, "z_number": 0, "receipts": 1}),
    E("plu_report", 0x6F, {}, b"0", CLOSED),
    E("plu_report", 0x6F, {"price_list": True}, b"1", PLUS),
    E(
        "read_operator", 0x70, {"operator": 1}, b"1",
        [("set_operator_name", {**LOGIN, "name": "Ana"}), *CLOSED],
        reply={"receipts": 1, "sales_total": 12, "name": "Ana"},
    ),
    E("read_last_document", 0x71, {}, b"", CLOSED, reply={"document": 1}),
    E("read_z_sums", 0x72, {"number": 1}, b"1,0", DAY_CLOSED, reply={"group_d": 12}),
    E("read_z_sums", 0x72, {"number": 1, "sums": "vat"}, b"1,2", DAY_CLOSED, reply={"group_d": 2}),
    E("read_z_rates", 0x72, {"number": 1}, b"1,3", DAY_CLOSED, reply={"rate_d": 20}),
    E("read_period_sums", 0x72, {"first": 1, "sums": "net", "last": 1}, b"1,5,1", DAY_CLOSED,
      reply={"group_d": 10}),
    E("set_logo_row", 0x73, {"row": 95, "dots": "ff0a"}, b"95,FF0A"),
    E("read_memory_block", 0x74, {"address": "1FFC0", "count": 64}, b"1FFC0,64"),
    E("read_register_block", 0x75, {"block": 3}, b"3"),
    E("read_last_record_time", 0x77, {}, b"", DAY_CLOSED),
]  # fmt: skip
