"""What the OpenAPI schema says of every route: its scope and its errors."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from rest_framework import serializers
from rest_framework.permissions import AllowAny


class ErrorSerializer(serializers.Serializer):
    message = serializers.CharField()
    field = serializers.CharField(required=False, allow_null=True)
    article = serializers.CharField(required=False, allow_null=True)
    row = serializers.IntegerField(required=False, allow_null=True)
    column = serializers.CharField(required=False, allow_null=True)


class RefusalSerializer(serializers.Serializer):
    errors = ErrorSerializer(many=True)  # type: ignore[assignment]


_ERRORS = {
    "400": "The input, or the rules, do not allow this.",
    "401": "The key or the password is missing or wrong.",
    "403": "The role, the firm or the key's scopes do not allow this.",
    "404": "There is no such row, or it is another firm's.",
    "429": "Too many requests in this minute.",
    "default": "Any other error, such as 405, 406, 409, 411, 413, 415, 500 or 503.",
}
_RETRY_AFTER = {"Retry-After": {"description": "Seconds to wait.", "schema": {"type": "integer"}}}


class RouteSchema(AutoSchema):
    def _permission(self) -> Any:
        if AllowAny in self.view.permission_classes:
            return None
        handler = getattr(self.view, getattr(self.view, "action", None) or "", None)
        return getattr(handler, "permission", None) or getattr(self.view, "permission", None)

    def get_operation(self, *args: Any, **options: Any) -> Any:
        if not (operation := super().get_operation(*args, **options)):
            return operation
        content = {"application/json": {"schema": self.resolve_serializer(RefusalSerializer, "response").ref}}
        for status, description in _ERRORS.items():
            operation["responses"][status] = {"description": description, "content": content}
        operation["responses"]["429"]["headers"] = _RETRY_AFTER
        if permission := self._permission():
            note = f"Scope: `{permission.scope}`."
            if not permission.is_for_keys:
                note = "An API key cannot do this."
                operation["security"] = [one for one in operation["security"] if "apiKey" not in one]
            operation["description"] = f"{operation.get('description', '')}\n\n{note}".strip()
        return operation
