import os
import socket
from argparse import ArgumentParser
from contextlib import ExitStack, suppress
from http.client import HTTPConnection, HTTPException
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.db import connection

from backoffice.demo import start as demo_start
from backoffice.node import starting as node
from backoffice.running import installation, web
from backoffice.running.broker import broker_command
from backoffice.running.command_line import command_line
from backoffice.running.supervisor import Child, Supervisor, tillhouse


class Command(BaseCommand):
    help = "Migrates, then runs web, worker, scheduler and (if needed) the embedded broker until Ctrl-C."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="with stores and simulated printers")
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--netfp-port", type=int, help=web.NETFP_PORT_HELP)

    def handle(self, *, demo: bool, host: str, port: int, **options: Any) -> None:
        with ExitStack() as stack:
            self._lock_folder(stack)
            listener = stack.enter_context(web.listen(host, port))
            netfp = None
            if (netfp_port := options.get("netfp_port")) is not None:
                netfp = stack.enter_context(web.listen_for_netfp(netfp_port))
            supervisor = stack.enter_context(Supervisor())
            if settings.BROKER_SOCKET:
                supervisor.start(Child("broker", broker_command(settings.BROKER_SOCKET), last=True))
            installation.migrate()
            installation.claim(demo=demo)
            node.finish_joining(self._say)
            if not installation.has_the_key():
                self.stderr.write(
                    "This is not the database's encryption key. Jobs that need a password will wait."
                )
            password = installation.first_admin()
            try:
                self._start(supervisor, listener, netfp, demo)
                self._say(
                    f"Tillhouse is running at {web.address(listener)}/", f"Its data is in {settings.HOME}"
                )
            finally:
                # It is shown this once, so it must be shown even if the start is interrupted.
                if password:
                    self._say(f"Log in as {installation.first_login()} with the password {password}")
            if netfp:
                self._say(web.netfp_notice(netfp))
            if not password:
                again = command_line("changepassword", installation.first_login())
                self._say(f"Forgot the login? Run: {again}")
            if demo:
                self._say(*demo_start.invitation(web.address(listener)))
                demo_start.start_store_computer(supervisor, web.address(listener))
            connection.close()
            supervisor.run()

    def _start(
        self, supervisor: Supervisor, listener: socket.socket, netfp: socket.socket | None, demo: bool
    ) -> None:
        if demo:
            demo_start.start_printers(supervisor, self._say)
        if not settings.PUBLIC_URL:
            # The worker writes links into e-mails, and sees no request that would tell it the address.
            host, port = listener.getsockname()[:2]
            names = [name for name in settings.ALLOWED_HOSTS[3:] if name[0] not in "*."]
            named = f"http://{names[0] if names else socket.gethostname()}:{port}"
            os.environ["TILLHOUSE_URL"] = named if host in ("0.0.0.0", "::") else web.address(listener)
        sockets = {"--descriptor": listener.fileno()} | (
            {"--netfp-descriptor": netfp.fileno()} if netfp else {}
        )
        flags = [f"{flag}={number}" for flag, number in sockets.items()]
        supervisor.start(Child("web server", tillhouse("web", *flags), list(sockets.values())))
        node.start_uplink(supervisor)
        for _ in range(settings.WORKERS):
            supervisor.start(Child("worker", tillhouse("worker")))
        supervisor.start(Child("scheduler", tillhouse("scheduler")))
        supervisor.wait_for(lambda: _answers(web.address(listener)), "the web server", 120)
        if demo:
            demo_start.await_printers(supervisor)

    def _say(self, *lines: str) -> None:
        self.stdout.write("\n".join(lines))
        self.stdout.flush()

    def _lock_folder(self, stack: ExitStack) -> None:
        try:
            import fcntl
        except ImportError:
            raise CommandError(
                "`up` needs Linux or macOS. Here, set REDIS_URL and run `web`, `worker` and `scheduler`."
            ) from None

        lock = stack.enter_context((settings.HOME / "up.lock").open("w"))
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CommandError(f"Tillhouse is already running on {settings.HOME}.") from None


def _answers(address: str) -> bool:
    client = HTTPConnection(address.removeprefix("http://"), timeout=1)
    with suppress(OSError, HTTPException):
        client.request("GET", "/healthz")
        return client.getresponse().status == 200
    return False
