from celery import shared_task

from backoffice.models import Upload


@shared_task(name="backoffice.forget_uploads")
def forget_uploads() -> None:
    Upload.forget_old()
