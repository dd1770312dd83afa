"""The admin's look and its menu. The settings import this, so it imports no model."""

from typing import Any

UNFOLD: dict[str, Any] = {"SITE_TITLE": "Tillhouse", "SITE_HEADER": "Tillhouse", "SITE_URL": None}
