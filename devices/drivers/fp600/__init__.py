"""The FP600 fiscal printer (Serbia)."""

from devices.drivers.fp600.driver import Fp600Driver
from devices.drivers.fp600.settings import Fp600Settings

__all__ = ["Fp600Driver", "Fp600Settings"]
