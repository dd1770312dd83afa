"""The list of printers."""

from django.contrib import admin

from backoffice.access.principal import Right
from backoffice.admin.base import ScopedAdmin, VisibleOnly
from fiscal.models import Printer


@admin.register(Printer)
class PrinterAdmin(ScopedAdmin):
    write_right = Right.CONFIGURE
    list_display = ["code", "store", "driver", "url", "active"]
    list_filter = [("store", VisibleOnly)]
    search_fields = ["code", "name"]
    exclude = ["settings"]
