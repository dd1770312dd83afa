import threading
from typing import Any

from celery import signals
from django.core.management import BaseCommand

from backoffice.celery import app
from fiscal.alerts.watch import keep_standing_in


class Command(BaseCommand):
    help = "Runs Celery beat, which starts the periodic tasks. Two at once do no harm."
    requires_system_checks = []

    def handle(self, **options: Any) -> None:
        signals.setup_logging.connect(lambda **_: None, weak=False)
        threading.Thread(target=keep_standing_in, name="alerts", daemon=True).start()
        app.Beat(quiet=True, max_interval=1, redirect_stdouts=False).run()
