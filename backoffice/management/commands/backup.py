import sys
from argparse import ArgumentParser
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.utils import timezone

from backoffice.backup.archive import BackupError
from backoffice.backup.saving import new_file, save
from backoffice.running import installation
from fiscal.stores.ownership import is_node


class Command(BaseCommand):
    help = "Writes the database and the encryption key to one file. Tillhouse may be running."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="a new file, a folder to put a dated one in, or - for a pipe")
        parser.add_argument(
            "--final",
            action="store_true",
            help="for a planned move: Tillhouse must be stopped, and prints no more from this database",
        )

    def handle(self, *, file: str, final: bool, **options: Any) -> None:
        piped, path = file == "-", Path(file)
        if piped and sys.stdout.isatty():
            raise CommandError("A backup is not for a terminal. Name a file, or pipe it.")
        try:
            if path.is_dir() or file.endswith("/"):
                path /= f"tillhouse-{timezone.now():%Y%m%dT%H%M%SZ}.backup"
            with nullcontext(sys.stdout.buffer) if piped else new_file(path) as target:
                saved = save(target, final=final)
                target.flush()
        except BackupError as error:
            raise CommandError(error) from None
        except OSError as error:
            raise CommandError(
                f"Cannot write {'to the pipe' if piped else path}: {error.strerror}."
            ) from None
        # A database of an older release may have no table to tell that by.
        if not final and not installation.migrations_are_due() and is_node():
            self.stderr.write(
                "This is a store's computer, and head office has its data. If its disk is lost, set the "
                "store up anew from head office: a restored copy is shut out once the original has sent more."
            )
        if not saved.has_the_key:
            raise CommandError(
                "The backup is written, but this machine's encryption key is not the database's, so the "
                "stored passwords cannot be read from it. Make it again where the right key is."
            )
        if not piped:
            self.stdout.write(f"Wrote {saved.rows} rows and the encryption key to {path}")
            if final:
                self.stdout.write(
                    "This database's printers are held now. Next: tillhouse restore FILE --move"
                )
