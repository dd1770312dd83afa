from backoffice.api import (
    accounting,
    commands,
    docs,
    documents,
    exports,
    jobs,
    plus,
    printers,
    sales,
    services,
    stores,
)

app_name = "api"
urlpatterns = [
    *stores.urlpatterns,
    *printers.urlpatterns,
    *sales.urlpatterns,
    *services.urlpatterns,
    *commands.urlpatterns,
    *jobs.urlpatterns,
    *documents.urlpatterns,
    *exports.urlpatterns,
    *accounting.urlpatterns,
    *plus.urlpatterns,
    *docs.urlpatterns,
]
