"""Posnet Thermal FV printers (Poland)."""

from devices.drivers.posnet.driver import PosnetDriver

__all__ = ["PosnetDriver"]
