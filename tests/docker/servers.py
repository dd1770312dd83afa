"""A PostgreSQL and a Redis of the tests' own, on loopback and with TLS."""

import os
import pwd
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def postgresql_programs():
    """Their folder, which some systems keep off the path."""
    found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
    return next((Path(each).resolve().parent for each in reversed(found) if each), None)


class Servers:
    def __init__(self, stack):
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tillhouse-servers-")))
        self._stack, self.programs = stack, postgresql_programs()
        # PostgreSQL does not run as root.
        self.user = pwd.getpwnam("nobody").pw_uid if os.geteuid() == 0 else None
        if self.user:
            os.chown(self.folder, self.user, -1)
        self.authority, self.other_authority = self._certify("ca"), self._certify("other")
        signed = ("-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE")
        self._certify("server", *signed, "-addext", "subjectAltName=DNS:localhost")

    def _certify(self, name, *options):
        self._run(
            *("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"),
            *("-subj", f"/CN={name}", "-keyout", f"{name}.key", "-out", f"{name}.pem", *options),
            *(() if options else ("-addext", "keyUsage=keyCertSign")),
        )
        return self.folder / f"{name}.pem"

    def _run(self, *command):
        done = subprocess.run(command, cwd=self.folder, user=self.user, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    def _start(self, command):
        log = self._stack.enter_context((self.folder / f"{Path(command[0]).name}.log").open("w"))
        process = subprocess.Popen(command, cwd=self.folder, user=self.user, stdout=log, stderr=log)
        self._stack.callback(process.wait, 60)
        self._stack.callback(process.send_signal, signal.SIGINT)

    def start_postgresql(self, options, port, password):
        (self.folder / "password").write_text(password)
        self._run(
            *(self.programs / "initdb", "--pgdata", "data", "--username", "postgres", "--no-sync"),
            *("--auth", "scram-sha-256", "--pwfile", "password", "--locale", "C"),
        )
        settings = {"listen_addresses": "127.0.0.1", "port": port, "unix_socket_directories": "", "ssl": "on"}
        settings |= {"ssl_cert_file": self.folder / "server.pem", "ssl_key_file": self.folder / "server.key"}
        given = [f"--{name}={value}" for name, value in settings.items()]
        self._start([self.programs / "postgres", "-D", "data", *options, *given])

    def start_redis(self, command, tls_port):
        tls = ("--tls-cert-file", "server.pem", "--tls-key-file", "server.key", "--tls-auth-clients", "no")
        self._start([*command, "--bind", "127.0.0.1", "--tls-port", str(tls_port), *tls])
