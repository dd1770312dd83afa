"""The countries' catalogues: PLUs, departments and prices."""

from typing import Any

import django_filters
from django.db.models import QuerySet
from rest_framework import routers, serializers, viewsets

from backoffice.access.principal import Right
from backoffice.api.authentication import principal, require
from backoffice.api.fields import ByCode, StrictModel, VatRate, whole
from backoffice.api.listing import Scoped
from fiscal.models import Department, Plu, Price


class PluSerializer(StrictModel):
    vat = VatRate()

    class Meta:
        model = Plu
        fields = [
            "id",
            "country",
            "number",
            "name",
            "price",
            "vat",
            "vat_group",
            "barcode",
            "unit",
            "department",
        ]
        extra_kwargs = {"barcode": {"required": False}}
        validators: list[object] = []


class Plus(Scoped, viewsets.ModelViewSet):
    queryset = Plu.objects.all()
    serializer_class = PluSerializer
    read_right, write_right = Right.ANY, Right.ADMINISTER
    filterset_fields = ["country", "number", "barcode"]


class DepartmentSerializer(StrictModel):
    vat = VatRate()

    class Meta:
        model = Department
        fields = ["id", "country", "number", "name", "vat", "vat_group"]
        validators: list[object] = []


class Departments(Scoped, viewsets.ModelViewSet):
    queryset = Department.objects.all()
    serializer_class = DepartmentSerializer
    read_right, write_right = Right.ANY, Right.ADMINISTER
    filterset_fields = ["country", "number"]


class PriceSerializer(StrictModel):
    plu = serializers.PrimaryKeyRelatedField(
        queryset=Plu.objects.all(), pk_field=whole(2**62), help_text="The PLU's id, not its number."
    )
    store = ByCode(required=False, allow_null=True, help_text="Without it, all the country's stores.")

    class Meta:
        model = Price
        fields = ["id", "plu", "store", "price", "starts_at", "ends_at"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs.get("store", getattr(self.instance, "store", None)) is None:
            require(self.context["request"], Right.ADMINISTER)
        return super().validate(attrs)


class PriceFilter(django_filters.FilterSet):
    store = django_filters.CharFilter("store__code")
    country = django_filters.CharFilter("plu__country")
    number = django_filters.NumberFilter("plu__number", min_value=1, max_value=999_999_999, decimal_places=0)


class Prices(Scoped, viewsets.ModelViewSet):
    """A store's own prices, promotions, and prices to come.

    A price for all stores that has no end becomes the PLU's own when it starts, and leaves this list.
    """

    queryset = Price.objects.select_related("store")
    serializer_class = PriceSerializer
    write_right = Right.CONFIGURE
    filterset_class = PriceFilter

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        if getattr(self, "swagger_fake_view", False) or self.request.method == "GET":
            return rows
        return rows if principal(self.request).may(Right.ADMINISTER) else rows.exclude(store=None)


router = routers.SimpleRouter()
router.register("plus", Plus)
router.register("departments", Departments)
router.register("prices", Prices)
urlpatterns = router.urls
