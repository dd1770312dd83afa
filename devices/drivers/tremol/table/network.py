"""The settings of the LAN, Wi-Fi, GPRS and Bluetooth modules."""

from collections.abc import Iterator

from devices.commands import Choice, Command, Effect, Field, Flag, Integer, Sequence
from devices.drivers.tremol.table.fields import Cells, FlagByte, fixed, reading

_CODE = 0x4E
_OCTET = "(?:25[0-5]|2[0-4][0-9]|[01]?[0-9]?[0-9])"
_ADDRESS = fixed("address", 15, matching=rf"{_OCTET}(?:\.{_OCTET}){{3}}")
_ENABLED = Flag("enabled")
_SAVED_BY = {"ZFP": "save_connection_settings", "GPR": "save_network_settings"}

_SETTINGS: tuple[tuple[str, str, str, Field, str], ...] = (
    ("network_password", "ZFP", "password", fixed("password", 20, secret=True), "the TCP port's password"),
    ("tcp_auto_start", "ZFP", "enable", _ENABLED, "whether the TCP port opens by itself"),
    ("network_module", "ZFP", "used-dev", Choice("module", {"lan": "1", "wifi": "2"}),
     "which module is used"),
    ("idle_timeout", "ZFP", "idle-to", Integer("seconds", 0, 7200, 4),
     "when an idle link is closed (0 is never)"),
    ("ip_address", "GPR", "IP", _ADDRESS, "the printer's IP address"),
    # The key is DNS1, but the value is the mask.
    ("subnet_mask", "GPR", "DNS1", _ADDRESS, "the subnet mask"),
    ("dns_server", "GPR", "DNS2", _ADDRESS, "the name server's address"),
    ("gateway", "GPR", "GW", _ADDRESS, "the gateway's address"),
    ("dhcp", "GPR", "LANDHCP", _ENABLED, "whether addresses come from DHCP"),
    ("wifi_name", "GPR", "wf-ssid", fixed("name", 32), "the Wi-Fi network's name"),
    ("wifi_password", "GPR", "wf-pass", fixed("password", 64, secret=True), "the Wi-Fi password"),
    ("gprs_access_point", "GPR", "APN", fixed("name", 32), "the GPRS access point"),
    ("gprs_user", "GPR", "user", fixed("name", 32), "the GPRS user"),
    ("gprs_password", "GPR", "password", fixed("password", 32, secret=True), "the GPRS password"),
    ("bluetooth_password", "BT", "password", fixed("password", 8, secret=True), "the Bluetooth password"),
    ("bluetooth", "BT", "enabled", _ENABLED, "whether Bluetooth is on"),
)  # fmt: skip
_TESTS = (("lan", "E", "LAN"), ("wifi", "W", "Wi-Fi"), ("gprs", "G", "GPRS"), ("bluetooth", "B", "Bluetooth"))


def _read_and_set(name: str, section: str, key: str, value: Field, what: str) -> Iterator[Command]:
    request, reply = Cells("G", section, key), Cells(section, key, value)
    yield reading(f"read_{name}", _CODE, f"Reads {what}.", request, reply=reply)
    summary = f"Sets {what}" + (f", as of the next {_SAVED_BY[section]}." if section in _SAVED_BY else ".")
    yield Command(f"set_{name}", _CODE, Effect.SETS, summary, Cells("S", section, key, value, " "))


COMMANDS = (
    reading("read_modules", _CODE,
            "Reads the fitted modules: 64, plus 1 for LAN, 2 for Wi-Fi, 4 for GPRS and 8 for Bluetooth.",
            Cells("G", "GPR", "DEVS2"), reply=Cells("GPR", "DEVS2", FlagByte("modules"))),
    *(command for setting in _SETTINGS for command in _read_and_set(*setting)),
    Command("save_connection_settings", _CODE, Effect.SETS, "Applies the changes to the TCP port's settings.",
            Cells("S", "ZFP", "SAVE", " ")),
    Command("save_network_settings", _CODE, Effect.SETS, "Applies the changes to addresses, Wi-Fi and GPRS.",
            Cells("S", "GPR", "SAVE", " ")),
    Command("print_wifi_networks", _CODE, Effect.PRINTS, "Prints the Wi-Fi networks that are in range.",
            Cells("S", "GPR", "wf-scan"), seconds=60),
    *(Command(f"test_{name}", 0x22, Effect.PRINTS, f"Tests the {module} module, and prints the outcome.",
              Sequence(letter), seconds=120) for name, letter, module in _TESTS),
)  # fmt: skip
