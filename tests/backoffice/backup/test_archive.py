import gzip
import io
import stat
from datetime import UTC, datetime

import pytest
from django.db.migrations.loader import MigrationLoader
from msgspec.structs import replace

from backoffice.backup import archive
from backoffice.backup.archive import BackupError
from backoffice.backup.loading import restore
from backoffice.backup.saving import new_file

HEADER = archive.Header(archive.FORMAT, 1, "0.1.0", datetime(2026, 1, 1, tzinfo=UTC), "key", [], False)
PARTS = [archive.Table("goods", ["id", "name"], 2), archive.Rows([(1, "Хляб\n"), (2, "Kawa")])]


def packed(header=HEADER):
    file = io.BytesIO()
    archive.write(file, header, PARTS)
    return file


def test_a_file_that_is_cut_short_anywhere_is_refused():
    whole = packed().getvalue()
    for length in range(len(whole)):
        with pytest.raises(BackupError, match="damaged"):
            archive.verify(io.BytesIO(whole[:length]))


def test_no_changed_bit_changes_what_is_restored():
    whole, refused = packed().getvalue(), 0
    for place in range(len(whole) * 8):
        changed = bytearray(whole)
        changed[place // 8] ^= 1 << place % 8
        try:
            file = io.BytesIO(changed)
            assert (archive.verify(file), list(archive.read_parts(file))) == (HEADER, PARTS)
        except BackupError:
            refused += 1
    assert refused > len(whole) * 7


@pytest.mark.parametrize(
    "content", [b"SQLite format 3\0", gzip.compress(b"[1]\n", mtime=0), gzip.compress(b"\xff\n", mtime=0)]
)
def test_another_kind_of_file_is_refused(content):
    with pytest.raises(BackupError, match="not a Tillhouse backup"):
        archive.verify(io.BytesIO(content))


@pytest.mark.parametrize(
    ("change", "move", "cause"),
    [
        ({"version": archive.VERSION + 1}, False, "later release"),
        ({"migrations": [("fiscal", "9999_later")]}, False, "fiscal.9999_later, which this release lacks"),
        ({}, True, "--final"),
        ({"final": True}, True, "over a day old"),
        ({}, False, "TILLHOUSE_ENCRYPTION_KEY is not the backup's"),
    ],
)
def test_a_backup_that_cannot_be_used_is_refused_with_its_cause(db, monkeypatch, change, move, cause):
    monkeypatch.setenv("TILLHOUSE_ENCRYPTION_KEY", "another")
    with pytest.raises(BackupError, match=cause):
        restore(packed(replace(HEADER, **change)), move=move)


def test_every_migration_can_run_inside_a_restores_transaction():
    assert all(migration.atomic for migration in MigrationLoader(None).disk_migrations.values())


def test_a_backup_is_private_appears_only_when_whole_and_replaces_nothing(tmp_path):
    path = tmp_path / "night.backup"
    with pytest.raises(OSError, match="full"), new_file(path):
        raise OSError("The disk is full.")
    assert not list(tmp_path.iterdir())
    with new_file(path) as file:
        file.write(b"first")
        assert not path.exists()
    with pytest.raises(BackupError, match="exists already"), new_file(path):
        pass
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (b"first", 0o600)
