"""The pages about the API: a firm's keys, and the reference."""

from typing import Any

import django_tables2 as tables
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path, reverse
from django.utils.functional import cached_property
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from portal.access.keys import keys
from portal.access.keys.forms import CreateKey, RevokeKey
from portal.core import clock
from portal.core.permissions import Permission
from portal.models import ApiKey, User
from portal.web.actions import action_path, button
from portal.web.lists import WRAP, Buttons, ListPage, number_column
from portal.web.navigation import PUBLIC, RECORDS, Link, add
from rulebook.text import Text


def _key_buttons(user: User, key: ApiKey) -> list[dict[str, Any]]:
    return [] if keys.why_not_revoke(key) else button(user, RevokeKey, "api-key-revoke", key.number)


class KeyTable(tables.Table):
    number = number_column(linkify=False)
    name = tables.Column(attrs=WRAP)
    ending = tables.Column()
    user = tables.Column()
    created_by = tables.Column()
    scopes = tables.Column(orderable=False, attrs=WRAP)
    valid_until = tables.Column()
    last_used_at = tables.Column(default=_("Never"))
    state = tables.Column(_("Status"), empty_values=(), order_by="revoked_at")
    buttons = Buttons(_key_buttons)

    @cached_property
    def today(self) -> Any:
        return clock.today()

    def render_scopes(self, record: ApiKey) -> str:
        limit = _("Read only")
        return ", ".join(record.scopes) + (f" ({limit})" if record.read_only else "")

    def render_state(self, record: ApiKey) -> str:
        state = record.state_on(self.today)
        return format_html('<span class="status {}">{}</span>', state.value, state.label)

    def value_state(self, record: ApiKey) -> str:
        return str(record.state_on(self.today).label)


class KeyList(ListPage):
    model = ApiKey
    table = KeyTable
    title = Text("API keys")
    intro = Text("Your firm's own systems sign in to the API with these keys.")
    empty = Text("No keys yet. Create one for each system that will use the API.")
    permission = Permission.MANAGE_KEYS
    related = ["user", "created_by"]
    search = ["name", "user__username", "created_by__username", "ending"]

    def buttons(self) -> list[dict[str, Any]]:
        return [
            *button(self.user, CreateKey, "api-key-new"),
            {"title": Text("API reference"), "url": reverse("api-reference")},
        ]


@login_not_required
def reference(request: HttpRequest) -> HttpResponse:
    return render(request, "portal/api_reference.html")


urlpatterns = [
    path("keys/", KeyList.as_view(), name="api-keys"),
    action_path("keys/new/", CreateKey, "api-key-new"),
    action_path("keys/<number>/revoke/", RevokeKey, "api-key-revoke"),
    path("public/api/", reference, name="api-reference"),
]

add(
    Link(RECORDS, 95, Text("API keys"), "api-keys", Permission.MANAGE_KEYS),
    Link(PUBLIC, 95, Text("API reference"), "api-reference"),
)
