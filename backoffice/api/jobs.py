"""Following, cancelling and reviewing jobs."""

from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import routers, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from backoffice.access.principal import Right
from backoffice.api.answers import WAIT, JobSerializer, after_waiting, represent, shown_jobs, wait_seconds
from backoffice.api.authentication import principal
from backoffice.api.fields import Strict, choice, text, whole
from backoffice.api.listing import Scoped
from fiscal.jobs import review
from fiscal.models import Job, JobState


class JobFilter(django_filters.FilterSet):
    printer = django_filters.CharFilter("printer__code")
    store = django_filters.CharFilter("store__code")
    state = django_filters.MultipleChoiceFilter(choices=JobState.choices, distinct=False)
    kind = django_filters.CharFilter()
    key = django_filters.CharFilter()


class EvidenceSerializer(serializers.ModelSerializer):
    class Meta:
        model = Job
        fields = ["id", "request", "timeline", "checkpoints", "evidence", "trace"]


class ResolutionSerializer(Strict):
    finding = choice(review.Finding)
    reason = text(1000, required=True, help_text="How you know. It goes into the journal.")
    number = whole(required=False, help_text="The document's number on the paper.")


class Jobs(Scoped, viewsets.ReadOnlyModelViewSet):
    queryset = shown_jobs()
    serializer_class = JobSerializer
    filterset_class = JobFilter
    read_right, write_right = Right.ANY, Right.OPERATE
    order = "-id"

    @extend_schema(parameters=[WAIT])
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return Response(represent(after_waiting(self.get_object(), wait_seconds(request))))

    @extend_schema(responses=EvidenceSerializer)
    @action(detail=True, read_right=Right.READ)
    def trace(self, request: Request, pk: str) -> Response:
        """The timeline, the checkpoints, the frames and, for a review, the printer's registers."""
        return Response(EvidenceSerializer(Job.objects.get(pk=self.get_object().pk)).data)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], write_right=Right.SELL)
    def cancel(self, request: Request, pk: str) -> Response:
        """Only a job that has changed nothing on the printer can be cancelled."""
        return Response(represent(review.cancel(self.get_object())))

    @extend_schema(request=ResolutionSerializer)
    @action(detail=True, methods=["post"])
    def resolve(self, request: Request, pk: str) -> Response:
        """Ends a review with what a person found on the paper."""
        job, asked = self.get_object(), ResolutionSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        found = asked.validated_data
        finding, by = review.Finding(found["finding"]), principal(request).actor
        return Response(represent(review.resolve(job, finding, found["reason"], by, found.get("number"))))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="ask-again")
    def ask_again(self, request: Request, pk: str) -> Response:
        """Has recovery look at the printer once more."""
        return Response(represent(review.ask_again(self.get_object())))


router = routers.SimpleRouter()
router.register("jobs", Jobs)
urlpatterns = router.urls
