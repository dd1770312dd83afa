from decimal import Decimal

from devices.conformance import Conformance, Example
from devices.registry import get_driver, get_simulator

TEA = {"group": "B", "price": "2.5", "quantity": 2, "name": "Tea"}
CASH = {"slot": "cash", "amount": 5}
OPENED = [("open_receipt", {"operator": 1})]
SOLD = [*OPENED, ("sell", TEA)]
SLIP = [("open_slip", {})]


class TestAcme(Conformance):
    driver = get_driver("acme")
    simulator = get_simulator("acme")
    examples = [
        Example("read_status", 0x4A, {}, b""),
        Example("read_identity", 0x5A, {}, b""),
        Example("read_clock", 0x3E, {}, b""),
        Example("read_rates", 0x61, {}, b"", reply={"A": 20, "B": 9}),
        Example("read_day", 0x41, {}, b"", reply={"z_number": 0}),
        Example("read_receipt", 0x4C, {}, b"", SOLD, reply={"B": Decimal("5.00"), "items": 1}),
        Example("open_receipt", 0x30, {"operator": 7}, b"7"),
        Example("sell", 0x31, TEA, b"1\t2.50\t2.000\tTea", OPENED),
        Example("pay", 0x35, CASH, b"cash\t5.00", SOLD),
        Example("close_receipt", 0x38, {}, b"", [*SOLD, ("pay", CASH)]),
        Example("cancel_receipt", 0x3C, {}, b"", SOLD),
        Example("move_cash", 0x46, {"amount": 20}, b"20.00"),
        Example("x_report", 0x44, {}, b""),
        Example("z_report", 0x45, {}, b""),
        Example("open_slip", 0x26, {}, b""),
        Example("print_row", 0x2A, {"text": "Hello"}, b"Hello", SLIP),
        Example("close_slip", 0x27, {}, b"", SLIP),
    ]
