"""The page that says what the portal cannot do just now, where a view did not say so itself."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from portal.faults import Unavailable


class Explain(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Unavailable):
            return None
        return render(request, "portal/unavailable.html", {"cause": error.text}, status=error.status)
