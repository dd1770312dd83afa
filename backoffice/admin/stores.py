"""The chain's stores."""

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from backoffice.access.principal import Right
from backoffice.admin.base import ScopedAdmin
from fiscal.models import Store


@admin.register(Store)
class StoreAdmin(ScopedAdmin):
    write_right = Right.ADMINISTER
    list_display = ["code", "name", "country", "currency", "time_zone"]
    search_fields = ["code", "name"]
    empty_hint = _("Add your first store, and then its printers.")
