import socket

import waitress
from django.core.management import BaseCommand
from django.core.wsgi import get_wsgi_application

from benchmarks.bare.trip import app


class Command(BaseCommand):
    def add_arguments(self, parser):
        parser.add_argument("part", choices=["web", "worker"])

    def handle(self, part, **options):
        if part == "worker":
            app.Worker(pool="threads", concurrency=4, loglevel="WARNING", without_heartbeat=True).start()
            return
        listener = socket.create_server(("127.0.0.1", 0))
        print(f"running at http://127.0.0.1:{listener.getsockname()[1]}/", flush=True)
        waitress.serve(get_wsgi_application(), sockets=[listener], threads=16)
