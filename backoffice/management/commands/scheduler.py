from typing import Any

from celery import signals
from django.core.management import BaseCommand

from backoffice.celery import app


class Command(BaseCommand):
    help = "Runs Celery beat, which starts the periodic tasks. Two at once do no harm."
    requires_system_checks = []

    def handle(self, **options: Any) -> None:
        signals.setup_logging.connect(lambda **_: None, weak=False)
        app.Beat(quiet=True, max_interval=1, redirect_stdouts=False).run()
