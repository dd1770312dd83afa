"""Reconciling and releasing a printer after a restore."""

from django.shortcuts import get_object_or_404
from django.urls import re_path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from backoffice.access.principal import Right
from backoffice.api.authentication import principal
from backoffice.api.documents import DocumentSerializer
from backoffice.api.errors import ErrorSerializer
from backoffice.api.fields import Number, Strict, text, whole
from backoffice.api.listing import CODE
from backoffice.api.submission import job_route
from fiscal.models import Printer
from fiscal.operations.sales import LAST_SALE_COUNTER
from fiscal.operations.survey import ReadSinceBackup
from fiscal.restoring.difference import difference_of
from fiscal.restoring.releasing import release


class HeldDaySerializer(serializers.Serializer):
    z_number = serializers.IntegerField()
    closed = serializers.BooleanField(
        help_text="The printer has made this Z-report, and the journal lacks it."
    )
    printer = Number(allow_null=True, help_text="The day's sales. Null where the printer cannot tell them.")
    journal = Number()
    lacking = serializers.DictField(
        child=Number(), help_text="By VAT group: the printer's less the journal's."
    )


class HoldSerializer(serializers.Serializer):
    known_until = serializers.DateTimeField(help_text="When the backup was made.")
    read_at = serializers.DateTimeField(allow_null=True)
    agrees = serializers.BooleanField()
    currency = serializers.CharField()
    days = HeldDaySerializer(many=True)
    cash = Number(allow_null=True, help_text="The open day's cash in less cash out that the journal lacks.")
    document_open = serializers.BooleanField()
    behind = serializers.BooleanField(help_text="The printer has made fewer Z-reports than the journal has.")
    in_review = serializers.ListField(child=serializers.IntegerField())
    waiting = serializers.ListField(
        child=serializers.IntegerField(), help_text="Jobs sent since the restore."
    )


class ReleaseSerializer(Strict):
    reason = text(1000, required=True, help_text="What you checked. It goes into the journal.")
    print_waiting = serializers.BooleanField(
        required=False, help_text="None of the waiting jobs repeats an earlier one, so none needs review."
    )
    sale_counter = whole(
        LAST_SALE_COUNTER, required=False, help_text="The end of the unique sale number on the last receipt."
    )


def _printer(request: Request, code: str) -> Printer:
    printers = principal(request).visible(Printer.objects.select_related("store", "device"))
    return get_object_or_404(printers, code=code)


class Hold(APIView):
    read_right = Right.READ

    @extend_schema(responses={200: HoldSerializer, 409: ErrorSerializer}, operation_id="printers_hold")
    def get(self, request: Request, code: str) -> Response:
        """What a held printer had at its last reading that the journal lacks. 409 if it is not held."""
        return Response(HoldSerializer(difference_of(_printer(request, code))).data)


class Release(APIView):
    write_right = Right.OPERATE

    @extend_schema(request=ReleaseSerializer, responses={201: DocumentSerializer})
    def post(self, request: Request, code: str) -> Response:
        """Lets a held printer print again, and journals the difference with your name."""
        printer, asked = _printer(request, code), ReleaseSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        document = release(printer, by=principal(request).actor, **asked.validated_data)
        return Response(DocumentSerializer(document).data, 201)


urlpatterns = [
    re_path(rf"^printers/(?P<code>{CODE})/hold/$", Hold.as_view(), name="printer-hold"),
    re_path(rf"^printers/(?P<code>{CODE})/hold/release/$", Release.as_view(), name="printer-release"),
    job_route(
        "hold/read", ReadSinceBackup.kind, Right.OPERATE, "Read a printer that is held after a restore"
    ),
]
