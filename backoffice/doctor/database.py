from collections.abc import Iterator

import psycopg
from django.conf import settings
from django.db import DatabaseError, connection
from django.db.migrations.loader import MigrationLoader

from backoffice.doctor.findings import Finding, failed, ok, some, warning
from backoffice.running import installation
from fiscal.journal.protection import unprotected_tables
from fiscal.models import HEAD_OFFICE

_CROWDED = 0.8


def obstacle() -> Finding | None:
    """What would keep every other check from reading the database."""
    try:
        if connection.vendor == "postgresql":
            # The pool would report only that it timed out, and not why.
            psycopg.connect(**connection.get_connection_params()).close()
        loader = MigrationLoader(connection)
    except (psycopg.Error, DatabaseError) as error:
        fix = (
            "Check DATABASE_URL, that the server runs, and the network between."
            if connection.vendor == "postgresql"
            else "Check that this user can write the file and its folder. If it is damaged, restore a backup."
        )
        return failed(f"{_name()} cannot be used: {' '.join(str(error).split())}", fix)
    if not loader.applied_migrations:
        fix = "Check DATABASE_URL and TILLHOUSE_HOME. In a new installation, run `tillhouse migrate`."
        return failed(f"{_name()} is empty.", fix)
    if installation.later_migrations(loader):
        return failed("The database is from a later release.", "Install head office's release here.")
    if installation.migrations_are_due():
        fix = "Stop every worker, and run `tillhouse migrate` at head office."
        return failed("The database is from an older release.", fix)
    return None


def check(site: str | None) -> Iterator[Finding]:
    yield ok(f"{_name()} answers, and its tables are this release's.")
    if tables := unprotected_tables():
        yield failed(
            f"The journal can be changed: {some(tables)} lacks a trigger.",
            "Run `tillhouse migrate` at head office, and then `tillhouse journal verify`.",
        )
    else:
        yield ok("The journal is append-only.")
    if installation.has_the_key():
        yield ok("The encryption key is the database's.")
    else:
        yield failed(
            "The encryption key is not the database's, so jobs that need a password wait.",
            "Set TILLHOUSE_ENCRYPTION_KEY to the text of head office's file encryption_key.",
        )
    if connection.vendor == "postgresql":
        yield from _server(site)


def _server(site: str | None) -> Iterator[Finding]:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(*), current_setting('max_connections')::int FROM pg_stat_activity "
            "WHERE datname IS NOT NULL"
        )
        used, most = cursor.fetchone()
    if used > most * _CROWDED:
        yield warning(
            f"{used} of the server's {most} connections are in use.",
            "Raise max_connections, or lower TILLHOUSE_DATABASE_CONNECTIONS in the stores.",
        )
    line = connection.connection
    verified = line.pgconn.ssl_in_use and line.info.get_parameters().get("sslmode") == "verify-full"
    if site not in (None, HEAD_OFFICE) and not verified:
        yield warning(
            "The server's certificate is not checked." if line.pgconn.ssl_in_use else "The line has no TLS.",
            "Unless it runs in a VPN, add ?sslmode=verify-full&sslrootcert=FILE to DATABASE_URL.",
        )


def _name() -> str:
    database = settings.DATABASES["default"]
    if connection.vendor == "sqlite":
        return f"SQLite at {database['NAME']}"
    return f"PostgreSQL at {database['HOST'] or 'its socket'} (database {database['NAME']})"
