from devices.conformance import Conformance
from devices.drivers.fp600 import Fp600Driver
from devices.simulators.fp600 import Fp600Simulator
from tests.devices.drivers.classic_bench import with_known_serial
from tests.devices.drivers.fp600_examples import EXAMPLES


class TestFp600(Conformance):
    driver = Fp600Driver
    simulator = with_known_serial(Fp600Simulator)
    examples = EXAMPLES
