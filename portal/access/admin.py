"""The users' page of the admin."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.forms import UserChangeForm
from django.contrib.auth.models import Group
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest
from django.shortcuts import redirect

from portal import db
from portal.access import letters, users, vouching
from portal.models import User
from portal.web.actions import signed_in
from portal.web.admin_pages import ReferenceAdmin
from rulebook.text import Text

admin.site.unregister(Group)


def _why_needed(user: User) -> Text | None:
    """Say why an exchange cannot lose this user. A member that leaves can lose its last administrator here."""
    if user.is_exchange and users.why_needed(user):
        return Text(
            "{user} is the last member of the exchange's staff who can sign in. Add another first.", user=user
        )
    return None


class _ChangeForm(UserChangeForm):
    def clean(self) -> dict[str, Any]:
        db.lock("users")
        if {"is_active", "role", "party"} & set(self.changed_data) and (why := _why_needed(self.instance)):
            raise ValidationError(str(why))
        return self.cleaned_data


@admin.register(User)
class PortalUserAdmin(ReferenceAdmin, UserAdmin):  # type: ignore[misc,unused-ignore]
    fieldsets = ((None, {"fields": ("username", "password", "email", "role", "party", "is_active")}),)
    add_fieldsets = ((None, {"fields": ("username", "email", "role", "party", "password1", "password2")}),)
    list_display = ("username", "role", "party", "is_active")
    list_filter = ("role", "is_active")
    search_fields = ("username", "party__code")
    filter_horizontal = ()
    form = _ChangeForm

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_delete_permission(request, obj) and not (obj and _why_needed(obj))

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if change and "is_active" in form.changed_data:
            obj.session_epoch += 1
        db.lock("users")
        if change:
            obj.refresh_from_db(fields=["sponsor_ids"])
        super().save_model(request, obj, form, change)
        if not change or {"email", "party"} & set(form.changed_data):
            vouching.note_sponsor(signed_in(request), obj)
        if change and {"is_active", "party"} & set(form.changed_data):
            vouching.ask(obj)

    def user_change_password(self, request: HttpRequest, id: str, form_url: str = "") -> Any:
        """Set another user's password. Staff change their own on the page that asks for the old one."""
        if self.get_object(request, id) == request.user:
            return redirect("password")
        with transaction.atomic():
            if request.method == "POST":
                db.lock("users")
            return super().user_change_password(request, id, form_url)

    def log_change(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        """Audit a password that staff set. Django's page for it saves past `save_related`, and then calls this."""
        if request.resolver_match and request.resolver_match.url_name == "auth_user_password_change":
            text = Text("{manager} set the password of {user}.", manager=request.user, user=obj)
            letters.record_and_tell(signed_in(request), obj, "password_set", text)
            vouching.note_sponsor(signed_in(request), obj)
        return super().log_change(request, obj, message)
