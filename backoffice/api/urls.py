from backoffice.api import (
    docs,
    documents,
    jobs,
    plus,
    printers,
    sales,
    stores,
)

app_name = "api"
urlpatterns = [
    *stores.urlpatterns,
    *printers.urlpatterns,
    *sales.urlpatterns,
    *jobs.urlpatterns,
    *documents.urlpatterns,
    *plus.urlpatterns,
    *docs.urlpatterns,
]
