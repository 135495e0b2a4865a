"""The routes about a firm's users."""

from datetime import datetime
from functools import cached_property

from rest_framework import serializers

from portal.access import lockout, user_forms
from portal.api.resources import Resource, RowSerializer, post, routes
from portal.core.permissions import Permission
from portal.models import User
from rulebook.calendar import BEIJING


class UserSerializer(RowSerializer):
    firm = serializers.CharField(source="party_id")
    has_password = serializers.BooleanField(source="has_usable_password")
    two_factor = serializers.BooleanField(source="has_second_factor")
    needs_vouching = serializers.SerializerMethodField()
    locked_until = serializers.SerializerMethodField()

    class Meta:
        model = User
        fields = [
            "number",
            "username",
            "firm",
            "role",
            "email",
            "is_active",
            "has_password",
            "two_factor",
            "needs_vouching",
            "locked_until",
            "last_login",
        ]

    @cached_property
    def locks(self) -> dict[int, datetime]:
        return lockout.locks()

    def get_needs_vouching(self, user: User) -> bool:
        return bool(user.sponsor_ids)

    def get_locked_until(self, user: User) -> datetime | None:
        until = self.locks.get(user.pk)
        return until.astimezone(BEIJING) if until else None


class Users(Resource):
    serializer_class = UserSerializer
    permission = Permission.MANAGE_USERS
    filterset_fields = ["username", "role"]
    create = post(user_forms.Invite, UserSerializer)
    change = post(user_forms.Change, UserSerializer, "change")
    deactivate = post(user_forms.Deactivate, UserSerializer, "deactivate")
    reactivate = post(user_forms.Reactivate, UserSerializer, "reactivate")
    send_link = post(user_forms.SendLink, UserSerializer, "send_link")
    reset_two_factor = post(user_forms.ResetSecondFactor, UserSerializer, "reset_two_factor")
    unlock = post(user_forms.Unlock, UserSerializer, "unlock")
    vouch = post(user_forms.Vouch, UserSerializer, "vouch")


urlpatterns = routes({"users": Users})
