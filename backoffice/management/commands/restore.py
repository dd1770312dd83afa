import shutil
import sys
import tempfile
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError

from backoffice.backup import archive
from backoffice.backup.loading import Restored, restore
from fiscal.stores.ownership import is_node


class Command(BaseCommand):
    help = "Restores a backup into an empty database, and holds each printer until it is reconciled."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="the backup, or - for a pipe")
        instead = parser.add_mutually_exclusive_group()
        instead.add_argument(
            "--move",
            action="store_true",
            help="for the first use of a `backup --final`: holds only printers with unfinished jobs",
        )
        instead.add_argument("--check", action="store_true", help="only checks that the file is whole")
        instead.add_argument("--print-key", action="store_true", help="only prints the encryption key")

    def handle(self, *, file: str, move: bool, check: bool, print_key: bool, **options: Any) -> None:
        try:
            with _opened(file) as source:
                if print_key:
                    self.stdout.write(archive.verify(source).encryption_key)
                elif check:
                    self.stdout.write(f"The {_described(archive.verify(source))} is whole.")
                else:
                    self._report(restore(source, move=move))
        except archive.BackupError as error:
            raise CommandError(f"{error} Nothing was restored.") from None
        except OSError as error:
            raise CommandError(f"{error.filename or file}: {error.strerror}. Nothing was restored.") from None

    def _report(self, restored: Restored) -> None:
        held = restored.held
        self.stdout.write(f"Restored the {_described(restored.header)}.")
        self.stdout.write(f"Printers held: {held.printers}. Jobs sent to review: {held.jobs}.")
        if held.printers:
            self.stdout.write("Start Tillhouse, then run `tillhouse held` to reconcile and release them.")
        if is_node():
            self.stderr.write(
                "This is a backup of a store's computer. It stops itself if the original still runs, or has "
                "sent anything since. Then revoke it at head office, and set the store up anew."
            )


def _described(header: archive.Header) -> str:
    return f"backup of {header.made_at:%Y-%m-%d %H:%M:%S} UTC (release {header.release})"


@contextmanager
def _opened(file: str) -> Iterator[IO[bytes]]:
    """A backup is read twice: to check it, and to load it."""
    with nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as source:
        if source.isatty():
            raise archive.BackupError("A backup cannot be typed. Name a file, or pipe it.")
        if source.seekable():
            yield source
            return
        with tempfile.TemporaryFile(dir=settings.HOME) as copy:
            shutil.copyfileobj(source, copy)
            yield copy
