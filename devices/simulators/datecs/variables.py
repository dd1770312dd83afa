"""The settings of command 255 that are simply stored. Every index counts from 0."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from devices.simulators.datecs.fields import DATE_TIME, Fields

DEPARTMENTS = STOCK_GROUPS = 99
_PORTS = 5
_PAYMENT_NAMES = ("CASH", "CREDIT", "DEBIT", "PAYMENT 3", "PAYMENT 4", "PAYMENT 5", "CURRENCY")


@dataclass(frozen=True)
class Variable:
    parse: Callable[[Fields], str]
    default: str | Callable[[int], str] = ""
    size: int = 1
    needs_jumper: bool = False
    secret: bool = False
    """Even reading it needs the jumper."""

    def initial(self, index: int) -> str:
        return self.default if isinstance(self.default, str) else self.default(index)


def _number(low: int, high: int, default: int = 0, size: int = 1) -> Variable:
    return Variable(lambda fields: str(fields.number(low, high)), str(default), size)


def _flag(default: int = 0, size: int = 1) -> Variable:
    return _number(0, 1, default, size)


def _text(longest: int, default: str | Callable[[int], str] = "", size: int = 1) -> Variable:
    # An empty value reads, so a text is erased by programming a space.
    return Variable(lambda fields: fields.text(longest).rstrip(), default, size)


def _address(fields: Fields) -> str:
    value = fields.match(r"[0-9]{1,3}(\.[0-9]{1,3}){3}")
    if any(int(part) > 255 for part in re.findall("[0-9]+", value)):
        raise fields.refuse()
    return value


VARIABLES = {
    "FpComPort": _number(0, 4, 1),
    "FpComBaudRate": _number(0, 9, 9),
    "ComPortDevice": _number(0, 3, size=_PORTS),
    "ComPortBaudRate": _number(0, 999_999, 9600, _PORTS),
    "ComPortProtocol": _number(0, 9, size=_PORTS),
    "EcrLogNumber": _number(1, 9999, 1),
    "EcrExtendedReceipt": _flag(),
    "EcrDoveriteli": _flag(),
    "EcrWithoutPasswords": _flag(),
    "EcrAskForPassword": _flag(),
    "EcrAskForVoidPassword": _flag(),
    "EcrConnectedOperReport": _flag(),
    "EcrConnectedDeptReport": _flag(),
    "EcrConnectedPluSalesReport": _flag(),
    "EcrConnectedGroupsReport": _flag(),
    "EcrConnectedCashReport": _flag(),
    "EcrUserPeriodReports": _flag(),
    "EcrPluDailyClearing": _flag(1),
    "EcrOnlyAdminCloseAccn": _flag(),
    "EcrSafeOpening": _flag(),
    "EcrScaleBarMask": _text(10),
    "EcrNumberBarcode": _number(1, 4, 4),
    "AutoPowerOff": _number(0, 15),
    "BkLight_AutoOff": _number(0, 5, 1),
    "PlayGames": _flag(),
    "RegModeOnIdle": _number(1, 2_147_483_647, 10_000),
    "CurrNameLocal": _text(3, "EUR"),
    "CurrNameForeign": _text(3, "BGN"),
    # What one foreign unit is worth in the local currency, with five implied decimals.
    "ExchangeRate": _number(0, 999_999_999, 51_129),
    "RecText": _text(40),
    "PayName": _text(10, _PAYMENT_NAMES.__getitem__, len(_PAYMENT_NAMES)),
    "Payment_forbidden": _flag(size=len(_PAYMENT_NAMES)),
    "DPxx_PluCode": _number(0, 99_999, size=DEPARTMENTS),
    "KeyNDB_value": _number(0, 999_999_999),
    "KeyNDB_percentage": _number(0, 9999),
    "KeyOTS_value": _number(0, 999_999_999),
    "KeyOTS_percentage": _number(0, 9999),
    "KeyNDB_forbidden": _flag(),
    "KeyOTS_forbidden": _flag(),
    "ServPasw": Variable(lambda fields: fields.text(8), "000000", needs_jumper=True, secret=True),
    "ServMessage": Variable(lambda fields: fields.text(42).rstrip(), size=10, needs_jumper=True),
    "ServiceDate": Variable(lambda fields: f"{fields.moment():{DATE_TIME}}", "31-12-99 00:00:00"),
    "PrnQuality": _number(0, 20, 10),
    "DublReceipts": _flag(1),
    "IntUseReceipts": _number(0, 9),
    "BarcodePrint": _flag(),
    "LogoPrint": _flag(),
    "DoveritelPrint": _flag(),
    "ForeignPrint": _number(0, 2),
    "VatPrintEnable": _flag(1),
    "SimPin": _text(16),
    "LanMAC": Variable(lambda fields: fields.match("[0-9A-Fa-f]{1,12}"), "020000000001"),
    "DHCPenable": _flag(1),
    "LAN_IP": Variable(_address, "0.0.0.0"),
    "LAN_NetMask": Variable(_address, "255.255.255.0"),
    "LAN_Gateway": Variable(_address, "0.0.0.0"),
    "LAN_PriDNS": Variable(_address, "0.0.0.0"),
    "LAN_SecDNS": Variable(_address, "0.0.0.0"),
    "Seller": _text(42),
    "TAXlabel": _text(10, "ЕИК"),
    "ItemGroups_name": _text(32, lambda index: f"GROUP {index + 1}", STOCK_GROUPS),
    "Dept_name": _text(32, lambda index: f"DEPARTMENT {index + 1}", DEPARTMENTS),
    "Dept_ext_name": _text(32, size=DEPARTMENTS),
    "Dept_price": _number(0, 9_999_999_999, size=DEPARTMENTS),
    "Dept_vat": _number(1, 8, 2, DEPARTMENTS),
}
