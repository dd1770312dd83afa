"""The import's pages: upload a file, see what it would do, confirm. And the catalogue's export."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import FieldDoesNotExist, PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminSelectWidget, UnfoldAdminTextInputWidget

from backoffice.access.principal import Principal, Right
from backoffice.admin.base import ScopedAdmin, caller, page
from backoffice.admin.pages import address
from backoffice.exporting import csv_file
from backoffice.importing.countries import COUNTRIES
from backoffice.importing.entries import Action, Entry
from backoffice.importing.export import export_catalogue
from backoffice.importing.kinds import KINDS
from backoffice.importing.kinds.base import Kind
from backoffice.importing.plan import Plan, plan_import
from backoffice.importing.reading.table import read_bytes
from backoffice.models import Upload
from fiscal.accounting.columns import Column
from fiscal.db.translating import translated
from fiscal.errors import Rejected
from fiscal.models import Plu, Store

ROWS_A_PAGE = 100

_ACTIONS = {
    Action.REFUSED: (_("Refused"), "danger"),
    Action.CHANGED: (_("To change"), "info"),
    Action.ADDED: (_("To add"), "success"),
    Action.UNCHANGED: (_("Unchanged"), "neutral"),
}
_FILES = {
    "xlsx": (_("Excel workbook"), "xlsx", csv_file.STANDARD),
    "excel": (_("CSV for Excel"), "csv", csv_file.EXCEL),
    "csv": (_("Standard CSV"), "csv", csv_file.STANDARD),
}


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        help_text=_("CSV or XLSX, up to 200,000 rows and 50 MB."),
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xlsm", "class": "th-file"}),
    )
    country = forms.ChoiceField(label=_("Country"), widget=UnfoldAdminSelectWidget)
    sheet = forms.CharField(
        label=_("Sheet"),
        help_text=_("Only if the workbook has several that could be meant."),
        required=False,
        max_length=100,
        widget=UnfoldAdminTextInputWidget,
    )

    def __init__(self, request: HttpRequest, kind: type[Kind]) -> None:
        posted = request.method == "POST"
        super().__init__(request.POST if posted else None, request.FILES if posted else None, label_suffix="")
        own = set(caller(request).visible(Store.objects.all()).order_by().values_list("country", flat=True))
        country: Any = self.fields["country"]
        country.required = kind.needs_country
        country.choices = [
            ("", _("Choose") if kind.needs_country else _("Several, or not known")),
            *((code, _country_name(code)) for code in sorted(own | COUNTRIES.keys())),
        ]
        country.initial = request.GET.get("country") or (own.pop() if len(own) == 1 else "")
        country.help_text = (
            _("Whose catalogue this is.") if kind.needs_country else _("Where the file was saved.")
        )


def _country_name(code: str) -> str:
    return f"{COUNTRIES[code].names[0]} ({code})" if code in COUNTRIES else code


def _label(kind: type[Kind] | Kind, field: str) -> str:
    try:
        return capfirst(str(kind.model._meta.get_field(field).verbose_name))
    except FieldDoesNotExist:
        return capfirst(field.replace("_", " "))


def _plan(upload: Upload, content: bytes, by: Principal) -> Plan:
    return plan_import(KINDS[upload.kind], content, by, upload.country, upload.sheet)


def _page(request: HttpRequest, name: str, context: dict[str, Any]) -> HttpResponse:
    return TemplateResponse(request, f"admin/imports/{name}.html", admin.site.each_context(request) | context)


def upload_page(request: HttpRequest) -> HttpResponse:
    by = caller(request)
    kinds = [kind for kind in KINDS.values() if by.may(kind.right)]
    if (kind := KINDS.get(request.GET.get("kind", ""), kinds[0])) not in kinds:
        raise PermissionDenied
    form = UploadForm(request, kind)
    if form.is_valid():
        file, country, sheet = (form.cleaned_data[name] for name in ("file", "country", "sheet"))
        upload = Upload(user_id=request.user.pk, kind=kind.name, name=file.name, country=country, sheet=sheet)
        try:
            _plan(upload, content := read_bytes(file), by)
        except Rejected as error:
            form.add_error(error.field if error.field in form.fields else "file", translated(str(error)))
        else:
            upload.content = content
            upload.save()
            return redirect("admin:import_preview", upload.pk)
    columns = [
        {"name": each.field, "label": _label(kind, each.field), "key": each.field in kind.key}
        | {"required": each.field in kind.required and each.field not in kind.usual}
        for each in kind.headings()
        if each.field not in (*kind.guards, "settings")
    ]
    context = {"title": _("Import"), "form": form, "kind": kind.name, "columns": columns}
    return _page(request, "upload", context | {"kinds": [(each.name, each.title) for each in kinds]})


def preview_page(request: HttpRequest, id: UUID) -> HttpResponseBase:
    Upload.forget_old()
    if not (upload := Upload.objects.filter(pk=id, user=request.user.pk).first()):
        messages.info(request, _("That file has been imported, discarded or kept for too long."))
        return redirect("admin:import")
    start_again = redirect("admin:import")
    start_again["Location"] += f"?kind={upload.kind}&country={upload.country}"
    if "discard" in request.POST:
        upload.delete()
        return start_again
    try:
        plan = _plan(upload, upload.content, caller(request))
        if request.method == "POST":
            if request.POST.get("fingerprint") == plan.fingerprint():
                return _apply(request, upload, plan)
            changed = _("The records have changed since the preview. Nothing was imported: check it again.")
            messages.warning(request, changed)
    except Rejected as error:
        messages.error(request, str(error))
        return redirect(request.path) if request.method == "POST" else start_again
    if "problems" in request.GET:
        return _problems_file(plan)
    return _page(request, "preview", _preview(request, upload, plan))


def _apply(request: HttpRequest, upload: Upload, plan: Plan) -> HttpResponse:
    plan.apply()
    upload.delete()
    done = _("%(file)s is imported: %(added)s added, %(changed)s changed, %(unchanged)s unchanged.")
    messages.success(request, done % {"file": upload.name, **plan.counts})
    return redirect(address(plan.kind.listed_under or plan.kind.model))


def _preview(request: HttpRequest, upload: Upload, plan: Plan) -> dict[str, Any]:
    kind, present = plan.kind, [action for action in Action if plan.counts[action]]
    shown = next((action for action in present if action == request.GET.get("show")), present[0])
    entries = Paginator(list(plan.having(shown)), ROWS_A_PAGE).get_page(request.GET.get("page"))
    return {
        "title": _("Import %(kind)s") % {"kind": kind.title},
        "upload": upload,
        "country": _country_name(upload.country),
        "counts": plan.counts,
        "tiles": [(action, *_ACTIONS[action], plan.counts[action]) for action in Action],
        "shown": shown,
        "shown_title": _ACTIONS[shown][0],
        "page": entries,
        "key_label": ", ".join(_label(kind, field) for field in kind.key),
        "labels": [_label(kind, field) for field in plan.fields],
        "rows": [(entry, plan.subject(entry), list(_cells(plan, entry))) for entry in entries],
        "columns": [(_label(kind, field), column) for field, column in kind.table.columns.items()],
        "warnings": plan.warnings,
        "ignored": kind.table.ignored,
        "fingerprint": plan.fingerprint(),
    }


def _cells(plan: Plan, entry: Entry) -> Iterator[tuple[Any, str]]:
    """For each column, its difference or else its present value."""
    differences = {each.field: each for each in plan.differences(entry)}
    for field in () if entry.problems else plan.fields:
        yield differences.get(field), plan.shown(entry.after, field) or ""


def _problems_file(plan: Plan) -> HttpResponse:
    columns = [Column(name) for name in ("row", "column", "cell", "cause")]
    rows = (
        (str(each.row), str(each.column or ""), each.cell, translated(each.cause)) for each in plan.problems()
    )
    return HttpResponse(
        csv_file.write_csv(columns, rows, csv_file.EXCEL),
        csv_file.MEDIA_TYPE,
        headers={"Content-Disposition": 'attachment; filename="refused-rows.csv"'},
    )


def export_page(request: HttpRequest) -> HttpResponseBase:
    countries = list(Plu.objects.order_by("country").values_list("country", flat=True).distinct())
    if (country := request.GET.get("country")) in countries and request.GET.get("as") in _FILES:
        return export_catalogue(str(country), *_FILES[request.GET["as"]][1:])
    context = {
        "title": _("Export PLUs"),
        "countries": [(code, _country_name(code)) for code in countries],
        "files": [(name, file[0]) for name, file in _FILES.items()],
    }
    return _page(request, "export", context)


@admin.register(Upload)
class ImportAdmin(ScopedAdmin):
    """It only lends its address. Uploads have none of the usual pages."""

    read_right = Right.CONFIGURE

    def has_module_permission(self, request: HttpRequest) -> bool:
        return False

    def get_urls(self) -> list[URLPattern]:
        return [
            path("", page(Right.CONFIGURE, upload_page), name="import"),
            path("export/", page(Right.READ, export_page), name="export_plus"),
            path("<uuid:id>/", page(Right.CONFIGURE, preview_page), name="import_preview"),
        ]
