"""Tremol fiscal printers with Romanian firmware."""

from devices.drivers.tremol.driver import TremolDriver
from devices.drivers.tremol.settings import TremolSettings

__all__ = ["TremolDriver", "TremolSettings"]
