"""The product's settings, with a data folder that is thrown away.

TEST_DATABASE_URL and TEST_REDIS_URL choose PostgreSQL and Redis. DATABASE_URL and REDIS_URL are ignored, so
that the tests cannot touch a real installation.
"""

import atexit
import os
import secrets
import shutil
import tempfile

from backoffice.running.tuning import start_quickly

start_quickly()
os.environ["TILLHOUSE_HOME"] = tempfile.mkdtemp(prefix="tillhouse-test-")
atexit.register(shutil.rmtree, os.environ["TILLHOUSE_HOME"], ignore_errors=True)
for name in ("DATABASE_URL", "REDIS_URL"):
    os.environ[name] = os.environ.get(f"TEST_{name}", "")

from backoffice.settings import *  # noqa: E402, F403
from backoffice.settings import DATABASES, HOME  # noqa: E402

_run = secrets.token_hex(4)
_sqlite = "sqlite" in DATABASES["default"]["ENGINE"]
DATABASES["default"]["TEST"] = {"NAME": str(HOME / "test.sqlite3") if _sqlite else f"tillhouse_test_{_run}"}
BROKER_PREFIX = f"tillhouse:test-{_run}:"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
