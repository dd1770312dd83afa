"""Who is locked out after wrong passwords. django-axes does the counting."""

from typing import Any

from axes.models import AccessAttempt
from axes.utils import reset
from django.conf import settings
from django.db.models import QuerySet, Sum
from django.utils import timezone


def locked_names() -> QuerySet[AccessAttempt, Any]:
    recent = AccessAttempt.objects.filter(attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME)
    # Each browser on an address has a row of its own.
    counted = recent.values("username", "ip_address").annotate(failures=Sum("failures_since_start"))
    return counted.filter(failures__gte=settings.AXES_FAILURE_LIMIT).values("username")


def unlock(username: str) -> None:
    reset(username=username)
