from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class BackofficeConfig(AppConfig):
    name = "backoffice"
    verbose_name = _("Access")

    def ready(self) -> None:
        from backoffice import celery  # noqa: F401
