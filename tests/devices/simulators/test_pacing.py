import pytest

from devices import connect, issue_x_report, issue_z_report
from devices.registry import driver_names, get_simulator
from devices.simulators.bench import Bench
from devices.simulators.wire import Wire


@pytest.mark.parametrize("name", driver_names())
def test_only_a_z_report_takes_the_z_reports_time_and_its_driver_waits_for_it(name):
    bench = Bench(get_simulator(name))
    bench.wire = Wire(bench.simulator, clock=bench.now, delay=0.02, z_delay=3)
    printer, began = connect(name, bench.open()), bench.time
    issue_x_report(printer)
    assert bench.time - began < 1
    assert issue_z_report(printer).number == 1
    assert 3 < bench.time - began < 5
