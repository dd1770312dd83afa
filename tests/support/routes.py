"""Every URL that the project registers."""

import io
import re
import zipfile
from dataclasses import dataclass
from typing import Any

from django.contrib import admin
from django.urls import URLResolver, get_resolver
from django.utils.regex_helper import normalize

_RANDOM = re.compile(r"""\b(page-[0-9a-f]{32}|(?![0-9a-f]{64})[A-Za-z0-9]{64})(?=["'])""")
"""A form's idempotency key and its CSRF token are new on every page."""


@dataclass(frozen=True)
class Route:
    name: str
    template: str
    parameters: tuple[str, ...]
    view: Any

    @property
    def is_api(self):
        return hasattr(self.view, "cls")

    @property
    def model(self):
        """The one that its view or its address names."""
        if (rows := getattr(getattr(self.view, "cls", None), "queryset", None)) is not None:
            return rows.model
        prefixes = {
            f"/admin/{each._meta.label_lower.replace('.', '/')}/": each for each in admin.site._registry
        }
        return next((model for prefix, model in prefixes.items() if self.template.startswith(prefix)), None)

    def url(self, **values):
        return self.template % values


def routes(patterns=None, prefix="", namespace=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        expression = prefix + each.pattern.regex.pattern.removeprefix("^")
        if isinstance(each, URLResolver):
            yield from routes(
                each.url_patterns, expression, f"{each.namespace}:" if each.namespace else namespace
            )
        else:
            template, parameters = normalize(expression)[0]
            yield Route(
                namespace + (each.name or f"/{template}"), f"/{template}", tuple(parameters), each.callback
            )


def text_of(response):
    """All that a response says, with a workbook or an archive unpacked."""
    body = b"".join(response.streaming_content) if response.streaming else response.content
    if body.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(body)) as archive:
            parts = [name for name in archive.namelist() if not name.startswith("docProps")]
            body = b"".join(name.encode() + archive.read(name) for name in parts)
    headers = [response.get(name, "") for name in ("Location", "Content-Disposition")]
    return _RANDOM.sub("random", body.decode(errors="replace")) + " ".join(headers)
