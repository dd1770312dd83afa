"""What a simulated printer keeps across restarts: its state, its tables and its paper tape."""

import json
import sqlite3
from collections.abc import Iterator, MutableMapping
from pathlib import Path
from typing import Any, TypeVar

import msgspec

K = TypeVar("K", int, str)
T = TypeVar("T")

_PUT = "INSERT INTO state VALUES (?, ?, ?) ON CONFLICT (name, key) DO UPDATE SET value = excluded.value"
_DELETE = "DELETE FROM state WHERE name = ? AND key = ?"
_encode = msgspec.json.Encoder().encode


class StateError(Exception):
    """The folder cannot hold this printer's state."""


class Table(MutableMapping[K, T]):
    """Many records, each saved on its own. After changing a record, assign it again."""

    def __init__(self, rows: dict[K, T]) -> None:
        self._rows: dict[K, T] = rows
        self.changed: set[K] = set()

    def __getitem__(self, key: K) -> T:
        return self._rows[key]

    def __setitem__(self, key: K, value: T) -> None:
        self._rows[key] = value
        self.changed.add(key)

    def __delitem__(self, key: K) -> None:
        del self._rows[key]
        self.changed.add(key)

    def __iter__(self) -> Iterator[K]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)


class Storage:
    """Dataclasses saved as JSON in `directory`, or kept in memory alone when there is none."""

    def __init__(self, directory: Path | None) -> None:
        self.directory = directory
        self._records: dict[str, object] = {}
        self._saved: dict[str, bytes] = {}
        self._tables: dict[str, Table[Any, Any]] = {}
        self._tape: list[dict[str, Any]] = []
        self._database: sqlite3.Connection | None = None
        if directory is None:
            return
        try:
            directory.mkdir(parents=True, exist_ok=True)
            (directory / "tape.jsonl").touch()
            self._database = sqlite3.connect(
                directory / "state.sqlite3", check_same_thread=False, timeout=0, isolation_level=None
            )
            # The lock keeps a second simulator out of the folder. A killed process loses nothing.
            # A short log is written over, which costs less than making a file longer.
            self._database.executescript(
                "PRAGMA locking_mode=EXCLUSIVE; PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF;"
                "PRAGMA wal_autocheckpoint=32;"
                "CREATE TABLE IF NOT EXISTS state (name, key, value, PRIMARY KEY (name, key));"
            )
        except (OSError, sqlite3.Error) as error:
            self.close()
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                raise StateError(f"Another simulator is running on {directory}.") from error
            cause = getattr(error, "strerror", None) or error
            raise StateError(f"Cannot keep a printer's state in {directory}: {cause}.") from error

    def claim(self, family: str) -> None:
        """Keeps one family from reading another's registers as its own."""
        if (owner := self.record("family", family)) != family:
            raise StateError(f"{self.directory} holds the state of another family, {owner}.")

    def record(self, name: str, new: T) -> T:
        """The saved dataclass of this name, or `new`. Changes to it are saved by `save`."""
        for _, value in self._rows(name):
            new = self._decode(value, type(new))
        self._records[name] = new
        return new

    def table(self, name: str, key: type[K], row: type[T]) -> Table[K, T]:
        table = Table({key(each): self._decode(value, row) for each, value in self._rows(name)})
        self._tables[name] = table
        return table

    def save(self) -> None:
        """Writes what has changed: all of it, or none."""
        if (database := self._database) is None:
            return
        records = {
            name: value
            for name, record in self._records.items()
            if (value := _encode(record)) != self._saved.get(name)
        }
        writes: list[tuple[str, tuple[Any, ...]]] = [
            (_PUT, (name, "", value)) for name, value in records.items()
        ]
        for name, table in self._tables.items():
            for key in table.changed:
                writes.append(
                    (_PUT, (name, key, _encode(table[key]))) if key in table else (_DELETE, (name, key))
                )
        if not writes:
            return
        with database:
            if len(writes) > 1:
                database.execute("BEGIN")
            for write in writes:
                database.execute(*write)
        self._saved |= records
        for table in self._tables.values():
            table.changed.clear()

    def append_to_tape(self, entry: dict[str, Any]) -> None:
        if self.directory is None:
            self._tape.append(entry)
            return
        with (self.directory / "tape.jsonl").open("ab") as tape:
            tape.write(json.dumps(entry, ensure_ascii=False).encode() + b"\n")

    def tape(self) -> list[dict[str, Any]]:
        return list(self._tape) if self.directory is None else read_tape(self.directory)

    def close(self) -> None:
        if self._database is not None:
            self._database.close()

    def _decode(self, value: bytes, shape: type[T]) -> T:
        try:
            return msgspec.json.decode(value, type=shape)
        except msgspec.DecodeError as error:
            raise StateError(f"The state in {self.directory} is damaged: {error}.") from error

    def _rows(self, name: str) -> list[tuple[Any, bytes]]:
        if self._database is None:
            return []
        query = "SELECT key, value FROM state WHERE name = ? ORDER BY key"
        return self._database.execute(query, (name,)).fetchall()


def read_tape(directory: Path) -> list[dict[str, Any]]:
    """Every document that the simulator in `directory` has finished."""
    *lines, _unfinished = (directory / "tape.jsonl").read_bytes().split(b"\n")
    return [json.loads(line) for line in lines]
