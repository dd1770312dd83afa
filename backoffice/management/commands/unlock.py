from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from backoffice.access import lockout, second_factor
from backoffice.models import Person
from backoffice.running import installation


class Command(BaseCommand):
    help = "Lets in again someone who is locked out after wrong passwords, or has lost their phone."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--reset-totp", action="store_true", help="also removes their authenticator app")

    def handle(self, *, username: str, reset_totp: bool, **options: Any) -> None:
        installation.migrate_if_new()
        if (person := Person.objects.filter(username=username).first()) is None:
            raise CommandError(f"There is nobody with the username {username}.")
        lockout.unlock(username)
        self.stdout.write(f"{username} can try to log in again.")
        if reset_totp and second_factor.remove(person):
            self.stdout.write("Their authenticator app is removed.")
