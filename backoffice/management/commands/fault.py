"""Gives a running simulator a fault, or takes one away."""

from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from devices.simulators import control
from devices.simulators.faults import Fault, Kind

_KINDS = [kind.value for kind in Kind]


class Command(BaseCommand):
    help = "Gives a fault to the simulator that runs on a state folder, or clears its faults."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", nargs="?", choices=_KINDS, metavar="KIND", help=", ".join(_KINDS))
        parser.add_argument("--state", type=Path, required=True, metavar="DIR", help="As given to simulate.")
        parser.add_argument("--clear", action="store_true", help="End the faults of this kind, or all.")
        parser.add_argument("--frame", type=int, metavar="N", help="Strike at the Nth request from now.")
        parser.add_argument("--seconds", type=float, metavar="S", help="How long the fault lasts.")

    def handle(self, **options: Any) -> None:
        state, frame, seconds = options["state"], options["frame"], options["seconds"]
        kind = Kind(options["kind"]) if options["kind"] else None
        try:
            if options["clear"]:
                if frame is not None or seconds is not None:
                    raise ValueError("--clear takes neither --frame nor --seconds")
                control.clear(state, kind)
                self.stdout.write(f"cleared {kind or 'all faults'}")
            elif kind:
                control.inject(state, Fault(kind, frame, seconds))
                self.stdout.write(f"injected {kind}")
            else:
                raise ValueError(f"give --clear, or one of {', '.join(_KINDS)}")
        except ValueError as error:
            raise CommandError(error, returncode=2) from error
        except control.ControlError as error:
            raise CommandError(error) from error
