"""A simulated Posnet Thermal HS FV EJ."""

from devices.simulators.posnet.simulator import PosnetSimulator

__all__ = ["PosnetSimulator"]
