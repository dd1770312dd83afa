"""A job as the API shows it, and the `?wait=` that holds the answer back."""

from contextlib import AbstractContextManager
from dataclasses import asdict
from functools import cache
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request

from backoffice.api.documents import DocumentSerializer
from backoffice.lanes import Seats, client_has_gone
from fiscal.jobs.delays import delays
from fiscal.jobs.waiting import job_after_waiting
from fiscal.models import Job

LONGEST_WAIT = 120
WAIT = OpenApiParameter(
    "wait",
    {"type": "number", "minimum": 0},
    description=f"Holds the answer until the job is final, for this many seconds and at most {LONGEST_WAIT}.",
)


class JobErrorSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()
    vendor_code = serializers.CharField()


class JobSerializer(serializers.ModelSerializer):
    printer = serializers.CharField(source="printer.code")
    error = serializers.SerializerMethodField()
    document = DocumentSerializer(allow_null=True)

    class Meta:
        model = Job
        fields = [
            *("id", "kind", "state", "error", "document", "result", "printer", "key"),
            *("created_at", "started_at", "finished_at", "expires_at"),
        ]

    @extend_schema_field(JobErrorSerializer(allow_null=True))
    def get_error(self, job: Job) -> dict[str, str] | None:
        if job.error_code:
            return {"code": job.error_code, "message": job.error_message, "vendor_code": job.vendor_code}
        known = self.context.get("delays")
        delay = (delays([job]) if known is None else known).get(job.pk)
        return asdict(delay) if delay else None


def shown_jobs() -> QuerySet[Job]:
    jobs = Job.objects.brief().select_related("printer", "document__printer", "document__store")
    return jobs.prefetch_related("document__lines", "document__vat", "document__payments")


@cache
def _shared_serializer() -> JobSerializer:
    """Building a serializer's fields costs more than a receipt's whole answer."""
    return JobSerializer(context={"alone": True})


def represent(job: Job) -> dict[str, Any]:
    return _shared_serializer().to_representation(job)


def wait_seconds(request: Request) -> float:
    try:
        seconds = float(request.query_params.get("wait") or 0)
    except ValueError:
        seconds = -1
    if not seconds >= 0:
        raise serializers.ValidationError({"wait": ["Give a number of seconds, 0 or more."]})
    return min(seconds, LONGEST_WAIT)


@cache
def _seats() -> Seats:
    """Some threads stay free for requests that do not wait."""
    return Seats(max(1, settings.WEB_THREADS * 7 // 8))


def seat_for(printer_id: int) -> AbstractContextManager[bool]:
    """Whether this request may hold its thread while it waits for the printer."""
    return _seats().take(printer_id)


def after_waiting(job: Job, seconds: float) -> Job:
    if not seconds or job.is_final:
        return job
    with seat_for(job.printer_id) as seated:
        return job_after_waiting(job.pk, seconds, client_has_gone) if seated else job
