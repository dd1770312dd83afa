"""The data folder, and the keys in it."""

import hashlib
import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

_LONGEST_SOCKET_PATH = 100


def default_folder() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "tillhouse"


def folder() -> Path:
    path = Path(os.environ.get("TILLHOUSE_HOME") or default_folder()).expanduser().resolve()
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(f"TILLHOUSE_HOME, {path}, cannot be made: {error.strerror}") from None
    return path


def key(home: Path, name: str) -> str:
    """From the environment, or from the file of this name, which the first caller makes."""
    if given := os.environ.get(f"TILLHOUSE_{name.upper()}"):
        return given
    path = home / name
    try:
        if not path.exists():
            # Linking a finished file into place gives processes that start together the same key.
            with tempfile.NamedTemporaryFile("w", dir=home) as draft:
                draft.write(secrets.token_urlsafe(48) + "\n")
                draft.flush()
                os.fsync(draft.fileno())
                with suppress(FileExistsError):
                    os.link(draft.name, path)
        return path.read_text().strip()
    except OSError as error:
        raise ImproperlyConfigured(f"{path} cannot be used: {error.strerror}") from None


def private_file(path: Path) -> Path:
    """The folder may be one that others can read."""
    with suppress(OSError):
        os.close(os.open(path, os.O_CREAT | os.O_EXCL, 0o600))
    return path


def broker_socket(home: Path) -> Path:
    path = home / "run" / "broker.sock"
    if len(os.fsencode(path)) <= _LONGEST_SOCKET_PATH:
        return path
    digest = hashlib.sha256(os.fsencode(home)).hexdigest()[:16]
    return Path("/tmp") / f"tillhouse-{digest}" / "broker.sock"
