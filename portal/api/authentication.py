"""Signing in with an API key."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import exceptions
from rest_framework.authentication import BaseAuthentication
from rest_framework.permissions import SAFE_METHODS, AllowAny
from rest_framework.request import Request

from portal.services import keys
from rulebook.text import Text


class KeyAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> Any:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        if not (user := keys.user_of(secret.strip())) or not user.api_key:
            raise exceptions.AuthenticationFailed(str(Text("This API key is unknown, expired or revoked.")))
        # Checked here, where no view can opt out. A public POST only calculates.
        public = AllowAny in (request.parser_context or {})["view"].permission_classes
        if user.api_key.read_only and request.method not in SAFE_METHODS and not public:
            raise exceptions.PermissionDenied(str(Text("This API key can only read.")))
        return user, user.api_key

    def authenticate_header(self, request: Request) -> str:
        return 'Bearer realm="api", Basic realm="api"'


class KeyScheme(OpenApiAuthenticationExtension):
    target_class = KeyAuthentication
    name = "apiKey"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "A key from the API keys page: `jgk_…`"}
