"""What stands before every page: the doors that are closed, and the second factor that staff still owe."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from portal.access import second_factor
from portal.access.views import sign_in
from portal.models import User

_WHILE_OWED = ("two-factor", "sign-in", "sign-in-code", "sign-out", "language", "health")


class Gate(MiddlewareMixin):
    def process_view(self, request: HttpRequest, *_: Any) -> HttpResponse | None:
        route = request.resolver_match.view_name if request.resolver_match else ""
        if route == "admin:login":
            return sign_in.instead_of_admin_login(request)
        # Django's own would count no wrong password, and leave no audit entry.
        if route == "admin:password_change":
            return redirect("password")
        # The API refuses in its own way, in `portal.access.authentication`.
        if not settings.PRODUCTION or route in _WHILE_OWED or request.path_info.startswith("/api/"):
            return None
        owed = isinstance(request.user, User) and second_factor.is_owed(request.user)
        return redirect("two-factor") if owed else None
