from backoffice.api import (
    accounting,
    alerts,
    closing,
    commands,
    docs,
    documents,
    exports,
    imports,
    jobs,
    plus,
    printers,
    sales,
    services,
    stores,
)

app_name = "api"
urlpatterns = [
    *imports.urlpatterns,  # First, or stores/import/ would be the store with the code "import".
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
    *closing.urlpatterns,
    *alerts.urlpatterns,
    *docs.urlpatterns,
]
