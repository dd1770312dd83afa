"""The backup file: gzip over lines of JSON, so that it streams, and damage fails gzip's checksum.

The first line is the `Header`. Each `Table` is followed by its rows, as `Rows`. `End` comes last.
"""

import gzip
import zlib
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import IO, Any

import msgspec

FORMAT, VERSION = "tillhouse-backup", 1
_LONGEST_HEADER = 1_000_000


class BackupError(Exception):
    """Its text is for the person at the keyboard."""


class _Label(msgspec.Struct, frozen=True):
    """What every version of the format begins with."""

    format: str
    version: int


class Header(_Label, frozen=True):
    release: str
    made_at: datetime
    encryption_key: str
    migrations: list[tuple[str, str]]
    final: bool
    """The installation was stopped, and was told never to print again."""


class Table(msgspec.Struct, frozen=True, tag="table"):
    name: str
    columns: list[str]
    last_id: int
    """The highest id ever given out, which a deleted row may have had."""


class Rows(msgspec.Struct, frozen=True, tag="rows"):
    rows: list[tuple[Any, ...]]


class End(msgspec.Struct, frozen=True, tag="end"):
    rows: int


def write(file: IO[bytes], header: Header, parts: Iterable[Table | Rows]) -> int:
    """Returns the number of rows."""
    count, encode = 0, msgspec.json.Encoder(enc_hook=_spell).encode
    with gzip.GzipFile("", "wb", compresslevel=3, fileobj=file) as packed:
        packed.write(encode(header) + b"\n")
        for part in parts:
            count += len(part.rows) if isinstance(part, Rows) else 0
            packed.write(encode(part) + b"\n")
        packed.write(encode(End(count)) + b"\n")
    return count


def _spell(value: object) -> str:
    raise BackupError(f"A value of type {type(value).__name__} cannot be written to a backup.")


def read_header(file: IO[bytes]) -> Header:
    file.seek(0)
    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as packed:
            line = packed.readline(_LONGEST_HEADER)
        label = msgspec.json.decode(line, type=_Label)
        if label.format == FORMAT and label.version > VERSION:
            raise BackupError("The backup is from a later release of Tillhouse. Upgrade, then restore it.")
        if label.format == FORMAT:
            return msgspec.json.decode(line, type=Header)
    except (gzip.BadGzipFile, EOFError, zlib.error, msgspec.DecodeError, UnicodeError):
        pass
    raise BackupError("This is not a Tillhouse backup, or its beginning is damaged.")


def read_parts(file: IO[bytes]) -> Iterator[Table | Rows]:
    """Damage may show only at the very end, so trust nothing before the iterator is used up."""
    file.seek(0)
    decode = msgspec.json.Decoder(Table | Rows | End).decode
    count, end = 0, None
    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as packed:
            packed.readline()
            for part in map(decode, packed):
                if isinstance(part, End):
                    end = part
                else:
                    count += len(part.rows) if isinstance(part, Rows) else 0
                    yield part
    except EOFError:
        end = None
    except (gzip.BadGzipFile, zlib.error, msgspec.DecodeError, UnicodeError) as error:
        raise BackupError(f"The backup is damaged ({error}). Use another copy.") from None
    if end != End(count):
        raise BackupError("The backup is damaged: it is cut short. Use another copy.")


def verify(file: IO[bytes]) -> Header:
    header = read_header(file)
    for _ in read_parts(file):
        pass
    return header
