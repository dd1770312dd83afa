"""Where each printer stands, what it has not taken, and what a sync would send."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from backoffice.access.principal import Right
from backoffice.admin.base import ScopedAdmin, VisibleOnly, caller
from backoffice.admin.pages import address, require, show, visible_row
from backoffice.admin.sending import Refusable, cause_of
from backoffice.templatetags.tillhouse import NOTHING, badge, store_time
from devices.errors import InvalidRequest
from fiscal.db.translating import translated
from fiscal.errors import Rejected
from fiscal.jobs.submitting import submit
from fiscal.models import Printer, SyncProblem, SyncState
from fiscal.models.sync import Part, item_label
from fiscal.stores.operators import state_password, state_wanted_password
from fiscal.sync import plan, problems
from fiscal.sync.audit import Audit
from fiscal.sync.states import Status, with_status
from fiscal.sync.syncing import Sync

_TONES = {
    Status.IN_STEP: "success",
    Status.PROBLEMS: "warning",
    Status.SYNCING: "info",
    Status.WAITING: "warning",
    Status.STOPPED: "danger",
}
_SHOWN = 50
_ACTIONS = {"set": _("Send"), "delete": _("Delete"), "keep": _("No change"), "skip": _("Cannot take")}


class ByStatus(admin.SimpleListFilter):
    title, parameter_name = _("state"), "status"

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        return Status.choices

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(status=self.value()) if self.value() in Status.values else queryset


class PasswordForm(Refusable, forms.Form):
    operator = forms.TypedChoiceField(label=_("Operator"), coerce=int)
    has = forms.ChoiceField(
        label=_("On this printer, the operator has"),
        choices=[
            ("own", _("The password set in Tillhouse")),
            ("factory", _("The factory password")),
            ("other", _("Another password")),
        ],
    )
    password = forms.CharField(
        label=_("The other password"),
        required=False,
        max_length=16,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    def __init__(self, printer: Printer, data: Any) -> None:
        super().__init__(data)
        self.printer = printer
        self.operators = [(each.number, str(each)) for each in printer.store.operators.filter(active=True)]
        self.fields["operator"].choices = self.operators  # type: ignore[attr-defined]

    def state(self) -> bool:
        if not self.is_valid():
            return False
        number, has, password = (self.cleaned_data[name] for name in ("operator", "has", "password"))
        if (has == "other") != bool(password):
            self.add_error("password", _("Type a password if, and only if, you chose “Another password”."))
            return False
        try:
            if has == "own":
                state_wanted_password(self.printer, number)
            else:
                state_password(self.printer, number, password or None)
        except (Rejected, InvalidRequest) as error:
            self.refuse(error)
        return not self.errors


@admin.register(SyncState)
class SyncStateAdmin(ScopedAdmin):
    actions = None
    list_display = ["printer", "store", "state", "not_taken", "last_synced", "drift"]
    list_filter = [ByStatus, ("printer__store", VisibleOnly)]
    search_fields = ["printer__code", "printer__store__code", "printer__store__name"]
    empty_hint = _("Add a printer, and it follows the catalogue by itself.")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return with_status(super().get_queryset(request))

    @admin.display(description=_("Store"), ordering="printer__store__name")
    def store(self, state: SyncState) -> str:
        return state.printer.store.name

    @admin.display(description=_("State"), ordering="status")
    def state(self, state: Any) -> str:
        progress = _("%(done)s of %(total)s") % state.progress if state.progress else ""
        shown = badge(Status(state.status).label, _TONES.get(state.status, "neutral"))
        detail = translated(state.reason) if state.reason else progress
        return format_html('{} <span class="th-muted">{}</span>', shown, detail)

    @admin.display(description=_("Not taken"), ordering="problem_count")
    def not_taken(self, state: Any) -> str:
        return str(state.problem_count or NOTHING)

    @admin.display(description=_("Last synced"), ordering="synced_at")
    def last_synced(self, state: SyncState) -> str:
        return store_time(state.synced_at, state.printer.store)

    @admin.display(description=_("Clock drift"), ordering="clock_drift")
    def drift(self, state: Any) -> str:
        return NOTHING if state.clock_drift is None else f"{state.clock_drift:+} s"

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        posted = request.POST if request.method == "POST" else None
        stating = posted is not None and "has" in posted
        require(request, Right.READ if posted is None else Right.CONFIGURE if stating else Right.OPERATE)
        state = visible_row(request, with_status(SyncState.objects.all()), object_id)
        printer = state.printer
        form = PasswordForm(printer, posted if stating else None)
        if stating and form.state():
            messages.success(request, _("Noted. The printer's operators will be synced again."))
            return redirect(request.path)
        if posted is not None and not stating:
            try:
                submit(printer, Audit.kind if "audit" in posted else Sync.kind, by=caller(request).actor)
            except Rejected as error:
                messages.error(request, cause_of(error))
            return redirect(request.path)
        return show(request, "syncing/printer", printer.code, [SyncState], form=form, **self._details(state))

    def _details(self, state: Any) -> dict[str, Any]:
        printer = state.printer
        try:
            planned, has_passwords = plan.plan_for(printer), printer.family.limits.password_pattern
        except (Rejected, InvalidRequest):
            planned, has_passwords = plan.Plan(0, []), ""
        audit = printer.jobs.brief().filter(kind=Audit.kind).first()
        found = (audit.result or {}).get("findings", [])[: plan.SHOWN] if audit else []
        return {
            "state": state,
            "printer": printer,
            "badge": self.state(state),
            "busy": state.status in (Status.PENDING, Status.SYNCING, Status.WAITING)
            or (audit and not audit.is_final),
            "count": planned.count,
            "steps": [(step, _ACTIONS[step.action]) for step in planned.steps[:_SHOWN]],
            "problems": printer.sync_problems.all()[:_SHOWN],
            "all_problems": f"{address(SyncProblem)}?printer__id__exact={printer.pk}",
            "notices": problems.worded(state.notices),
            "audit": audit,
            "findings": [
                (
                    item_label(each["part"], each["number"])
                    if each["part"] in Part.values
                    else _("VAT rates"),
                    each,
                )
                for each in found
            ],
            "has_passwords": has_passwords,
        }


@admin.register(SyncProblem)
class SyncProblemAdmin(ScopedAdmin):
    actions = None
    list_display = ["item", "name", "on_printer", "message"]
    list_display_links = None
    list_select_related = ["printer"]
    list_filter = ["part", ("printer__store", VisibleOnly)]
    search_fields = ["=number", "name", "printer__code"]
    fields = ["printer", "part", "number", "name", "message"]
    empty_hint = _("Every printer has taken all that it was sent.")

    @admin.display(description=_("Item"), ordering="number")
    def item(self, problem: SyncProblem) -> str:
        return str(problem)

    @admin.display(description=_("Printer"), ordering="printer__code")
    def on_printer(self, problem: SyncProblem) -> str:
        link = address(SyncState(printer=problem.printer))
        return format_html('<a class="th-link" href="{}">{}</a>', link, problem.printer.code)
