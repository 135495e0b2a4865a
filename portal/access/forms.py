"""The forms of signing in and of one's own account. They are no `Action`s, since the API has none of them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib.auth.forms import PasswordChangeForm, SetPasswordForm, UsernameField
from django.utils.html import escape
from django.utils.translation import gettext_lazy as _

from portal.access.keys import keys
from portal.models import ApiKey, User
from rulebook.errors import Refusal
from rulebook.text import Text


@contextmanager
def refusals_on(form: forms.BaseForm) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        form.add_error(refusal.field if refusal.field in form.fields else None, str(refusal))


def _password() -> forms.CharField:
    widget = forms.PasswordInput(attrs={"autocomplete": "current-password"})
    return forms.CharField(label=_("Password"), strip=False, widget=widget)


def _code(label: Any, help_text: Any = "", **attributes: Any) -> forms.CharField:
    attributes |= {"autocomplete": "one-time-code", "autocapitalize": "none", "class": "medium"}
    return forms.CharField(
        label=label, help_text=help_text, max_length=40, widget=forms.TextInput(attributes)
    )


_EITHER = _("Six digits from your authenticator app, or one of your recovery codes.")


class SignIn(forms.Form):
    username = UsernameField(label=_("Username"), max_length=60, widget=forms.TextInput({"autofocus": True}))
    password = _password()


class Code(forms.Form):
    code = _code(_("Verification code"), _EITHER, autofocus=True)


class Forgotten(forms.Form):
    name = forms.CharField(label=_("Username or email"), max_length=254)


class NewPassword(SetPasswordForm):
    """Sets a password, and offers to end the keys that anyone who knew the old one could have made."""

    def __init__(self, user: User, *args: Any, **options: Any) -> None:
        super().__init__(user, *args, **options)
        known = list(keys.known_to(user))
        self.keys: dict[str, list[ApiKey]] = {}
        for name, label, own in (
            ("end_keys", _("Also revoke my API keys"), True),
            ("end_made_keys", _("Also revoke the API keys that I made for colleagues"), False),
        ):
            if found := [key for key in known if (key.user_id == user.pk) == own]:
                hint = Text(
                    "Tick this if someone else may have known your password. Otherwise these go on working: {keys}.",
                    keys=", ".join(f"{key.number} {key.name}" for key in found),
                )
                self.fields[name] = forms.BooleanField(
                    label=label, required=False, help_text=escape(str(hint))
                )
                self.keys[name] = found

    def keys_to_end(self) -> list[ApiKey]:
        return [key for name, found in self.keys.items() if self.cleaned_data[name] for key in found]


class PasswordChange(NewPassword, PasswordChangeForm):
    def clean_old_password(self) -> str:
        """Leave the old password to the service, which checks it and counts a wrong one."""
        return str(self.cleaned_data["old_password"])


class Proof(forms.Form):
    password = _password()
    code = _code(_("Verification code"), _EITHER)


class SetUp(forms.Form):
    new_code = _code(_("Code that the app shows"), inputmode="numeric")
    password = _password()


class ChangePhone(SetUp):
    code = _code(_("Code from the old phone"), _EITHER)
