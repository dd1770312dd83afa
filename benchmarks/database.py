"""Django in the benchmark's own process, on a database that is thrown away."""

import os
from contextlib import contextmanager

import django


@contextmanager
def django_on_a_new_database():
    """Import models inside the block."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from django.test.utils import setup_databases, setup_test_environment, teardown_databases

    setup_test_environment()
    made = setup_databases(verbosity=0, interactive=False, serialized_aliases=[])
    try:
        yield
    finally:
        teardown_databases(made, verbosity=0)
