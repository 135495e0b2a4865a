"""The routes about who is calling, and the firm's API keys."""

from datetime import date
from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from portal.access.keys.forms import CreateKey, RevokeKey
from portal.api.resources import Resource, RowSerializer, post, routes, single
from portal.core import clock
from portal.core.permissions import Permission, may, scopes_of
from portal.models import ApiKey, User


class KeySerializer(RowSerializer):
    acts_as = serializers.CharField(source="user")
    created_by = serializers.CharField()
    state = serializers.SerializerMethodField()

    class Meta:
        model = ApiKey
        fields = [
            "number",
            "name",
            "ending",
            "acts_as",
            "scopes",
            "read_only",
            "state",
            "valid_until",
            "created_by",
            "created_at",
            "last_used_at",
            "revoked_at",
        ]

    @cached_property
    def today(self) -> date:
        return clock.today()

    @extend_schema_field({"type": "string", "enum": ApiKey.State.values})
    def get_state(self, key: ApiKey) -> str:
        return key.state_on(self.today).value


class NewKeySerializer(serializers.Serializer):
    key = KeySerializer()
    secret = serializers.CharField(help_text="Shown only in this answer.")


class Keys(Resource):
    serializer_class = KeySerializer
    permission = Permission.MANAGE_KEYS
    related = ["user", "created_by"]
    create = post(CreateKey, NewKeySerializer)
    revoke = post(RevokeKey, KeySerializer, "revoke")


class CallerSerializer(RowSerializer):
    firm = serializers.CharField(source="party_id")
    key = KeySerializer(source="api_key", allow_null=True)
    scopes = serializers.SerializerMethodField()

    class Meta:
        model = User
        fields = ["username", "firm", "role", "scopes", "key"]

    def get_scopes(self, user: User) -> list[str]:
        return [scope for scope in scopes_of(user.role) if may(user, Permission[scope.upper()])]


class Caller(viewsets.ViewSet):
    """Who is calling, and the scopes in force. Any key may ask."""

    @extend_schema(responses=single(CallerSerializer))
    def list(self, request: Request) -> Response:
        user: Any = request.user
        return Response(CallerSerializer(user).data)


urlpatterns = routes({"keys": Keys, "me": Caller})
