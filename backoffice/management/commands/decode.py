"""Explains one frame."""

import json
import re
from dataclasses import asdict
from datetime import date
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from devices import DeviceError, FramingError, driver_names, get_driver


class Command(BaseCommand):
    help = "Explains one frame as JSON. Exits with 1 only if its framing or checksum is damaged."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("driver", choices=driver_names())
        parser.add_argument("hex", nargs="+", help="The whole frame in hexadecimal, with or without spaces.")

    def handle(self, **options: Any) -> None:
        try:
            frame = bytes.fromhex(re.sub(r"\b0[xX]|[\s,:-]", " ", " ".join(options["hex"])))
        except ValueError:
            message = "Give the frame as pairs of hexadecimal digits, such as 01 24 20 4A."
            raise CommandError(message, returncode=2) from None
        try:
            explanation = get_driver(options["driver"]).explain(frame)
        except FramingError as error:
            raise CommandError(f"This is not a valid {options['driver']} frame: {error}.") from error
        except DeviceError as error:
            raise CommandError(error, returncode=2) from error
        unicode = (getattr(self.stdout, "encoding", None) or "utf-8").lower().startswith("utf")
        self.stdout.write(json.dumps(asdict(explanation), indent=2, ensure_ascii=not unicode, default=_plain))


def _plain(value: object) -> str:
    if isinstance(value, bytes):
        return value.hex()
    return value.isoformat() if isinstance(value, date) else str(value)
