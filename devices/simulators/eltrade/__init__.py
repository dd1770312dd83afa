"""A simulated Eltrade printer (Bulgaria), protocol 1.1.7."""

from devices.simulators.eltrade.printer import EltradeSimulator

__all__ = ["EltradeSimulator"]
