"""A command as plain JSON, for the API and the reference."""

from typing import Any

from devices.commands.fields import Choice, Field
from devices.commands.table import Command


def describe(command: Command) -> dict[str, Any]:
    """`fields` are the request's, and `reply` the reply's. A field with a default is not required."""
    request, reply = command.request, command.reply
    return {
        "name": command.name,
        "code": command.code,
        "effect": command.effect.value,
        "summary": command.summary,
        "fields": [_field(each, request.required(each) and each.default is None) for each in request.fields],
        "reply": [_field(each, reply.required(each)) for each in reply.fields],
    }


def _field(field: Field, required: bool) -> dict[str, Any]:
    return {
        "name": field.name,
        "kind": field.kind,
        "required": required,
        "secret": field.secret,
        "description": field.describe(),
        "options": list(field.options) if isinstance(field, Choice) else [],
    }
