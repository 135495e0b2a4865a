"""Django's authentication backend, with the portal's lockout."""

from typing import Any

from django.contrib.auth.backends import ModelBackend

from portal.access import lockout, passwords
from portal.access.visitors import Visitor
from portal.api.limits import address_of
from portal.models import User


class PasswordBackend(ModelBackend):
    def authenticate(self, request: Any, username: Any = None, password: Any = None, **_: Any) -> User | None:
        """Check a password, with the lockout, for any door but the portal's own. A user with a code is refused."""
        if username is None or password is None:
            return None
        try:
            user = passwords.check(username, password, Visitor(address_of(request) if request else "unknown"))
        except lockout.Locked:
            return None
        return user if user and not user.has_second_factor else None

    def get_user(self, user_id: Any) -> User | None:
        return User.objects.select_related("party").filter(pk=user_id, is_active=True).first()
