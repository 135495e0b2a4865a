"""The list of a firm's users, and each user's page."""

from datetime import datetime
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.functional import cached_property
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from portal.access import lockout, user_forms, vouching
from portal.core.permissions import Permission
from portal.models import AuditEvent, User
from portal.web.actions import button, signed_in, visible
from portal.web.lists import WRAP, ListPage
from rulebook.text import Text

_RECENT_ENTRIES = 20


def _state(user: User, locks: dict[int, datetime]) -> tuple[str, Any]:
    """The class of the mark, and its word."""
    if not user.is_active:
        return "inactive", _("Inactive")
    if user.pk in locks:
        return "failed", _("Locked out")
    if not user.has_usable_password():
        return "waiting", _("Invited")
    return ("waiting", _("Active, not vouched for")) if user.sponsor_ids else ("valid", _("Active"))


def _mark(user: User, locks: dict[int, datetime]) -> str:
    return format_html('<span class="status {}">{}</span>', *_state(user, locks))


class UserTable(tables.Table):
    username = tables.Column(linkify=True)
    state = tables.Column(_("Status"), empty_values=(), order_by="is_active")
    party = tables.Column(attrs=WRAP)
    role = tables.Column()
    email = tables.Column()
    has_second_factor = tables.Column(_("Two-factor sign-in"), orderable=False)
    last_login = tables.Column(_("Last sign-in"), default=_("Never"))

    @cached_property
    def locks(self) -> dict[int, datetime]:
        return lockout.locks()

    def render_has_second_factor(self, value: bool) -> str:
        return str(_("Turned on") if value else _("Turned off"))

    def render_state(self, record: User) -> str:
        return _mark(record, self.locks)

    def value_state(self, record: User) -> str:
        return str(_state(record, self.locks)[1])


class UserList(ListPage):
    model = User
    table = UserTable
    title = Text("Users")
    empty = Text("Nothing matches.")
    permission = Permission.MANAGE_USERS
    related = ["party"]
    search = ["username", "email", "party__code"]
    ordering = ["party", "username"]

    def buttons(self) -> list[dict[str, Any]]:
        return button(self.user, user_forms.Invite, "user-new")


def page(request: HttpRequest, number: str) -> HttpResponse:
    by = signed_in(request, Permission.MANAGE_USERS)
    user = visible(User, by, number)
    locks = lockout.locks()
    offers = [one for one in user_forms.ON_A_USER if one is not user_forms.Unlock or user.pk in locks]
    # The row's own history, as on a case's page, so it includes what the exchange did to this user.
    entries = AuditEvent.objects.filter(subject=user.number).select_related("user").order_by("-pk")
    context = {
        "row": user,
        "mark": _mark(user, locks),
        "sponsors": user.sponsor_ids and vouching.sponsors_of(user),
        "locked_until": locks.get(user.pk),
        "buttons": [
            one
            for form in offers
            if not form.why_not(by, user)
            for one in button(by, form, f"user-{form.slug}", user.number)
        ],
        "entries": entries[:_RECENT_ENTRIES],
    }
    return render(request, "access/user.html", context)
