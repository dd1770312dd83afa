from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from backoffice.running import installation
from fiscal.journal.chain import first_break
from fiscal.models import Printer


class Command(BaseCommand):
    help = "Checks each printer's hash chain, and names its first broken link."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        verify = parser.add_subparsers(dest="action", required=True).add_parser("verify")
        verify.add_argument("--printer", metavar="CODE")

    def handle(self, *, printer: str | None, verbosity: int, **options: Any) -> None:
        installation.migrate_if_new()
        printers = Printer.objects.select_related("device")
        if printer and not (printers := printers.filter(code=printer)):
            raise CommandError(f"There is no printer {printer}.")
        breaks = []
        for each in printers:
            if broken := first_break(each):
                breaks.append(broken)
                self.stdout.write(f"Broken at {broken}.")
            elif each.device.journal_length:
                self.stdout.write(
                    f"{each.code}: {each.device.journal_length} entries, head {each.device.journal_hash}"
                )
        if breaks:
            raise CommandError(f"The journal has been changed. The first broken link is at {breaks[0]}.")
        self.stdout.write("The journal is intact.")
