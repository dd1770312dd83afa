"""A Celery worker that serves one site."""

from celery import signals
from django.db import connection

from backoffice.celery import app
from backoffice.running.tuning import tune
from fiscal.jobs.waking import owner_queue, site_queue
from fiscal.worker.station import Station

_TASK_THREADS = 32
"""Each printer has a thread of its own besides these, which only pass messages on and do office work."""


def work(site: str) -> int:
    station = Station(site)
    signals.setup_logging.connect(lambda **_: None, weak=False)
    signals.task_postrun.connect(lambda **_: connection.close(), weak=False)
    signals.worker_shutting_down.connect(lambda **_: station.wind_down(), weak=False)
    worker = app.Worker(
        hostname=station.name,
        queues=[site_queue(site), owner_queue(station.name)],
        pool="threads",
        concurrency=_TASK_THREADS,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
        quiet=True,
    )
    tune()
    # The station needs only the database, so printing goes on while the broker is away.
    station.start()
    try:
        worker.start()
    finally:
        station.stop()
    return worker.exitcode or 0
