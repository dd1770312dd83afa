"""The commands, settings and health checks that docker/ names, as processes on this machine."""

import json
import os
import re
import secrets
import shlex
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import psycopg
import pytest

from tests.docker.recipes import DOCKER, assignments, compose, image_health_check, unit
from tests.docker.servers import Servers, free_port, postgresql_programs
from tests.support.installation import Installation, eventually

pytestmark = [
    pytest.mark.timeout(600),
    pytest.mark.skipif(
        not (postgresql_programs() and all(map(shutil.which, ("redis-server", "redis-cli", "openssl")))),
        reason="it needs the programs of PostgreSQL, Redis and OpenSSL",
    ),
    pytest.mark.skipif(
        bool(os.environ.get("TEST_DATABASE_URL")),
        reason="it starts its own servers, so the SQLite run has it",
    ),
]

_DOCTOR_THEN_CELERY = """
from contextlib import suppress
from django.core.management import CommandError, call_command
from backoffice.celery import app
with suppress(CommandError):
    call_command("doctor")
app.connection_for_write().ensure_connection(max_retries=0)
"""


class Chain(Installation):
    """Head office as compose.yaml has it."""

    def begin(self):
        self.servers = Servers(self)
        self.ports = {name: free_port() for name in ("5432", "6379", "6380", "8000")}
        names = ("POSTGRES_PASSWORD", "DATABASE_PASSWORD", "STORE_PASSWORD", "BROKER_PASSWORD")
        self.passwords = {name: secrets.token_hex(16) for name in names}
        self.services = self.here(compose("compose.yaml", self.passwords)["services"])
        database, broker = self.services["database"], self.services["broker"]
        password = database["environment"]["POSTGRES_PASSWORD"]
        self.servers.start_postgresql(database["command"][1:], self.ports["5432"], password)
        self.servers.start_redis(broker["command"], self.ports["6380"])
        eventually(lambda: self.healthy(database) and self.healthy(broker), what="the servers")
        script = ["psql", "-h", "127.0.0.1", "-p", str(self.ports["5432"]), "-U", "postgres", "-X"]
        done = self.execute([*script, "-f", DOCKER / "database.sql"], database, PGPASSWORD=password)
        assert done.returncode == 0, done.stderr
        self.environment |= self.services["web"]["environment"]
        self.run(*self.services["migrate"]["command"])
        self.address = self.launch(self.services["web"]).expect(r"running at (http://\S+)/")[1]
        self.token = self.run("token", "create", "test", "--role", "admin").stdout.split()[-1]

    def here(self, value):
        text = re.sub(r"(?<=@)(database|broker)\b|0\.0\.0\.0", "127.0.0.1", json.dumps(value))
        return json.loads(re.sub(r"\b(5432|6379|8000)\b", lambda port: str(self.ports[port[0]]), text))

    def launch(self, service):
        return self.start(*service["command"], **service["environment"])

    def execute(self, command, service, **more):
        path = os.pathsep.join(
            [str(Path(sys.executable).parent), str(self.servers.programs), os.environ["PATH"]]
        )
        environment = self.environment | service["environment"] | {"PATH": path, **more}
        return subprocess.run(command, env=environment, capture_output=True, text=True, cwd=self.folder)

    def healthy(self, service):
        own = service.get("healthcheck")
        command = own["test"][1:] if own else self.here(image_health_check())
        return self.execute(command, service).returncode == 0

    def store_variables(self, site, host="localhost", authority=None):
        """A store's .env, as docs/store-worker.md has it."""
        authority, ports, passwords = authority or self.servers.authority, self.ports, self.passwords
        return {
            "TILLHOUSE_SITE": site,
            "DATABASE_URL": f"postgresql://tillhouse_store:{passwords['STORE_PASSWORD']}@{host}:{ports['5432']}"
            f"/tillhouse?sslmode=verify-full&sslrootcert={authority}",
            "REDIS_URL": f"rediss://:{passwords['BROKER_PASSWORD']}@{host}:{ports['6380']}/0"
            f"?ssl_ca_certs={authority}",
            "TILLHOUSE_ENCRYPTION_KEY": (self.home / "encryption_key").read_text().strip(),
            "TILLHOUSE_HOME": str(self.folder / site),
        }

    def print_with_a_password(self, site):
        """Returns the printer. Its operator's password was sealed at head office."""
        printer = self.add_printer("datecs", site, site=site)
        self.post("operators/", {"store": site, "number": 1, "name": "Cashier", "password": "0000"})
        self.finish(printer, "receipts", printer.sale("3.50"))
        assert [entry["total"] for entry in printer.tape("receipt")] == ["3.50"]
        return printer


@pytest.fixture(scope="module")
def chain(tmp_path_factory):
    with Chain(tmp_path_factory.mktemp("chain"), database_url="", redis_url="") as made:
        made.begin()
        yield made


def test_head_offices_health_checks_pass_once_their_process_runs(chain):
    assert chain.healthy(chain.services["web"])
    for name, table in (("worker", "fiscal_heartbeat"), ("scheduler", "backoffice_schedulerbeat")):
        chain.launch(chain.services[name])
        eventually(partial(chain.query, f"SELECT 1 FROM {table}"), what=name)
        assert chain.healthy(chain.services[name])


def test_a_store_prints_over_tls_with_the_encryption_key_but_not_the_secret_key(chain):
    variables = chain.store_variables("sofia") | {"SERIAL_PORT": "/dev/ttyUSB0", "SERIAL_GROUP": "20"}
    worker = compose("compose.store.yaml", variables)["services"]["worker"]
    worker["environment"]["TILLHOUSE_HOME"] = variables["TILLHOUSE_HOME"]
    process = chain.launch(worker)
    printer = chain.print_with_a_password("sofia")
    assert (chain.folder / "sofia" / "secret_key").read_text() != (chain.home / "secret_key").read_text()
    # The worker has the port open now, and the check leaves it so.
    assert chain.healthy(worker)
    chain.finish(printer, "z-reports")
    checks = ("--only", "database", "--only", "broker", "--only", "clocks")
    report = chain.run("doctor", "--site", "sofia", *checks, **worker["environment"]).stdout
    assert {line.split()[0] for line in report.splitlines()} == {"ok"}, report
    assert process.stop() == 0
    assert not re.search("WARNING|ERROR", process.output)


def test_the_systemd_units_command_prints(chain):
    program, *arguments = shlex.split(unit()["ExecStart"].replace("%i", "plovdiv"))
    assert Path(program).name == "tillhouse"
    process = chain.start(*arguments, **assignments(unit()["Environment"]) | chain.store_variables("plovdiv"))
    chain.print_with_a_password("plovdiv")
    assert process.stop() == 0


@pytest.mark.parametrize("flaw", ["another authority", "another name"])
def test_a_certificate_that_does_not_fit_is_refused_by_database_events_and_celery(chain, flaw):
    wrong = {"host": "127.0.0.1"} if flaw == "another name" else {"authority": chain.servers.other_authority}
    variables = chain.store_variables("cluj", **wrong)
    done = chain.run("shell", "-c", _DOCTOR_THEN_CELERY, check=False, **variables)
    report = done.stdout
    assert re.search(r"FAILED +database .*certificate", report), report
    assert re.search(r"FAILED +broker .*certificate verify failed", report), report
    assert not any(password in report for password in chain.passwords.values())
    assert "certificate verify failed" in done.stderr


def test_doctor_warns_a_store_whose_line_is_not_verified(chain):
    variables = chain.store_variables("cluj") | {"REDIS_URL": chain.environment["REDIS_URL"]}
    variables["DATABASE_URL"] = variables["DATABASE_URL"].partition("?")[0]
    report = chain.run(
        "doctor", "--site", "cluj", "--only", "database", "--only", "broker", **variables
    ).stdout
    assert re.search(r"warning +database +The server's certificate is not checked", report), report
    assert re.search(r"warning +broker +The line has no TLS", report), report


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE fiscal_document SET total = 0",
        "ALTER TABLE fiscal_document DISABLE TRIGGER USER",
        "DROP FUNCTION fiscal_refuse_change CASCADE",
        "SET session_replication_role = replica",
    ],
)
def test_a_stores_role_cannot_change_the_journal_or_lift_its_protection(chain, statement):
    refusals = (psycopg.errors.InsufficientPrivilege, psycopg.errors.RestrictViolation)
    with psycopg.connect(chain.store_variables("cluj")["DATABASE_URL"]) as store, pytest.raises(refusals):
        store.execute(statement)
