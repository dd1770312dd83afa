from backoffice.api import (
    commands,
    docs,
    documents,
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
    *plus.urlpatterns,
    *docs.urlpatterns,
]
