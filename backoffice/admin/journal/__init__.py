"""The journal's pages. Nobody can change it, so it has no forms but those that make new jobs."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse

from backoffice.access.principal import Right
from backoffice.admin.journal import documents, refunding
from backoffice.admin.showing import AdminWithPages
from fiscal.models import Document


@admin.register(Document)
class DocumentAdmin(AdminWithPages):
    pages = [
        ("<int:object_id>/refund/", "refund", Right.SELL, refunding.refund),
        ("<int:object_id>/duplicate/", "duplicate", Right.SELL, documents.duplicate),
    ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return documents.journal(request)

    def change_view(self, request: HttpRequest, object_id: str, *_: Any, **__: Any) -> HttpResponse:
        if request.method == "POST":
            return super().change_view(request, object_id)
        return documents.document(request, object_id)
