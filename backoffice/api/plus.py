"""The PLU catalogues."""

from rest_framework import routers, viewsets

from backoffice.access.principal import Right
from backoffice.api.fields import StrictModel, VatRate
from backoffice.api.listing import Scoped
from fiscal.models import Plu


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


router = routers.SimpleRouter()
router.register("plus", Plus)
urlpatterns = router.urls
