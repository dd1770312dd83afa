from django.contrib import admin
from django.contrib.admin import apps


class AdminConfig(apps.AdminConfig):
    default_site = "backoffice.access.site.Site"

    def ready(self) -> None:
        from django.contrib.auth.models import Group, User
        from django_otp.plugins.otp_totp.models import TOTPDevice

        from backoffice.access import audit

        super().ready()
        # Libraries register pages of their own, which know nothing of roles, and one of which shows keys.
        admin.site.unregister([Group, TOTPDevice, User])
        audit.connect()
