"""A family's command table, and running one of its commands."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import re_path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from backoffice.access.commands import right_for
from backoffice.access.principal import Right
from backoffice.api.authentication import principal, require
from backoffice.api.fields import text
from backoffice.api.listing import CODE
from backoffice.api.submission import JobRequest, Submit, job_route
from devices.commands import describe
from fiscal.models import Printer
from fiscal.operations.commands import command_of


class CommandSerializer(JobRequest):
    confirm = text(64, help_text="The printer's serial number, for a command that cannot be undone.")

    def get_fields(self) -> dict[str, serializers.Field]:
        values = serializers.DictField(required=False, help_text="As the command's entry lists them.")
        return super().get_fields() | {"fields": values}


class RunCommand(Submit):
    def asked(self, request: Request, printer: Printer, **route: str) -> dict[str, Any]:
        if route["name"] not in printer.family.commands:
            raise NotFound(f"{printer.family.title} has no command {route['name']}.", "unknown_command")
        require(request, right_for(command_of(printer, route["name"])))
        return super().asked(request, printer) | {"name": route["name"]}


class CommandTable(APIView):
    read_right = Right.READ

    @extend_schema(responses={200: {"type": "array", "items": {"type": "object"}}})
    def get(self, request: Request, code: str) -> Response:
        """Each command with its effect, fields and reply. One whose effect is `document` cannot be sent."""
        printer = get_object_or_404(principal(request).visible(Printer.objects.all()), code=code)
        return Response([describe(command) for command in printer.family.commands.values()])


urlpatterns = [
    re_path(rf"^printers/(?P<code>{CODE})/commands/$", CommandTable.as_view(), name="commands"),
    job_route(
        "commands/(?P<name>[a-z0-9_]+)",
        "command",
        Right.OPERATE,
        "Send one command",
        CommandSerializer,
        RunCommand,
    ),
]
