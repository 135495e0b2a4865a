"""What monitoring needs of requests. Logs and timings name the route, since an address can hold a secret."""

import logging
import os
from collections.abc import Callable
from functools import cache
from time import perf_counter
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.exceptions import DisallowedHost, MiddlewareNotUsed
from django.http import HttpRequest, HttpResponse

logger = logging.getLogger("portal.requests")
_PROBES = ("healthz", "metrics")


@cache
def durations() -> Any:
    from prometheus_client import Histogram

    buckets = (0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)
    return Histogram("jiaoge_request_seconds", "Time to answer", ["door", "status"], buckets=buckets)


def probes_by_any_name(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Let health checks and Prometheus call a container by its own name. Their answers hold no link."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path_info[1:] in _PROBES:
            try:
                request.get_host()
            except DisallowedHost:
                request.META["HTTP_HOST"] = urlsplit(settings.SITE_URL).netloc
        return get_response(request)

    return middleware


def observed(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    if not (settings.METRICS_TOKEN or settings.LOG_JSON):
        raise MiddlewareNotUsed
    histogram = durations()

    def middleware(request: HttpRequest) -> HttpResponse:
        started = perf_counter()
        response = get_response(request)
        seconds = perf_counter() - started
        route = request.resolver_match and request.resolver_match.route
        if route in _PROBES:
            return response
        door = "api" if request.path_info.startswith("/api/") else "page"
        histogram.labels(door, f"{response.status_code // 100}xx").observe(seconds)
        # Not `request.user`, which would look up a user whom the view had no need of.
        user = vars(request).get("user")
        known = getattr(user, "_wrapped", user)
        response["X-Request-Id"] = request_id = os.urandom(8).hex()
        facts = {
            "request_id": request_id,
            "method": request.method,
            "route": route,
            "status": response.status_code,
            "ms": round(seconds * 1000),
            "user": getattr(known, "username", None),
        }
        logger.info("request", extra=facts)
        return response

    return middleware
