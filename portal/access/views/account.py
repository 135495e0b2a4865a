"""A user's own password and second factor."""

from typing import Any

import pyotp
import segno
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from portal.access import forms, passwords, second_factor
from portal.access.views.sign_in import posted
from portal.access.visitors import at_browser
from portal.web.actions import signed_in
from rulebook.text import Text

_CANDIDATE = "totp_candidate"
_NOT_ON = Text("You do not use two-factor sign-in.")


def _private(view: Any) -> Any:
    return never_cache(sensitive_post_parameters()(view))


def account(request: HttpRequest) -> HttpResponse:
    required = second_factor.is_required(signed_in(request))
    return render(request, "access/account.html", {"required": required})


@_private
def password(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    visitor = at_browser(request)
    form = forms.PasswordChange(user, posted(request))
    if form.is_valid():
        with forms.refusals_on(form):
            data = form.cleaned_data
            passwords.change(
                by=user,
                old=data["old_password"],
                new=data["new_password1"],
                visitor=visitor,
                ending=form.keys_to_end(),
            )
            update_session_auth_hash(request, user)
            messages.success(
                request, str(Text("Your password is changed, and your other sessions have ended."))
            )
            return visitor.mark(redirect("account"))
    return render(request, "portal/password.html", {"form": form})


@_private
def set_up(request: HttpRequest) -> HttpResponse:
    """Set up an authenticator app. Its secret waits in the session until a code shows that the app has it."""
    user = signed_in(request)
    secret = request.session.setdefault(_CANDIDATE, pyotp.random_base32())
    form = (forms.ChangePhone if user.has_second_factor else forms.SetUp)(posted(request))
    if form.is_valid():
        with forms.refusals_on(form):
            typed = {"code": "", **form.cleaned_data}
            codes = second_factor.turn_on(by=user, secret=secret, visitor=at_browser(request), **typed)
            del request.session[_CANDIDATE]
            update_session_auth_hash(request, user)
            return render(request, "access/recovery_codes.html", {"codes": codes})
    picture = segno.make(second_factor.app_address(user, secret), micro=False)
    context = {
        "form": form,
        "owed": second_factor.is_owed(user),
        "qr": picture.svg_data_uri(scale=4, light="#fff"),
        "secret": " ".join(secret[start : start + 4] for start in range(0, len(secret), 4)),
    }
    return render(request, "access/set_up.html", context)


@_private
def recovery_codes(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = forms.Proof(posted(request))
    closed = None if user.has_second_factor else _NOT_ON
    if not closed and form.is_valid():
        with forms.refusals_on(form):
            codes = second_factor.renew_recovery_codes(
                by=user, visitor=at_browser(request), **form.cleaned_data
            )
            return render(request, "access/recovery_codes.html", {"codes": codes})
    context = {"title": Text("Make new recovery codes"), "intro": Text("The old ones stop working.")}
    return render(request, "access/proof.html", {**context, "form": form, "closed": closed})


@_private
def turn_off(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = forms.Proof(posted(request))
    closed = second_factor.why_it_stays(user) if user.has_second_factor else _NOT_ON
    if user.has_second_factor and form.is_valid():
        with forms.refusals_on(form):
            second_factor.turn_off(by=user, visitor=at_browser(request), **form.cleaned_data)
            update_session_auth_hash(request, user)
            messages.success(request, str(Text("Two-factor sign-in is off.")))
            return redirect("account")
    context = {
        "title": Text("Turn off two-factor sign-in"),
        "intro": Text("Your password alone will then sign you in."),
    }
    return render(request, "access/proof.html", {**context, "form": form, "closed": closed})
