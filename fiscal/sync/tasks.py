from celery import shared_task

from fiscal.sync import following


@shared_task(name="fiscal.follow_changes")
def follow_changes() -> None:
    following.follow()


@shared_task(name="fiscal.watch_clocks")
def watch_clocks() -> None:
    following.adopt_printers()
    following.watch_clocks()
