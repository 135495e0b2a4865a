"""Signing in, and a forgotten password. Nobody has a session as a user until every factor is checked."""

from datetime import timedelta
from typing import Any

from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.crypto import constant_time_compare
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from portal.access import forms, links, lockout, passwords, second_factor
from portal.access.visitors import Visitor, at_browser
from portal.core import audit, clock
from portal.models import User
from rulebook.errors import Refusal
from rulebook.text import Text

_HALFWAY = "halfway"
_CODE_WITHIN = timedelta(minutes=5)


def _door(view: Any) -> Any:
    return login_not_required(never_cache(sensitive_post_parameters()(view)))


def posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def _next(request: HttpRequest) -> str:
    asked = request.POST.get("next", request.GET.get("next", ""))
    is_safe = asked.startswith("/") and asked.isprintable() and url_has_allowed_host_and_scheme(asked, None)
    return asked if is_safe else ""


@transaction.atomic
def _admit(request: HttpRequest, user: User, visitor: Visitor, address: str) -> HttpResponse:
    request.session.pop(_HALFWAY, None)
    auth.login(request, user)
    lockout.forgive(user, visitor)
    lockout.remember(user, visitor)
    audit.record(user, "signed_in", user.number, Text("Signed in from {address}.", address=visitor.address))
    return visitor.mark(redirect(address or "home"))


def _ask_for_code(request: HttpRequest, user: User, address: str) -> HttpResponse:
    auth.logout(request)
    request.session[_HALFWAY] = {
        "user": user.pk,
        "hash": user.get_session_auth_hash(),
        "until": (clock.real_now() + _CODE_WITHIN).timestamp(),
        "next": address,
    }
    return redirect("sign-in-code")


@_door
def sign_in(request: HttpRequest) -> HttpResponse:
    form = forms.SignIn(posted(request))
    visitor = at_browser(request)
    address = _next(request)
    if form.is_valid():
        with forms.refusals_on(form):
            if not (user := passwords.check(**form.cleaned_data, visitor=visitor)):
                raise Refusal(passwords.WRONG)
            if user.has_second_factor:
                return _ask_for_code(request, user, address)
            return _admit(request, user, visitor, address)
    context = {"form": form, "next": address, "no_users": not User.objects.exists()}
    if (mode := clock.rehearsal()) and mode.shared_password:
        context["demo_users"] = (
            User.objects.filter(is_active=True).select_related("party").order_by("pk")[:20]
        )
    return render(request, "portal/sign_in.html", context)


def _halfway_user(request: HttpRequest) -> User | None:
    halfway = request.session.get(_HALFWAY)
    if not halfway or halfway["until"] < clock.real_now().timestamp():
        return None
    user = User.objects.filter(pk=halfway["user"], is_active=True).first()
    return user if user and constant_time_compare(user.get_session_auth_hash(), halfway["hash"]) else None


@_door
def code(request: HttpRequest) -> HttpResponse:
    if not (user := _halfway_user(request)):
        return render(request, "access/code.html")
    form = forms.Code(posted(request))
    visitor = at_browser(request)
    if form.is_valid():
        with forms.refusals_on(form):
            second_factor.verify(user, form.cleaned_data["code"], visitor)
            return _admit(request, user, visitor, request.session[_HALFWAY]["next"])
    return render(request, "access/code.html", {"form": form})


def instead_of_admin_login(request: HttpRequest) -> HttpResponse:
    """Lead to the portal's sign-in page, because the admin's own would ask for no code."""
    return redirect_to_login(_next(request) or reverse("admin:index"))


@_door
def forgotten(request: HttpRequest) -> HttpResponse:
    form = forms.Forgotten(posted(request))
    if form.is_valid():
        with forms.refusals_on(form):
            passwords.ask_for_reset(name=form.cleaned_data["name"], visitor=at_browser(request))
            text = Text(
                "If that is a user with an email address, a link is on its way. It works for an hour."
            )
            messages.success(request, str(text))
            return redirect("sign-in")
    return render(request, "access/forgotten.html", {"form": form})


@_door
def new_password(request: HttpRequest) -> HttpResponse:
    """Set a password by a link. Opening the link does not use it up, since mail scanners open links too."""
    token = request.GET.get("token", "")
    visitor = at_browser(request)
    if not (user := links.user_of(token)):
        return render(request, "access/new_password.html", {"dead": passwords.DEAD_LINK})
    form = forms.NewPassword(user, posted(request))
    if form.is_valid():
        with forms.refusals_on(form):
            passwords.set_by_link(
                token=token,
                password=form.cleaned_data["new_password1"],
                visitor=visitor,
                ending=form.keys_to_end(),
            )
            messages.success(request, str(Text("Your password is set. Sign in with it.")))
            return visitor.mark(redirect("sign-in"))
    return render(request, "access/new_password.html", {"form": form, "owner": user})
