import signal
from typing import Any

from django.core.management import BaseCommand

from backoffice.demo.chain import MACHINES
from devices.registry import get_simulator
from devices.simulators.server import SimulatorServer


class Command(BaseCommand):
    help = "Runs the demo's simulated printers. `up --demo` starts this itself."
    requires_system_checks = []

    def handle(self, **options: Any) -> None:
        endings = {signal.SIGINT, signal.SIGTERM}
        signal.pthread_sigmask(signal.SIG_BLOCK, endings)
        with SimulatorServer() as server:
            for machine in MACHINES:
                server.add(get_simulator(machine.driver), machine.folder)
            signal.sigwait(endings)
