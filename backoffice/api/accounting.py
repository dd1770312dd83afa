"""The account map, and the feed for accounting systems."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import routers, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from backoffice.access.principal import Right
from backoffice.api.authentication import principal
from backoffice.api.documents import DocumentSerializer
from backoffice.api.errors import ErrorSerializer
from backoffice.api.exports import Query
from backoffice.api.fields import ByCode, StrictModel, whole
from backoffice.api.listing import Scoped
from fiscal.accounting import feed
from fiscal.models import Account, FeedEntry


class AccountSerializer(StrictModel):
    class Meta:
        model = Account
        fields = ["id", "purpose", "country", "vat", "method", "number", "name"]
        # The model's own check sees that 23.0 is 23, and needs no field that may be left out.
        validators: list[object] = []

    def get_uniqueness_extra_kwargs(self, *_: object) -> tuple[dict, dict]:
        return {}, {}


class Accounts(Scoped, viewsets.ModelViewSet):
    queryset = Account.objects.all()
    serializer_class = AccountSerializer
    write_right = Right.ADMINISTER
    filterset_fields = ["country", "purpose"]


class FeedQuery(Query):
    after = serializers.RegexField(
        feed.CURSOR,
        default=feed.START,
        help_text="The `cursor` of the last answer that you have stored.",
        error_messages={"invalid": "Give the cursor of an earlier answer, just as it came."},
    )
    store = ByCode(required=False)
    page_size = whole(1000, default=100)


class FeedPageSerializer(serializers.Serializer):
    results = DocumentSerializer(many=True, source="documents")
    cursor = serializers.CharField(help_text="Send it as `after` next time.")
    more = serializers.BooleanField(help_text="Ask again at once.")


class Feed(APIView):
    read_right = Right.READ

    @extend_schema(parameters=[FeedQuery], responses={200: FeedPageSerializer, 422: ErrorSerializer})
    def get(self, request: Request) -> Response:
        """All documents after a cursor. None is skipped or repeated, in whatever order they commit."""
        asked = FeedQuery.read(request)
        entries = principal(request).visible(FeedEntry.objects.all())
        if "store" in asked:
            entries = entries.filter(store=asked["store"])
        return Response(FeedPageSerializer(feed.read(entries, asked["after"], asked["page_size"])).data)


router = routers.SimpleRouter()
router.register("accounts", Accounts)
urlpatterns = [path("feed/", Feed.as_view(), name="feed"), *router.urls]
