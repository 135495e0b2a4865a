"""The forms of signing in and of one's own account. They are no `Action`s, since the API has none of them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib.auth.forms import UsernameField
from django.utils.translation import gettext_lazy as _

from rulebook.errors import Refusal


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


class Proof(forms.Form):
    password = _password()
    code = _code(_("Verification code"), _EITHER)


class SetUp(forms.Form):
    new_code = _code(_("Code that the app shows"), inputmode="numeric")
    password = _password()


class Move(SetUp):
    code = _code(_("Code from the old phone"), _EITHER)
