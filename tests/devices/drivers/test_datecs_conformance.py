from typing import Any

from devices.conformance import Conformance
from devices.drivers.datecs import DatecsDriver
from devices.simulators.datecs import DatecsSimulator
from tests.devices.drivers.datecs_examples import EXAMPLES


class KnownSimulator(DatecsSimulator):
    """The example of fiscalisation has to name the serial number."""

    def __init__(self, *arguments: Any, serial_digits: int | None = None, **options: Any) -> None:
        super().__init__(*arguments, serial_digits=serial_digits or 123456, **options)


class TestDatecs(Conformance):
    driver = DatecsDriver
    simulator = KnownSimulator
    examples = EXAMPLES
