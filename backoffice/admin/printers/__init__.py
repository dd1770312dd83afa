"""The printers' pages."""

from backoffice.admin.printers import listing  # noqa: F401
