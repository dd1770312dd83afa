"""Planned changes of a country's VAT rates."""

from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, routers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from backoffice.access.principal import Right
from backoffice.api.authentication import principal, require
from backoffice.api.fields import Strict, VatRate
from backoffice.api.listing import Scoped
from fiscal.models import VatChange, VatChangeStep
from fiscal.sync import vat_changes


class VatChangeSerializer(Strict, serializers.ModelSerializer):
    rates = serializers.DictField(child=VatRate(), help_text='Each old rate\'s new one: {"19": "21"}.')

    class Meta:
        model = VatChange
        fields = ["id", "country", "starts_on", "rates", "planned_by", "started_at"]
        validators: list[object] = []

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        fields["country"] = serializers.RegexField(r"^[A-Z]{2}$")
        return fields

    def create(self, validated_data: dict[str, Any]) -> VatChange:
        return vat_changes.plan_change(**validated_data, by=principal(self.context["request"]).actor)


class NamedPluSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    name = serializers.CharField()
    vat = serializers.CharField(required=False)


class VatChangeStepSerializer(serializers.ModelSerializer):
    printer = serializers.CharField(source="printer.code")
    blocked_names = NamedPluSerializer(many=True)

    class Meta:
        model = VatChangeStep
        fields = ["printer", "done_at", "code", "message", "names_checked_at", "blocked_names"]


class VatChangeProgressSerializer(serializers.Serializer):
    printers = serializers.SerializerMethodField()
    name_clashes = serializers.SerializerMethodField(
        help_text="Sets of PLUs that a printer takes for one item, but that would have different rates."
    )

    @extend_schema_field(VatChangeStepSerializer(many=True))
    def get_printers(self, change: VatChange) -> Any:
        steps = principal(self.context["request"]).visible(change.steps.select_related("printer"))
        return VatChangeStepSerializer(steps, many=True).data

    @extend_schema_field(serializers.ListField(child=NamedPluSerializer(many=True)))
    def get_name_clashes(self, change: VatChange) -> Any:
        return vat_changes.name_clashes(change)


class VatChanges(
    Scoped,
    mixins.ListModelMixin,
    mixins.RetrieveModelMixin,
    mixins.CreateModelMixin,
    mixins.DestroyModelMixin,
):
    """It takes an admin who has the service permission, as it changes the catalogue and every printer."""

    queryset = VatChange.objects.all()
    serializer_class = VatChangeSerializer
    write_right = Right.SERVICE
    filterset_fields = ["country"]

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if request.method in ("POST", "DELETE"):
            require(request, Right.ADMINISTER)

    def perform_destroy(self, instance: VatChange) -> None:
        vat_changes.withdraw(instance)

    @extend_schema(responses=VatChangeProgressSerializer)
    @action(detail=True)
    def progress(self, request: Request, pk: str) -> Response:
        """Each printer's part, and the names that would be blocked."""
        return Response(VatChangeProgressSerializer(self.get_object(), context={"request": request}).data)

    @extend_schema(request=None, responses={202: None})
    @action(detail=True, methods=["post"], url_path="name-check")
    def name_check(self, request: Request, pk: str) -> Response:
        """Asks the printers again which names they would block."""
        vat_changes.check_names(self.get_object())
        return Response(status=202)


router = routers.SimpleRouter()
router.register("vat-changes", VatChanges)
urlpatterns = router.urls
