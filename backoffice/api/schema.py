"""What the OpenAPI schema says of every route: its errors and its authentication."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension, OpenApiSerializerFieldExtension
from drf_spectacular.openapi import AutoSchema
from rest_framework.serializers import TimeField

from backoffice.api.authentication import AdminSession, BearerToken
from backoffice.api.errors import ErrorSerializer

_ERRORS = {
    "400": "The request is malformed.",
    "401": "The token is missing or not valid.",
    "403": "The role does not allow this.",
    "404": "There is no such object in the caller's stores.",
    "429": "The caller is over the rate limit. Retry-After says for how many seconds.",
    "503": "The database cannot be reached.",
}
_WRITING_ERRORS = {
    "409": "The object's state does not allow this.",
    "413": "The body is too large.",
    "415": "The body has another media type.",
    "422": "The request is well formed, but cannot be carried out.",
}


class LocalTime(OpenApiSerializerFieldExtension):
    """The format `time` would promise an offset from UTC, which a store's time of day has not."""

    target_class = TimeField

    def map_serializer_field(self, auto_schema: AutoSchema, direction: Any) -> dict[str, str]:
        return {"type": "string", "pattern": "^([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?$"}


class Schema(AutoSchema):
    def _get_response_bodies(self, direction: Any = "response") -> Any:
        bodies = super()._get_response_bodies(direction)
        content = {"application/json": {"schema": self.resolve_serializer(ErrorSerializer, direction).ref}}
        errors = _ERRORS | ({} if self.method == "GET" else _WRITING_ERRORS)
        return bodies | {
            status: {"description": text, "content": content}
            for status, text in errors.items()
            if status not in bodies
        }


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class SessionScheme(OpenApiAuthenticationExtension):
    target_class = AdminSession
    name = "session"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "apiKey", "in": "cookie", "name": "sessionid"}
