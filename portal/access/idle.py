"""Idle expiry. Django ends a session SESSION_COOKIE_AGE after its last write, and only a person's act writes."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.auth.signals import user_logged_in
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse

from portal.core import clock

_SEEN = "seen"


@receiver(user_logged_in)
def note_activity(request: HttpRequest, **_: Any) -> None:
    request.session[_SEEN] = clock.real_now().timestamp()


def _is_by_a_person(request: Any) -> bool:
    """Tell a person's request from a poll. portal.js marks each one that a click or a key set off."""
    return not request.htmx or request.method == "POST" or "X-User-Event" in request.headers


def keep_alive(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        session = request.session
        if (
            session.accessed
            and response.status_code < 500
            and SESSION_KEY in session
            and _is_by_a_person(request)
        ):
            since = clock.real_now().timestamp() - session.get(_SEEN, 0)
            if since >= min(60, settings.SESSION_COOKIE_AGE / 10):
                note_activity(request)
        return response

    return middleware
