"""Eltrade fiscal printers (Bulgaria)."""

from devices.drivers.eltrade.driver import EltradeDriver

__all__ = ["EltradeDriver"]
