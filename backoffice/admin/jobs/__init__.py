"""The jobs' pages."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse

from backoffice.access.principal import Right
from backoffice.admin.jobs import listing, reviewing, story
from backoffice.admin.showing import AdminWithPages
from fiscal.models import Job


@admin.register(Job)
class JobAdmin(AdminWithPages):
    pages = [
        ("<int:object_id>/cancel/", "cancel", Right.SELL, story.cancel),
        ("<int:object_id>/review/", "review", Right.OPERATE, reviewing.review_page),
    ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return listing.jobs(request)

    def change_view(self, request: HttpRequest, object_id: str, *_: Any, **__: Any) -> HttpResponse:
        if request.method == "POST":
            return super().change_view(request, object_id)
        return story.job_page(request, object_id)
