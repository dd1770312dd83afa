"""API tokens. A token is shown once, and is revoked rather than deleted."""

from datetime import datetime
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path, reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from backoffice.access import tokens
from backoffice.access.principal import Right
from backoffice.admin import grants
from backoffice.admin.base import ScopedAdmin, page
from backoffice.models import Token
from backoffice.templatetags.tillhouse import NOTHING, badge


class TokenForm(grants.GrantForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.fields.get("name"):
            self.fields["name"].help_text = _(
                "What uses it, such as a till. Jobs and changes carry this name."
            )
            self.fields["role"].help_text = _("A till sells, and reads its own jobs.")
            self.fields["expires_at"].help_text = _(
                "In UTC. Leave it empty for a token that does not expire."
            )

    def clean_expires_at(self) -> datetime | None:
        expiry = self.cleaned_data["expires_at"]
        if expiry and "expires_at" in self.changed_data and expiry <= timezone.now():
            self.add_error("expires_at", _("That is in the past. To end a token now, revoke it."))
        return expiry


@admin.register(Token)
class TokenAdmin(ScopedAdmin):
    read_right = write_right = Right.ADMINISTER
    form = TokenForm
    fields = ["name", *grants.GRANT_FIELDS, "expires_at"]
    list_display = ["name", "beginning", "title", "reach", "state", "revocation"]
    list_filter = ["role"]
    search_fields = ["name", "hint"]
    empty_hint = _("Add a token for each till or program that uses the API.")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Token]:
        return super().get_queryset(request).prefetch_related("stores")

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request) and not (obj and obj.revoked_at)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_urls(self) -> list[URLPattern]:
        revoke = page(Right.ADMINISTER, self.revoke)
        return [path("<int:object_id>/revoke/", revoke, name="backoffice_token_revoke"), *super().get_urls()]

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if change:
            # Saving every column would undo a revocation that came in between.
            obj.save(update_fields=[name for name in self.fields if name != "stores"])
        else:
            obj.secret = tokens.give_secret(obj)
            obj.save()

    def response_add(self, request: HttpRequest, obj: Any, post_url_continue: Any = None) -> HttpResponse:
        """The secret is in this answer alone. A redirect would have to keep it in a session or a cookie."""
        return self._render(request, "token_created", _("Copy the new token"), obj)

    def revoke(self, request: HttpRequest, object_id: int) -> HttpResponse:
        token = get_object_or_404(self.get_queryset(request), pk=object_id)
        if request.method != "POST":
            return self._render(request, "token_revoke", _("Revoke a token"), token)
        tokens.revoke(token)
        self.message_user(request, _("The token “%(name)s” no longer works.") % {"name": token.name})
        return redirect("admin:backoffice_token_changelist")

    def _render(self, request: HttpRequest, name: str, title: Any, token: Token) -> HttpResponse:
        context = self.admin_site.each_context(request) | {"title": title, "token": token}
        return render(request, f"admin/access/{name}.html", context)

    @admin.display(description=_("begins with"))
    def beginning(self, token: Token) -> str:
        return format_html('<span class="th-mono">{}…</span>', token.hint)

    @admin.display(description=_("role"), ordering="role")
    def title(self, token: Token) -> str:
        return grants.title(token)

    @admin.display(description=_("stores"))
    def reach(self, token: Token) -> str:
        return grants.reach(token)

    @admin.display(description=_("state"), ordering="expires_at")
    def state(self, token: Token) -> str:
        if token.revoked_at:
            return badge(_("Revoked"))
        if token.expires_at is None:
            return badge(_("Valid"), "success")
        if token.expires_at <= timezone.now():
            return badge(_("Expired"), "warning")
        return badge(_("Valid until %(day)s") % {"day": f"{token.expires_at:%Y-%m-%d}"}, "success")

    @admin.display(description=_("action"))
    def revocation(self, token: Token) -> str:
        if token.revoked_at:
            return NOTHING
        link = reverse("admin:backoffice_token_revoke", args=[token.pk])
        return format_html('<a class="th-link" href="{}">{}</a>', link, _("Revoke"))
