"""One error shape: {"errors": [{"message": ..., and where known "field", "article", "row", "column"}]}."""

from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS
from django.forms import BaseForm
from django.http import HttpRequest, JsonResponse
from rest_framework import exceptions
from rest_framework.response import Response

from portal.files import Problem
from portal.permissions import Forbidden
from rulebook.errors import Refusal
from rulebook.text import Text


def problem_shown(problem: Problem) -> dict[str, Any]:
    return {"row": problem.row, "column": problem.column, "message": str(problem.message)}


def invalid(form: BaseForm) -> exceptions.ValidationError:
    return exceptions.ValidationError(
        {name: [str(message) for message in messages] for name, messages in form.errors.items()}
    )


def answer(error: Exception, context: dict[str, Any]) -> Response | None:
    # Imported here because DRF's views read the settings that name this function.
    from rest_framework.views import exception_handler

    if isinstance(error, RecursionError):
        error = Refusal(Text("The JSON is nested too deeply."))
    if isinstance(error, Refusal):
        errors = [problem_shown(problem) for problem in getattr(error, "problems", [])]
        errors = errors or [
            {"message": str(error), "field": error.field or None, "article": error.article or None}
        ]
        return Response({"errors": errors}, status=403 if isinstance(error, Forbidden) else 400)
    response = exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.ValidationError):
        response.data = {
            "errors": [
                {"message": message, "field": None if name == NON_FIELD_ERRORS else name}
                for name, messages in response.data.items()
                for message in messages
            ]
        }
    elif response is not None:
        response.data = {"errors": [{"message": response.data["detail"]}]}
    return response


def no_such_route(request: HttpRequest) -> JsonResponse:
    return JsonResponse(
        {"errors": [{"message": str(Text("There is no such route. See /api/v1/schema/."))}]}, status=404
    )
