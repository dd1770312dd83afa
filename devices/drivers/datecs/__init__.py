"""The Datecs WP-500 KL (Bulgaria)."""

from devices.drivers.datecs.driver import DatecsDriver

__all__ = ["DatecsDriver"]
