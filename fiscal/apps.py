from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class FiscalConfig(AppConfig):
    name = "fiscal"
    verbose_name = _("Fiscal")

    def ready(self) -> None:
        from fiscal import database, operations, printers  # noqa: F401
        from fiscal.alerts import receivers as alert_receivers  # noqa: F401
        from fiscal.closing import operations as closing_operations  # noqa: F401
        from fiscal.closing import receivers as closing_receivers  # noqa: F401
        from fiscal.journal import protection
        from fiscal.restoring import assumptions  # noqa: F401
        from fiscal.sync import receivers as sync_receivers  # noqa: F401

        connection_created.connect(database.configure)
        post_migrate.connect(protection.after_migrating, sender=self)
