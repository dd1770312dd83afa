"""Backups of this process's database, restored by the commands into installations of their own."""

import io
import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection, models
from django.db.migrations.loader import MigrationLoader

from backoffice.backup import archive, tables
from backoffice.backup.saving import new_file, save
from backoffice.models import Change
from backoffice.running.installation import claim
from devices.registry import get_simulator
from devices.simulators.server import SimulatorServer
from devices.simulators.storage import read_tape
from fiscal import migrations
from fiscal.models import Membership, Operator, Printer, Store
from fiscal.worker.connection import Connection
from tests.support.chain import Shop, head_offices_models
from tests.support.installation import CHECKOUT, Installation

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.timeout(600)]

_LATER_MIGRATION = """
from django.db import migrations, models

def shout(apps, _):
    apps.get_model("fiscal", "Store").objects.update(name=models.functions.Upper("name"))

class Migration(migrations.Migration):
    dependencies = [%r]
    operations = [
        migrations.RunPython(shout),
        migrations.AddField("document", "later", models.IntegerField(default=7, db_default=7)),
    ]
"""


def backup(folder):
    claim(demo=False)
    call_command("backup", f"{folder}/", stdout=io.StringIO())
    return next(folder.glob("tillhouse-*.backup"))


def contents(path):
    """By table. JSON is compared by its value, as PostgreSQL spells it in its own way."""
    known, found = {model._meta.db_table: model for model in apps.get_models(include_auto_created=True)}, {}
    with path.open("rb") as file:
        for part in archive.read_parts(file):
            if isinstance(part, archive.Table):
                table, fields = part, tables.fields_of(known[part.name])
                found[table.name] = {"last id": table.last_id}
                continue
            for row in part.rows:
                values = dict(zip(table.columns, row, strict=True))
                for column, value in values.items():
                    if isinstance(fields[column], models.JSONField) and value is not None:
                        values[column] = [json.loads(value)]
                found[table.name][values[known[table.name]._meta.pk.column]] = values
    return found


def test_a_stopped_installation_moves_from_sqlite_with_every_row_and_its_chain(tmp_path, installation):
    """To PostgreSQL, where TEST_DATABASE_URL names one."""
    Shop("Żółw")
    # Its row is a made-up one.
    apps.get_model("backoffice.Installation").objects.all().delete()
    Change.objects.filter(pk=Change.objects.first().pk).update(values=models.Value(None, models.JSONField()))
    first = backup(tmp_path)
    (tmp_path / "old").mkdir()
    old = installation.enter_context(Installation(tmp_path / "old", database_url="", redis_url=""))
    old.run("restore", first)
    with old.database() as database:
        # As it would be had it run all along.
        database.executescript("DELETE FROM fiscal_restoration; UPDATE fiscal_device SET hold = ''")
        assert "still in use" in old.run("backup", tmp_path / "final", "--final", check=False).stderr
    old.run("backup", tmp_path / "final", "--final")
    assert all("moved" in hold for (hold,) in old.query("SELECT hold FROM fiscal_device"))

    assert "Printers held: 0." in installation.run("restore", tmp_path / "final", "--move").stdout
    installation.run("backup", tmp_path / "moved")
    before, final, moved = map(contents, (first, tmp_path / "final", tmp_path / "moved"))
    assert moved == final
    assert all(len(before[model._meta.db_table]) > 1 for model in head_offices_models())
    changed = {
        name for name, rows in before.items() if list(rows.items())[1:] != list(final[name].items())[1:]
    }
    assert changed <= {
        f"fiscal_{name}" for name in ("job", "lease", "device", "restoration", "delivery", "node")
    }
    assert (installation.home / "encryption_key").read_text().strip() == settings.ENCRYPTION_KEY
    heads = Printer.objects.exclude(device__journal_hash="").values_list("device__journal_hash", flat=True)
    verified = installation.run("journal", "verify").stdout
    assert all(text in verified for text in ("intact", *heads))
    with pytest.raises(Exception, match="append-only"):
        installation.query("DELETE FROM fiscal_documentline")


def test_backup_and_restore_warn_on_a_stores_computer(tmp_path, installation):
    claim(demo=False)
    call_command("backup", tmp_path / "office", stdout=io.StringIO(), stderr=(said := io.StringIO()))
    assert said.getvalue() == ""
    Membership.objects.create(url="https://office.example")
    call_command("backup", tmp_path / "node", stdout=io.StringIO(), stderr=said)
    assert "store's computer" in said.getvalue()
    assert "store's computer" in installation.run("restore", tmp_path / "node").stderr


def test_a_later_release_restores_all_or_nothing_and_then_migrates(counter, tmp_path, installation):
    counter().sell()
    whole = backup(tmp_path)
    with whole.open("rb") as file, new_file(tmp_path / "orphans") as orphans:
        header, parts = archive.read_header(file), list(archive.read_parts(file))
        place = next(at for at, part in enumerate(parts) if getattr(part, "name", "") == "fiscal_store")
        archive.write(orphans, header, parts[: place + 1] + parts[place + 2 :])
    assert (
        "refers to one that is missing"
        in installation.run("restore", tmp_path / "orphans", check=False).stderr
    )
    catalogue = "pg_stat_user_tables" if installation.environment["DATABASE_URL"] else "sqlite_master"
    assert installation.query(f"SELECT * FROM {catalogue}") == []
    assert [path.name for path in installation.home.glob("encryption_key*")] == ["encryption_key"]
    assert (installation.home / "encryption_key").read_text().strip() != settings.ENCRYPTION_KEY

    shutil.copytree(Path(migrations.__file__).parent, tmp_path / "later_migrations")
    (leaf,) = MigrationLoader(None).graph.leaf_nodes("fiscal")
    (tmp_path / "later_migrations" / "9999_later.py").write_text(_LATER_MIGRATION % (leaf,))
    (tmp_path / "later.py").write_text(
        "from backoffice.settings import *\nMIGRATION_MODULES = {'fiscal': 'later_migrations'}"
    )
    installation.environment |= {"PYTHONPATH": str(tmp_path), "TILLHOUSE_SETTINGS": "later"}
    # The tables of a later release are there already, and the backup comes through a pipe.
    installation.run("migrate")
    command = [sys.executable, "-m", "backoffice", "restore", "-"]
    subprocess.run(command, input=whole.read_bytes(), env=installation.environment, cwd=CHECKOUT, check=True)
    joined = "SELECT name, later FROM fiscal_document JOIN fiscal_store ON fiscal_store.id = store_id"
    assert installation.query(joined) == [("SHOP", 7)]
    assert "not empty" in installation.run("restore", whole, check=False).stderr


def test_a_backup_is_of_one_moment_and_delays_no_sale(counter, tmp_path):
    till = counter()
    till.sell()
    claim(demo=False)

    def sell():
        try:
            return till.sell().state
        finally:
            connection.close()

    class Busy(io.FileIO):
        """A sale commits after the backup has begun, and before its tables are read."""

        sale = None

        def write(self, data):
            if self.sale is None:
                with ThreadPoolExecutor() as pool:
                    self.sale = pool.submit(sell).result()
            return super().write(data)

    with Busy(tmp_path / "busy", "w") as file:
        save(file)
    saved = contents(tmp_path / "busy")
    assert (file.sale, till.printer.device.journal_length) == ("succeeded", 2)
    assert (len(saved["fiscal_document"]) - 1, saved["fiscal_device"][till.id]["journal_length"]) == (1, 1)


def test_a_restored_installation_prints_nothing_twice_and_goes_on_once_released(
    counter, tmp_path, installation
):
    server, folder = installation.enter_context(SimulatorServer()), tmp_path / "printer"
    till = counter(code="till")
    Printer.objects.update(url=server.add(get_simulator("datecs"), folder, tcp=0))
    Operator.objects.create(store=Store.objects.get(), number=1, name="Cashier", password="0000")
    till.line = Connection(till.line.held_lease)
    till.sell("1.00")
    queued = till.submit("receipt", till.sale("2.00"))
    file = backup(tmp_path)
    lost = till.sell("4.00")
    till.line.close()

    assert "Printers held: 1. Jobs sent to review: 1." in installation.run("restore", file).stdout
    installation.own_broker()
    installation.start("worker")
    shown = installation.run("held", "read").stdout
    assert "the printer has 7.00, the journal 1.00 EUR" in shown
    assert f"Jobs in review: {queued.pk}" in shown
    done = installation.run("shell", "-c", _RESOLVE_RELEASE_AND_SELL % queued.pk).stdout.splitlines()
    assert done[-3:-1] == [
        "till: still held. It differs from the journal. Name it to accept that.",
        "till: released.",
    ]
    state, job_id, document_id = done[-1].split()
    assert (state, int(job_id) > lost.pk, int(document_id) > lost.document_id) == ("succeeded", True, True)
    paper = [entry["total"] for entry in read_tape(folder) if entry["kind"] == "receipt"]
    assert paper == ["1.00", "2.00", "4.00", "8.00"]


_RESOLVE_RELEASE_AND_SELL = """
from contextlib import suppress
from django.core.management import CommandError, call_command
from fiscal.jobs import waiting
from fiscal.jobs import review, submitting
job = review.resolve(Job.objects.get(pk=%d), review.Finding.PRINTED, "On the paper.", submitting.TILLHOUSE)
with suppress(CommandError):
    call_command("held", "release", "--reason", "Checked.")
call_command("held", "release", "till", "--reason", "One receipt was lost.")
sale = {"lines": [{"name": "Tea", "unit_price": "8", "vat": "20"}]}
job = submitting.submit(job.printer, "receipt", sale, key="new")
waiting.wait_until_final(job.pk, 60)
job.refresh_from_db()
print(job.state, job.pk, job.document_id)
"""
