"""The clock of a request, and the browser's side of htmx."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.cache import patch_vary_headers

from portal.core import clock


def one_clock(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Read the clock once for a GET. A write must read it after it has its exchange's lock."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with clock.read_once() if request.method == "GET" else nullcontext():
            return get_response(request)

    return middleware


def htmx_navigation(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[Any], HttpResponse]:
    """Make a redirect move the whole page, so that an expired sign-in never lands inside a fragment."""

    def middleware(request: Any) -> HttpResponse:
        response = get_response(request)
        if request.htmx and response.status_code == 302:
            address = response["Location"]
            if address.startswith(reverse("sign-in")):
                address = (
                    f"{reverse('sign-in')}?{urlencode({'next': request.htmx.current_url_abs_path or '/'})}"
                )
            # Changed in place, because the response carries the cookie of any message.
            response.status_code = 200
            response["HX-Redirect"] = address
            del response["Location"]
        patch_vary_headers(response, ["HX-Request"])
        return response

    return middleware
