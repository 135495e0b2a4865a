"""Signing in to the API: with a key, a password or a session. None is a way round the second factor."""

from typing import Any

from drf_spectacular.authentication import BasicScheme, SessionScheme
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import exceptions
from rest_framework.authentication import BaseAuthentication, BasicAuthentication, SessionAuthentication
from rest_framework.permissions import SAFE_METHODS, AllowAny
from rest_framework.request import Request

from portal.access import lockout, passwords, second_factor
from portal.access.keys import keys
from portal.access.visitors import Visitor
from portal.api.limits import address_of
from portal.models import User
from rulebook.text import Text


def _require_nothing_owed(user: User) -> None:
    if second_factor.is_owed(user):
        text = Text("{user} must first set up two-factor sign-in, in a browser.", user=user)
        raise exceptions.PermissionDenied(str(text))


class KeyAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> Any:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        if not (user := keys.user_of(secret.strip())) or not user.api_key:
            raise exceptions.AuthenticationFailed(str(Text("This API key is unknown, expired or revoked.")))
        _require_nothing_owed(user)
        # Checked here, where no view can opt out. A public POST only calculates.
        public = AllowAny in (request.parser_context or {})["view"].permission_classes
        if user.api_key.read_only and request.method not in SAFE_METHODS and not public:
            raise exceptions.PermissionDenied(str(Text("This API key can only read.")))
        return user, user.api_key

    def authenticate_header(self, request: Request) -> str:
        return 'Bearer realm="api", Basic realm="api"'


class PasswordAuthentication(BasicAuthentication):
    def authenticate_credentials(self, userid: str, password: str, request: Any = None) -> Any:
        visitor = Visitor(address_of(request))
        try:
            user = passwords.check(userid, password, visitor)
        except lockout.Locked as locked:
            error = exceptions.Throttled(detail=str(locked))
            error.wait = locked.seconds  # type: ignore[attr-defined,unused-ignore]
            raise error from None
        if not user:
            raise exceptions.AuthenticationFailed(str(passwords.WRONG))
        if user.has_second_factor or second_factor.is_required(user):
            text = Text("A password alone is not enough for a user with two-factor sign-in. Use an API key.")
            raise exceptions.AuthenticationFailed(str(text))
        lockout.remember(user, visitor)
        return user, None


class BrowserAuthentication(SessionAuthentication):
    def authenticate(self, request: Request) -> Any:
        if found := super().authenticate(request):
            _require_nothing_owed(found[0])
        return found


class PasswordScheme(BasicScheme):
    target_class = "portal.access.authentication.PasswordAuthentication"


class BrowserScheme(SessionScheme):
    target_class = "portal.access.authentication.BrowserAuthentication"


class KeyScheme(OpenApiAuthenticationExtension):
    target_class = KeyAuthentication
    name = "apiKey"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "A key from the API keys page: `jgk_…`"}
