"""What the routes that list and edit rows share."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from rest_framework import viewsets

from backoffice.access.principal import Right
from backoffice.api.authentication import principal

CODE = "[A-Za-z0-9][A-Za-z0-9_-]*"
ID = "[0-9]{1,18}"


class Scoped(viewsets.GenericViewSet):
    """Holds only the rows of the caller's stores."""

    read_right: Right | None = Right.READ
    write_right: Right | None = None
    order = "id"
    lookup_value_regex = ID

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        return (
            rows.none()
            if getattr(self, "swagger_fake_view", False)
            else principal(self.request).visible(rows)
        )

    # A change and its entry in the audit log commit together.
    def perform_create(self, serializer: Any) -> None:
        with transaction.atomic():
            serializer.save()

    perform_update = perform_create
