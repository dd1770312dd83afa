"""Triggers that note changes in `RowChange`. Many writers send no signal, and leave `updated_at` alone.

They are installed after every `migrate`, as SQLite drops a table's triggers when a migration rebuilds it.
"""

from collections.abc import Iterator

from django.db import DEFAULT_DB_ALIAS, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Max

from fiscal.db import ids, reading
from fiscal.models import HEALTH_POLL, Job, Membership, Node, RowChange, Standing
from fiscal.node import tables

_LOG = RowChange._meta.db_table
_MOST_EDITS = 1000


def after_migrating(using: str = DEFAULT_DB_ALIAS, **_: object) -> None:
    executor = MigrationExecutor(connection)
    if using == DEFAULT_DB_ALIAS and not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        install()


def install() -> None:
    with transaction.atomic(), connection.cursor() as cursor:
        membership = Membership.objects.first()
        if connection.vendor == "postgresql":
            statements = list(_edits_on_postgresql())
        else:
            _keep_own_ids(ids.id_range(membership.enrolment) if membership else range(ids.FIRST_NODE_ID))
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger' AND name GLOB 'tracked_*'")
            statements = [f"DROP TRIGGER {name}" for (name,) in cursor.fetchall()]
            if membership and membership.standing not in (Standing.JOINING, Standing.COPIED):
                statements += _rows_on_a_node()
            elif Node.objects.exists():
                statements += _edits_on_sqlite()
        for statement in statements:
            cursor.execute(statement)


def install_at_head_office() -> None:
    """For the first node. PostgreSQL gets its triggers from `migrate`, which alone may have the rights."""
    if connection.vendor == "sqlite":
        install()


def position() -> int:
    return reading.rows("SELECT COALESCE(MAX(id), 0) FROM fiscal_rowchange")[0][0]


def tidy_edits() -> None:
    """PostgreSQL has a row for each transaction that edited a table. One new row stands for them all."""
    if connection.vendor == "postgresql" and RowChange.objects.count() > _MOST_EDITS:
        with transaction.atomic():
            seen = dict(RowChange.objects.values_list("pk", "model"))
            RowChange.objects.filter(pk__in=seen).delete()
            summaries = [RowChange(model=label, key=f"to {max(seen)}") for label in set(seen.values())]
            RowChange.objects.bulk_create(summaries, ignore_conflicts=True)


def _keep_own_ids(own: range) -> None:
    """Loading or rebuilding a table leaves SQLite's counter at its highest id, whoever gave that out."""
    for model in tables.tracked().values():
        if issubclass(model, ids.Ranged):
            used = model.objects.filter(pk__gte=own.start, pk__lt=own.stop).aggregate(last=Max("pk"))["last"]
            counter = ids.last_id(model)
            ids.set_last_id(model, max(counter if counter in own else own.start, used or 0))


def _noting(label: str, key: str) -> str:
    # A statement's own OR IGNORE would override an OR REPLACE here.
    return (
        f"DELETE FROM {_LOG} WHERE model = '{label}' AND key = {key}; "
        f"INSERT INTO {_LOG} (model, key) VALUES ('{label}', {key});"
    )


def _rows_on_a_node() -> Iterator[str]:
    for label, model in tables.tracked().items():
        table, key = model._meta.db_table, tables.key_of(model)
        events = {"insert": ["NEW"], "update": ["NEW"]}
        if not issubclass(model, ids.Ranged):
            events |= {"delete": ["OLD"], "update": ["NEW"] if key == [model._meta.pk] else ["OLD", "NEW"]}
        for event, rows in events.items():
            when = f"WHEN NEW.kind <> '{HEALTH_POLL}'" if model is Job else ""
            if model is Job and event == "update":
                # Each side trims its own copy.
                when += " AND NEW.trimmed IS OLD.trimmed"
            keys = (", ".join(f'{row}."{field.column}"' for field in key) for row in rows)
            body = " ".join(_noting(label, f"json_array({each})") for each in keys)
            yield f"CREATE TRIGGER tracked_{table}_{event} AFTER {event} ON {table} {when} BEGIN {body} END"


def _configuration_tables() -> Iterator[tuple[str, str]]:
    for label, model in tables.travelling(tables.DOWN).items():
        for each in (model, *(field.remote_field.through for field in model._meta.many_to_many)):
            yield label, each._meta.db_table


def _edits_on_sqlite() -> Iterator[str]:
    for label, table in _configuration_tables():
        body = _noting(label, "''")
        for event in ("insert", "update", "delete"):
            yield f"CREATE TRIGGER tracked_{table}_{event} AFTER {event} ON {table} BEGIN {body} END"


def _edits_on_postgresql() -> Iterator[str]:
    # Each transaction has a row of its own, so a long import keeps no other edit waiting.
    yield (
        "CREATE OR REPLACE FUNCTION fiscal_note_edit() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
        f"INSERT INTO {_LOG} (model, key) SELECT TG_ARGV[0], txid_current()::text || ' ' || now()::text "
        f"WHERE EXISTS (SELECT 1 FROM {Node._meta.db_table}) ON CONFLICT DO NOTHING; RETURN NULL; END $$"
    )
    for label, table in _configuration_tables():
        yield (
            f"CREATE OR REPLACE TRIGGER tracked_{table} AFTER INSERT OR UPDATE OR DELETE ON {table} "
            f"FOR EACH STATEMENT EXECUTE FUNCTION fiscal_note_edit('{label}')"
        )
