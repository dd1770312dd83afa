"""A simulated FP600 printer (Serbia), protocol 1.00."""

from devices.simulators.fp600.printer import Fp600Simulator

__all__ = ["Fp600Simulator"]
