"""The link that sets a password. It is signed, and ends when the password or the email address changes."""

from datetime import datetime
from urllib.parse import urlencode

from django.conf import settings
from django.core import signing
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from portal.core import clock
from portal.models import User

_SALT = "portal.access.links"


def _stamp(user: User) -> str:
    return salted_hmac(_SALT, user.get_session_auth_hash() + user.email, algorithm="sha256").hexdigest()[:32]


def address_for(user: User, until: datetime) -> str:
    """Build the link from SITE_URL, and never from a request's Host header."""
    token = signing.Signer(salt=_SALT, sep=".").sign(f"{user.pk}-{int(until.timestamp())}-{_stamp(user)}")
    return f"{settings.SITE_URL}{reverse('password-new')}?{urlencode({'token': token})}"


def user_of(token: str) -> User | None:
    try:
        pk, until, stamp = signing.Signer(salt=_SALT, sep=".").unsign(token).split("-")
    except signing.BadSignature:
        return None
    user = User.objects.filter(pk=pk, is_active=True).first()
    if user and clock.real_now().timestamp() < int(until) and constant_time_compare(stamp, _stamp(user)):
        return user
    return None
