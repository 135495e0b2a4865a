"""One error shape: {"errors": [{"message": ..., and where known "field", "article", "row", "column"}]}."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core.exceptions import NON_FIELD_ERRORS
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, JsonResponse
from rest_framework import exceptions
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.response import Response

from portal.core.permissions import Forbidden
from portal.core.submissions import Repeated
from portal.faults import Unavailable
from portal.files import Problem
from portal.web.middleware import Handler
from rulebook.errors import Refusal
from rulebook.text import Text

# Room for the fields and boundaries around a file of the largest size.
_ENVELOPE_BYTES = 2**20


def problem_shown(problem: Problem) -> dict[str, Any]:
    return {"row": problem.row, "column": problem.column, "message": str(problem.message)}


def invalid(form: BaseForm) -> exceptions.ValidationError:
    return exceptions.ValidationError(
        {name: [str(message) for message in messages] for name, messages in form.errors.items()}
    )


def _flat(detail: Any, field: str | None = None) -> Iterator[dict[str, Any]]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            own = None if name in (NON_FIELD_ERRORS, "non_field_errors") else name
            yield from _flat(inner, field or own)
    elif isinstance(detail, list):
        for inner in detail:
            yield from _flat(inner, field)
    else:
        yield {"message": _printable(detail), "field": field}


def _printable(message: Any) -> str:
    """Give the message as text that can be encoded. It may quote half a surrogate pair from the request."""
    return str(message).encode(errors="replace").decode()


def _status_of(refusal: Refusal) -> int:
    if isinstance(refusal, Unavailable):
        return refusal.status
    return 403 if isinstance(refusal, Forbidden) else 409 if isinstance(refusal, Repeated) else 400


def answer(error: Exception, context: dict[str, Any]) -> Response | None:
    # Imported here because DRF's views read the settings that name this function.
    from rest_framework.views import exception_handler

    if isinstance(error, RecursionError):
        error = Refusal(Text("The JSON is nested too deeply."))
    if isinstance(error, Refusal):
        errors = [problem_shown(problem) for problem in getattr(error, "problems", [])]
        errors = errors or [
            {"message": _printable(error), "field": error.field or None, "article": error.article or None}
        ]
        return Response({"errors": errors}, status=_status_of(error))
    response = exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.ValidationError):
        response.data = {"errors": list(_flat(response.data))}
    elif response is not None:
        response.data = {"errors": [{"message": _printable(response.data["detail"])}]}
    return response


def error_response(status: int, text: Text) -> JsonResponse:
    return JsonResponse({"errors": [{"message": str(text)}]}, status=status)


def no_such_route(request: HttpRequest) -> JsonResponse:
    """Answer 404, also to a route without its last slash, since a redirect would lose a POST's body."""
    if not request.path.endswith("/"):
        return error_response(404, Text("There is no such route. Every route ends with a slash."))
    return error_response(404, Text("There is no such route. See /api/v1/schema/."))


def _too_large(request: HttpRequest) -> bool:
    length = request.META.get("CONTENT_LENGTH") or ""
    limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    room = _ENVELOPE_BYTES if request.content_type == "multipart/form-data" else 0
    return length.isdecimal() and (len(length) > 18 or int(length) > limit + room)


def one_shape(get_response: Handler) -> Handler:
    """Give the API's shape to the errors that Django answers by itself, which would otherwise be pages."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if not request.path_info.startswith("/api/"):
            return get_response(request)
        if _too_large(request):
            megabytes = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
            return error_response(413, Text("A request can be at most {limit} MB.", limit=megabytes))
        response = get_response(request)
        if response.status_code < 400 or response.get("Content-Type") == "application/json":
            return response
        text = (
            Text("The portal failed. Send the request again with the same Idempotency-Key.")
            if response.status_code >= 500
            else Text("The request's address, headers or body could not be accepted.")
        )
        # Changed in place, because Django has marked this response as logged.
        response.content = error_response(response.status_code, text).content
        response["Content-Type"] = "application/json"
        response["Content-Length"] = len(response.content)
        return response

    return middleware


class JsonOrFile(DefaultContentNegotiation):
    """Lets a route under a list or a row answer with a file, whatever type the caller accepts."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        try:
            return super().select_renderer(request, renderers, format_suffix)
        except exceptions.NotAcceptable:
            action = getattr(request.parser_context["view"], "action", None)
            if request.method != "GET" or action in (None, "list", "retrieve"):
                raise
            return renderers[0], renderers[0].media_type
