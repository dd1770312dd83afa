from celery import shared_task

from fiscal.closing import scheduler


@shared_task(name="fiscal.close_days")
def close_days() -> None:
    scheduler.close_due_days()
