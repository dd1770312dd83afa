"""The journal, which can only be read."""

from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from django.urls import re_path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import routers, serializers, viewsets
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request

from backoffice.access.principal import Right
from backoffice.api.authentication import principal
from backoffice.api.fields import Number
from backoffice.api.listing import ID, Scoped
from backoffice.copies.pdf import pdf_response
from fiscal.journal.entries import SALES
from fiscal.journal.loading import parts_of
from fiscal.models import Document, DocumentKind, DocumentLine, DocumentPayment, DocumentVat, Job, Store
from fiscal.operations.refundable import what_is_left

IDENTIFIERS = ("reference", "number", "sale_number", "invoice_number", "key")
"""What a till can know of a sale without looking through the journal."""


class Parts(serializers.ListSerializer):
    """A list of documents prefetches their rows. For one alone, the ORM would take most of the time."""

    def get_attribute(self, document: Document) -> Any:
        child: Any = self.child
        return (
            parts_of(document, child.Meta.model)
            if self.context.get("alone")
            else super().get_attribute(document)
        )


class DocumentLineSerializer(serializers.ModelSerializer):
    unit_price = serializers.SerializerMethodField(help_text="As it was sent, with at least two decimals.")

    class Meta:
        model = DocumentLine
        exclude = ["id", "document", "exact_price"]

    def get_unit_price(self, line: DocumentLine) -> str:
        return f"{line.unit_price:.2f}" if line.exact_price is None else f"{line.price_as_sent:f}"


class DocumentVatSerializer(serializers.ModelSerializer):
    class Meta:
        model = DocumentVat
        fields = ["group", "rate", "gross", "net", "vat", "refunds"]


class DocumentPaymentSerializer(serializers.ModelSerializer):
    class Meta:
        model = DocumentPayment
        fields = ["method", "amount", "slot", "foreign"]


class DocumentSerializer(serializers.ModelSerializer):
    printer = serializers.CharField(source="printer.code")
    store = serializers.CharField(source="store.code")
    local_time = serializers.SerializerMethodField(
        help_text="In the store's time zone of that day, with no offset."
    )
    lines = Parts(child=DocumentLineSerializer())
    vat = Parts(child=DocumentVatSerializer())
    payments = Parts(child=DocumentPaymentSerializer())

    class Meta:
        model = Document
        fields = [
            *("id", "kind", "number", "total", "currency", "lines", "vat", "payments", "change"),
            *("printer", "store", "job", "issued_at", "business_day", "serial_number", "run", "z_number"),
            *("operator_number", "operator_name", "sale_number", "invoice_number", "original", "details"),
            "reference",
            *("local_time", "source", "sequence", "hash"),
        ]

    def get_local_time(self, document: Document) -> str:
        return document.local_time.isoformat(timespec="seconds")


class LineLeftSerializer(serializers.Serializer):
    line = serializers.IntegerField()
    quantity = Number(3)
    amount = Number()


class LeftSerializer(serializers.Serializer):
    """What can still be refunded, in the document's currency. Refunds that are on their way are taken off."""

    total = Number(help_text="With the deposits.")
    deposits = Number()
    lines = LineLeftSerializer(many=True)
    payments = serializers.DictField(child=Number(), help_text="By method.")

    def to_representation(self, document: Document) -> Any:
        if document.kind not in SALES:
            return None
        left = what_is_left(document)
        sums = {"total": left.total, "deposits": left.total - left.goods, "payments": left.payments}
        return super().to_representation(sums | {"lines": list(left.lines.values())})


class FoundDocumentSerializer(DocumentSerializer):
    """`left` comes with a document that was asked for by an identifier, and is null unless it is a sale."""

    left = LeftSerializer(required=False, allow_null=True, source="*")

    class Meta(DocumentSerializer.Meta):
        fields = [*DocumentSerializer.Meta.fields, "left"]

    def get_fields(self) -> dict[str, serializers.Field]:
        fields = super().get_fields()
        if self.context.get("searching") is False:
            del fields["left"]
        return fields


class DocumentFilter(django_filters.FilterSet):
    reference = django_filters.CharFilter(label="The till's own, such as an order number.")
    number = django_filters.NumberFilter(
        min_value=0, max_value=10**18, decimal_places=0, label="As on the paper. Printers share numbers."
    )
    sale_number = django_filters.CharFilter(method="by_text", label="The unique sale number.")
    invoice_number = django_filters.CharFilter(method="by_text")
    key = django_filters.CharFilter(method="by_key", label="The Idempotency-Key of its job.")
    printer = django_filters.CharFilter("printer__code")
    store = django_filters.CharFilter("store__code")
    kind = django_filters.MultipleChoiceFilter(choices=DocumentKind.choices, distinct=False)
    to = django_filters.DateFilter("business_day", "lte", label="The last business day.")

    def by_text(self, rows: QuerySet[Document], name: str, value: str) -> QuerySet[Document]:
        # The exclusion is the partial index's own condition, which SQLite needs to see.
        return rows.filter(**{name: value}).exclude(**{name: ""})

    def by_key(self, rows: QuerySet[Document], name: str, value: str) -> QuerySet[Document]:
        stores = principal(self.request).visible(Store.objects.all())
        jobs = Job.objects.filter(store__in=stores, key=value).exclude(key="")
        return rows.filter(job__in=jobs.values("pk"))


DocumentFilter.base_filters["from"] = django_filters.DateFilter(
    "business_day", "gte", label="The first business day."
)


class Documents(Scoped, viewsets.ReadOnlyModelViewSet):
    queryset = Document.objects.select_related("printer", "store").prefetch_related(
        "lines", "vat", "payments"
    )
    serializer_class = FoundDocumentSerializer
    filterset_class = DocumentFilter
    order = "-id"
    read_right = Right.ANY

    def is_search(self) -> bool:
        given = {name: value for name, value in self.request.query_params.items() if name in IDENTIFIERS}
        # A filter would skip an empty value, and a client would take the newest document for its own.
        if empty := [name for name, value in given.items() if not str(value).strip()]:
            raise serializers.ValidationError({name: ["Give a value, or leave this out."] for name in empty})
        return bool(given)

    def get_queryset(self) -> QuerySet[Document]:
        """A till gets what its own jobs issued, and the sales that it can name."""
        rows = super().get_queryset()
        if getattr(self, "swagger_fake_view", False):
            return rows
        caller, searching = principal(self.request), self.is_search()
        if caller.may(Right.READ):
            return rows
        own = Q(job__submitter=caller.actor.id)
        if searching:
            return rows.filter(own | Q(kind__in=SALES))
        if "pk" in self.kwargs and rows.filter(own, pk=self.kwargs["pk"]).exists():
            return rows
        raise PermissionDenied(f"A till finds a sale by one of these: {', '.join(IDENTIFIERS)}.")

    def get_serializer_context(self) -> dict[str, Any]:
        searching = getattr(self, "swagger_fake_view", False) or self.is_search()
        return {**super().get_serializer_context(), "searching": searching}


class Copies(Documents):
    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """A client may accept only a PDF, and errors are JSON all the same."""
        return super().perform_content_negotiation(request, force=True)

    @extend_schema(
        operation_id="documents_pdf",
        summary="A copy of a document",
        filters=True,
        responses={(200, "application/pdf"): OpenApiTypes.BINARY},
    )
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Any:
        return pdf_response(self.get_object())


router = routers.SimpleRouter()
router.register("documents", Documents)
urlpatterns = [
    re_path(rf"^documents/(?P<pk>{ID})\.pdf$", Copies.as_view({"get": "retrieve"}), name="document-pdf"),
    *router.urls,
]
