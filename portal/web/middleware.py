"""What surrounds every page: its security policy, its clock, htmx's redirects, and the page for a fault."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.cache import patch_vary_headers
from django.utils.deprecation import MiddlewareMixin

from portal.core import clock
from portal.faults import Unavailable

Handler = Callable[[HttpRequest], HttpResponse]
_POLICY = "; ".join(
    (
        "default-src 'none'",
        "script-src 'self'",
        "style-src 'self'",
        # The two-factor QR code and the API reference's icons are data: images, which cannot run a script.
        "img-src 'self' data:",
        "connect-src 'self'",
        "form-action 'self'",
        "base-uri 'none'",
        "frame-ancestors 'none'",
    )
)


def content_security(get_response: Handler) -> Handler:
    """Let only the portal's own files run, and nothing inline."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response["Content-Security-Policy"] = _POLICY
        return response

    return middleware


def one_clock(get_response: Handler) -> Handler:
    """Read the clock once for a GET. A write must read it after it has its exchange's lock."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with clock.read_once() if request.method == "GET" else nullcontext():
            return get_response(request)

    return middleware


def htmx_navigation(get_response: Handler) -> Handler:
    """Make a redirect move the whole page, so that an expired sign-in never lands inside a fragment."""

    def middleware(request: Any) -> HttpResponse:
        response = get_response(request)
        if request.htmx and response.status_code == 302:
            address = response["Location"]
            if address.startswith(sign_in := reverse("sign-in")):
                address = f"{sign_in}?{urlencode({'next': request.htmx.current_url_abs_path or '/'})}"
            # Changed in place, because the response carries the cookie of any message.
            response.status_code = 200
            response["HX-Redirect"] = address
            del response["Location"]
        patch_vary_headers(response, ["HX-Request"])
        return response

    return middleware


class ExplainFault(MiddlewareMixin):
    """Says what the portal cannot do just now, where a view did not say so itself."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Unavailable):
            return None
        return render(request, "portal/unavailable.html", {"cause": error.text}, status=error.status)
