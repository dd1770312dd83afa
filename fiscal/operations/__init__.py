"""The kinds of job. Importing a module registers its operations."""

from fiscal.operations import documents, refunds, sales  # noqa: F401
