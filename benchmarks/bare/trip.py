import json

from celery import Celery
from django.conf import settings
from django.db import connection
from django.http import JsonResponse
from django.urls import path

from benchmarks.bare.models import Trip

app = Celery("bare", broker=settings.REDIS_URL, fixups=[])
app.conf.update(
    broker_transport_options={"global_keyprefix": settings.BROKER_PREFIX},
    task_ignore_result=True,
    worker_enable_remote_control=False,
    worker_prefetch_multiplier=0,
)


@app.task
def finish(number):
    Trip.objects.filter(pk=number).update(done=True)
    connection.close()


def begin(request):
    trip = Trip.objects.create(body=json.loads(request.body))
    finish.delay(trip.pk)
    return JsonResponse({"id": trip.pk}, status=202)


urlpatterns = [path("api/v1/trips/", begin)]
