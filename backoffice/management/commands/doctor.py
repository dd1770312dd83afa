from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from backoffice.doctor import CHECKS, USUAL, examine
from backoffice.doctor.findings import Grade


class Command(BaseCommand):
    help = "Checks the installation, and says what to fix. Run it as the user who runs the worker."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--site", metavar="NAME", help="this machine's site, if it is not head office")
        parser.add_argument("--only", action="append", choices=list(CHECKS), help="may be repeated")

    def handle(self, *, site: str | None, only: list[str] | None, **options: Any) -> None:
        failures = 0
        for name, finding in examine(only or USUAL, site):
            failures += finding.grade is Grade.FAILED
            self.stdout.write(f"{finding.grade:8} {name:11} {finding.text}")
            if finding.fix:
                self.stdout.write(f"{'':20} Fix: {finding.fix}")
            self.stdout.flush()
        if failures:
            raise CommandError(f"Checks that failed: {failures}.")
