"""A simulated Datecs WP-500 KL, as sold in Bulgaria."""

from devices.simulators.datecs.simulator import DatecsSimulator

__all__ = ["DatecsSimulator"]
