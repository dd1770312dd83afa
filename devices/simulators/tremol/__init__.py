"""A simulated Tremol fiscal printer with Romanian firmware."""

from devices.simulators.tremol.simulator import TremolSimulator

__all__ = ["TremolSimulator"]
