from devices.conformance import Conformance
from devices.drivers.eltrade import EltradeDriver
from devices.simulators.eltrade import EltradeSimulator
from tests.devices.drivers.classic_bench import with_known_serial
from tests.devices.drivers.eltrade_examples import EXAMPLES


class TestEltrade(Conformance):
    driver = EltradeDriver
    simulator = with_known_serial(EltradeSimulator)
    examples = EXAMPLES
