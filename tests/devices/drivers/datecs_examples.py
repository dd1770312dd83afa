"""Each WP-500 command with the bytes that the manual's syntax gives for it."""

from datetime import datetime
from decimal import Decimal as D

from devices.conformance import Example as E

LOGIN = {"operator": 1, "password": "0000", "till": 1}
OPEN = [("open_receipt", LOGIN)]
TEA = ("sell", {"name": "Tea", "vat_group": "B", "price": "12.00"})
SOLD = [*OPEN, TEA]
PAY = ("pay", {"slot": "0", "amount": "12.00"})
CLOSED = [*SOLD, PAY, ("close_receipt", {})]
DAY_CLOSED = [*CLOSED, ("z_report", {})]
SLIP = [("open_slip", {})]
SELECTED = [*CLOSED, ("select_document", {"number": 1})]
PLUS = [
    ("write_plu", {"plu": plu, "vat_group": "B", "price": "6.00", "stock": 10, "name": f"Item {plu}"})
    for plu in (1, 5)
]
PLUS_SOLD = [*PLUS, *OPEN, ("sell_plu", {"plu": 1}), ("sell_plu", {"plu": 5}), PAY, ("close_receipt", {})]
CUSTOMERS = [
    ("write_customer", {"customer": number, "name": "Firm", "tax_number": f"12345678{number}"})
    for number in (1, 5)
]
INVOICE_PAID = [("open_receipt", {**LOGIN, "invoice": True}), TEA, PAY]
RANGE_USED_UP = [
    ("extend_invoice_range", {"last": 1}),
    *INVOICE_PAID,
    ("print_buyer", {"tax_number": "831642181"}),
    ("close_receipt", {}),
]
SERVICE, NEW = ["service_mode"], ["unfiscalised"]

EXAMPLES = [
    E("open_slip", 0x26, {}, b"", reply={"number": 1}),
    E("close_slip", 0x27, {}, b"", SLIP, reply={"number": 1}),
    E("print_slip_text", 0x2A, {"text": "Да"}, b"\xc4\xe0\t", SLIP),
    E("feed_paper", 0x2C, {"lines": 10}, b"10\t"),
    E("feed_paper", 0x2C, {}, b"\t"),
    E("check_connection", 0x2D, {}, b""),
    E("open_receipt", 0x30, {**LOGIN, "till": 24}, b"1\t0000\t24\t\t", reply={"number": 1}),
    E("open_receipt", 0x30, {**LOGIN, "invoice": True}, b"1\t0000\t1\tI\t"),
    E("sell", 0x31, TEA[1], b"Tea\t2\t12.00\t\t\t\t0\t", OPEN),
    E(
        "sell", 0x31,
        {"name": "Tea", "vat_group": "D", "price": "2.5", "quantity": "1.25",
         "adjustment": "discount_percent", "adjustment_value": 10, "department": 3},
        b"Tea\t4\t2.50\t1.250\t2\t10.00\t3\t", OPEN,
    ),
    E("sell", 0x31, {**TEA[1], "price": "-12"}, b"Tea\t2\t-12.00\t\t\t\t0\t", SOLD),
    E("read_vat_rates", 0x32, {}, b"", reply={"rate_a": 0, "rate_b": 20, "rate_d": 9, "rate_e": 100}),
    E("read_subtotal", 0x33, {}, b"0\t\t\t", SOLD, reply={"subtotal": 12, "gross_b": 12}),
    E(
        "subtotal", 0x33, {"adjustment": "surcharge_amount", "adjustment_value": 1}, b"1\t3\t1.00\t", SOLD,
        reply={"subtotal": 13},
    ),
    E("pay", 0x35, {"slot": "1", "amount": 5}, b"1\t5.00\t", SOLD, reply={"outcome": "due", "balance": 7}),
    E("pay_foreign", 0x35, {"amount": 2}, b"6\t2.00\t0\t", SOLD, reply={"outcome": "due"}),
    E("print_comment", 0x36, {"text": "Hello"}, b"Hello\t", OPEN),
    E("close_receipt", 0x38, {}, b"", [*SOLD, PAY], reply={"number": 1}),
    E("print_buyer", 0x39, {"tax_number": "831642181"}, b"831642181\t", INVOICE_PAID),
    E(
        "sell_plu", 0x3A, {"plu": 5, "quantity": 2, "adjustment": "discount_amount", "adjustment_value": 1},
        b"5\t2.000\t\t4\t1.00\t", [*PLUS, *OPEN],
    ),
    E("cancel_receipt", 0x3C, {}, b"", SOLD),
    E("set_clock", 0x3D, {"moment": "2090-07-14T16:30:05", "summer_time": True}, b"14-07-90 16:30:05 DST\t"),
    E("set_clock", 0x3D, {"moment": "2060-01-02T03:04:05"}, b"02-01-60 03:04:05\t"),
    E("read_clock", 0x3E, {}, b""),
    E("read_last_z_gross", 0x40, {}, b"0\t", DAY_CLOSED, reply={"z_number": 1, "gross_b": 12}),
    E("read_last_z_vat", 0x40, {}, b"1\t", DAY_CLOSED, reply={"vat_b": 2}),
    E("read_day_gross", 0x41, {}, b"0\t", CLOSED, reply={"z_number": 1, "gross_b": 12}),
    E("read_day_vat", 0x41, {}, b"1\t", CLOSED, reply={"vat_b": 2}),
    E("extend_invoice_range", 0x42, {"last": 5000}, b"5000\t", reply={"first": 1, "last": 5000}),
    E(
        "set_invoice_range", 0x42, {"first": 70, "last": 90}, b"70\t90\t", RANGE_USED_UP,
        reply={"current": 70},
    ),
    E("read_free_memory", 0x44, {}, b"", reply={"reports_left": 1825}),
    E("x_report", 0x45, {}, b"X\t", CLOSED, reply={"gross_b": 12}),
    E("z_report", 0x45, {}, b"Z\t", CLOSED, reply={"z_number": 1, "gross_b": 12}),
    E("read_cash", 0x46, {}, b"0\t0.00\t", CLOSED, reply={"cash": 12}),
    E("move_cash", 0x46, {"direction": "in", "amount": 5}, b"0\t5.00\t", reply={"cash_in": 5}),
    E("move_cash", 0x46, {"direction": "out", "amount": 5}, b"1\t5.00\t", CLOSED, reply={"cash": 7}),
    E("print_diagnostics", 0x47, {}, b"0\t"),
    E(
        "fiscalise", 0x48, {"serial_number": "DT123456", "tax_number": "831642181"},
        b"DT123456\t831642181\t", conditions=NEW,
    ),
    E("read_status", 0x4A, {}, b"", reply={"status": bytes.fromhex("80808080869a8080")}),
    E("read_receipt_state", 0x4C, {}, b"", SOLD, reply={"open": True, "items": 1, "amount": 12, "paid": 0}),
    E("play_sound", 0x50, {"hertz": 440, "milliseconds": 200}, b"440\t200\t"),
    E(
        "set_vat_rates", 0x53, {"rate_a": 0, "rate_b": 20, "rate_c": "5.5"},
        b"0.00\t20.00\t5.50\t100.00\t100.00\t100.00\t100.00\t100.00\t2\t",
    ),
    E("read_last_record_time", 0x56, {}, b""),
    E("read_item_group", 0x57, {"item_group": 1}, b"1\t", PLUS_SOLD, reply={"sales": 2, "amount": 12}),
    E("read_department", 0x58, {"department": 7}, b"7\t", reply={"vat_group": "B", "amount": 0}),
    E("test_memory_read", 0x59, {}, b"0\t", reply={"tests_left": 16}),
    E("test_memory_write", 0x59, {}, b"1\t", reply={"tests_left": 15}),
    E("read_diagnostics", 0x5A, {}, b"\t", reply={"switches": "00000000"}),
    E("read_diagnostics", 0x5A, {"with_checksum": True}, b"1\t"),
    E("read_versions", 0x5A, {}, b"#\t", reply={"device_type": "1", "country": "26"}),
    E("read_diagnostics_legacy", 0x5A, {"with_checksum": True}, b"1", reply={"switches": "00000000"}),
    E("read_versions_legacy", 0x5A, {}, b"#", reply={"device_type": "1", "country": "26"}),
    E("print_separator", 0x5C, {"style": "double"}, b"3\t", OPEN),
    E(
        "print_memory_report_by_date", 0x5E, {"detailed": True, "first": "2015-10-31", "last": "2060-01-02"},
        b"1\t31-10-15\t02-01-60\t", DAY_CLOSED,
    ),
    E("print_memory_report_by_number", 0x5F, {"first": 1}, b"0\t1\t\t", DAY_CLOSED),
    E("set_tax_number", 0x62, {"tax_number": "831642181"}, b"831642181\t", conditions=NEW),
    E("read_tax_number", 0x63, {}, b""),
    E("read_error_text", 0x64, {"error": -111016}, b"-111016\t", reply={"error": -111016}),
    E(
        "set_operator_password", 0x65, {"operator": 2, "old_password": "0000", "new_password": "4821"},
        b"2\t0000\t4821\t",
    ),
    E("read_receipt_sums", 0x67, {}, b"", SOLD, reply={"gross_b": 12, "invoice": False, "next_invoice": 1}),
    E("print_operator_report", 0x69, {"first": 1, "last": 3}, b"1\t3\t0\t"),
    E("print_and_clear_operators", 0x69, {}, b"\t\t1\t"),
    E("open_drawer", 0x6A, {"milliseconds": 150}, b"150\t"),
    E(
        "read_plu_counts", 0x6B, {}, b"I\t", PLUS,
        reply={"capacity": 100000, "programmed": 2, "name_length": 32},
    ),
    E(
        "write_plu", 0x6B,
        {"plu": 9, "vat_group": "D", "department": 2, "item_group": 3, "price_type": "capped", "price": "1.2",
         "add_to_stock": True, "stock": 4, "barcode_1": "96385074", "barcode_3": "77", "name": "Bun"},
        b"P\t9\tD\t2\t3\t2\t1.20\tA\t4.000\t96385074\t\t77\t\tBun\t",
    ),
    E("change_plu_stock", 0x6B, {"plu": 5, "stock": "2.5"}, b"A\t5\t2.500\t", PLUS),
    E("delete_plus", 0x6B, {"first": 1, "last": 5}, b"D\t1\t5\t", PLUS),
    E("delete_all_plus", 0x6B, {}, b"D\tA\t\t", PLUS),
    E("read_plu", 0x6B, {"plu": 5}, b"R\t5\t", PLUS_SOLD, reply={"name": "Item 5", "sold": 1, "stock": 9}),
    E("read_first_plu", 0x6B, {"plu": 2}, b"F\t2\t", PLUS, reply={"plu": 5}),
    E("read_last_plu", 0x6B, {}, b"L\t\t", PLUS, reply={"plu": 5}),
    E("read_next_plu", 0x6B, {}, b"N\t", [*PLUS, ("read_first_plu", {})], reply={"plu": 5}),
    E("read_first_sold_plu", 0x6B, {}, b"f\t\t", PLUS_SOLD, reply={"plu": 1}),
    E("read_last_sold_plu", 0x6B, {"plu": 4}, b"l\t4\t", PLUS_SOLD, reply={"plu": 1}),
    E("read_next_sold_plu", 0x6B, {}, b"n\t", [*PLUS_SOLD, ("read_last_sold_plu", {})], reply={"plu": 1}),
    E("find_first_free_plu", 0x6B, {}, b"X\t\t", PLUS, reply={"plu": 2}),
    E("find_last_free_plu", 0x6B, {"plu": 5}, b"x\t5\t", PLUS, reply={"plu": 4}),
    E("print_duplicate", 0x6D, {}, b"", CLOSED),
    E("read_day_payments", 0x6E, {}, b"0\t", CLOSED, reply={"slot_0": 12, "foreign": 0}),
    E("read_day_payouts", 0x6E, {}, b"1\t", CLOSED, reply={"slot_0": 0}),
    E("read_day_sales", 0x6E, {}, b"2\t", CLOSED, reply={"receipt_count": 1, "receipt_amount": 12}),
    E("read_day_adjustments", 0x6E, {}, b"3\t", reply={"discount_count": 0}),
    E("read_day_voids", 0x6E, {}, b"4\t", [*SOLD, ("cancel_receipt", {})], reply={"cancelled_count": 1}),
    E(
        "read_day_cash", 0x6E, {}, b"5\t", [("move_cash", {"direction": "in", "amount": "5.10"})],
        reply={"cash_in_count": 1, "cash_in_amount": D("5.10")},
    ),
    E("print_plu_report", 0x6F, {"kind": "stock", "first": 1, "last": 9}, b"3\t1\t9\t", PLUS),
    E("print_and_clear_plu_sales", 0x6F, {}, b"1\t\t\t", PLUS_SOLD),
    E("read_operator_totals", 0x70, {"operator": 1}, b"1\t", CLOSED, reply={"receipt_amount": 12}),
    E(
        "read_fiscal_memory", 0x74, {"address": "FF00", "length": 2}, b"0\tFF00\t2\t",
        reply={"data": b"\xff\xff"},
    ),
    E(
        "find_documents", 0x7C, {"start": datetime(2015, 10, 1, 8), "kind": "receipt"},
        b"01-10-15 08:00:00\t\t1\t", CLOSED, reply={"first": 1, "last": 1},
    ),
    E(
        "select_document", 0x7D, {"number": 1, "kind": "z_report"}, b"0\t1\t2\t", DAY_CLOSED,
        reply={"number": 2},
    ),
    E("read_document_row", 0x7D, {}, b"1\t\t\t", SELECTED),
    E("read_document_data", 0x7D, {}, b"2\t\t\t", SELECTED),
    E("print_document", 0x7D, {"number": 1}, b"3\t1\t0\t", CLOSED),
    E("read_customer_counts", 0x8C, {}, b"I\t", CUSTOMERS, reply={"capacity": 1000, "programmed": 2}),
    E(
        "write_customer", 0x8C,
        {"customer": 3, "name": "Firm", "tax_number_type": "lnch", "tax_number": "1234567890",
         "recipient": "Ivo", "vat_number": "BG1234567890", "address_1": "Sofia", "address_2": "Vitosha 1"},
        b"P\t3\tFirm\t2\t1234567890\tIvo\tBG1234567890\tSofia\tVitosha 1\t",
    ),
    E("delete_customers", 0x8C, {"first": 5}, b"D\t5\t\t", CUSTOMERS),
    E("delete_all_customers", 0x8C, {}, b"D\tA\t\t", CUSTOMERS),
    E("read_customer", 0x8C, {"customer": 5}, b"R\t5\t", CUSTOMERS, reply={"tax_number": "123456785"}),
    E("read_first_customer", 0x8C, {}, b"F\t\t", CUSTOMERS, reply={"customer": 1}),
    E("read_last_customer", 0x8C, {"customer": 9}, b"L\t9\t", CUSTOMERS, reply={"customer": 5}),
    E(
        "read_next_customer", 0x8C, {}, b"N\t", [*CUSTOMERS, ("read_first_customer", {})],
        reply={"customer": 5},
    ),
    E(
        "find_customer", 0x8C, {"tax_number": "123456785"}, b"T\t123456785\t", CUSTOMERS,
        reply={"customer": 5},
    ),
    E("find_first_free_customer", 0x8C, {}, b"X\t\t", CUSTOMERS, reply={"customer": 2}),
    E("find_last_free_customer", 0x8C, {}, b"x\t\t", CUSTOMERS, reply={"customer": 1000}),
    E("read_variable", 0xFF, {"variable": "nBon"}, b"nBon\t\t\t", CLOSED, reply={"value": "1"}),
    E("write_variable", 0xFF, {"variable": "Header", "index": 9, "value": "Shop"}, b"Header\t9\tShop\t"),
    E("write_variable", 0xFF, {"variable": "PrnQuality", "value": 12}, b"PrnQuality\t\t12\t"),
    E(
        "read_secret_variable", 0xFF, {"variable": "OperPasw", "index": 0}, b"OperPasw\t0\t\t",
        conditions=SERVICE, reply={"value": "0000"},
    ),
    E("write_secret_variable", 0xFF, {"variable": "SimPin", "value": "7391"}, b"SimPin\t\t7391\t"),
    E("set_tax_label", 0xFF, {"label": "EIK"}, b"TAXlabel\t\tEIK\t"),
]  # fmt: skip
