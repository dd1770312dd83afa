import shutil
import sqlite3
from contextlib import closing
from dataclasses import dataclass

import pytest

from devices.simulators.storage import Storage


@dataclass
class Count:
    value: int = 0


def opened(folder):
    storage = Storage(folder)
    return storage, storage.record("count", Count()), storage.table("rows", int, Count)


def after_a_kill(folder):
    """What the files hold now, while their simulator has not closed them."""
    storage, count, rows = opened(shutil.copytree(folder, folder.with_name("copy"), dirs_exist_ok=True))
    with closing(storage):
        return count.value, {key: row.value for key, row in rows.items()}


def test_every_save_outlasts_a_kill_however_often_the_log_was_written_over(tmp_path):
    storage, count, rows = opened(tmp_path / "live")
    with closing(storage):
        for step in range(1, 201):
            count.value = step
            if step % 50 == 0:
                rows[step] = Count(-step)
                rows.pop(step - 100, None)
            storage.save()
        count.value = 201
        storage.save()
        assert after_a_kill(tmp_path / "live") == (201, {150: -150, 200: -200})


def test_a_save_that_fails_writes_nothing_and_the_next_writes_all(tmp_path):
    storage, count, rows = opened(tmp_path / "live")
    with closing(storage):
        storage.save()
        count.value, rows[1], rows[(2,)] = 7, Count(1), Count(2)
        with pytest.raises(sqlite3.Error):
            storage.save()
        assert after_a_kill(tmp_path / "live") == (0, {})
        del rows[(2,)]
        rows.changed.remove((2,))
        storage.save()
        assert after_a_kill(tmp_path / "live") == (7, {1: 1})
