"""A request acts only on its whole body. Django would take a body that it cannot read for an empty one."""

from typing import IO

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse

from portal.api.errors import error_response
from portal.web.middleware import Handler
from rulebook.text import Text


class WholeBody:
    """`wsgi.input`, which refuses to end early. Django never asks it for more than the `Content-Length`."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self.readline = stream.readline

    def read(self, size: int = -1) -> bytes:
        if len(content := self._stream.read(size)) < size:
            raise BadRequest("The body is shorter than its Content-Length.")
        return content


def _has_unmeasured_body(request: HttpRequest) -> bool:
    if "Transfer-Encoding" in request.headers:
        return True
    # HTTP/2 can send a body with neither header.
    if request.META.get("CONTENT_LENGTH") or not request.META.get("SERVER_PROTOCOL", "").startswith("HTTP/2"):
        return False
    return bool(request.META["wsgi.input"].readline())


def length_required(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        if request.method in ("GET", "HEAD") or not _has_unmeasured_body(request):
            return get_response(request)
        return error_response(
            411, Text("Nothing was done. Send the body with a Content-Length, not in chunks.")
        )

    return middleware
