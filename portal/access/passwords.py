"""Checking, changing and resetting a password."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.db.models import Q

from portal.access import letters, links, lockout
from portal.access.keys import keys
from portal.access.visitors import Visitor
from portal.models import ApiKey, Attempt, User
from rulebook.errors import Refusal
from rulebook.fields import is_storable
from rulebook.text import Text

RESET_LASTS = timedelta(hours=1)
WRONG = Text("The username or the password is wrong. Capital letters matter in both.")
DEAD_LINK = Text("This link has been used or has expired. Ask for a new one.")


def check(username: str, password: str, visitor: Visitor) -> User | None:
    """The active user whose password this is. It is not yet a sign-in: there may be a second factor."""
    username = User.normalize_username(username)
    active = User.objects.select_related("party").filter(is_active=True)
    user = active.filter(username=username).first() if is_storable(username) else None

    def is_right() -> bool:
        if user:
            return user.check_password(password)
        # So that a name which is nobody's takes as long.
        make_password(password)
        return False

    return user if lockout.try_password(username, user, visitor, is_right) else None


def confirm(user: User, password: str, visitor: Visitor, field: str = "password") -> None:
    """Check the password of a user who is signed in, since someone else may have found the desk empty."""
    if not lockout.try_password(user.username, user, visitor, lambda: user.check_password(password)):
        raise Refusal(Text("That is not your password."), field=field)


def _store(user: User, password: str, visitor: Visitor, action: str, text: Text) -> None:
    """Save a new password. Whoever knew the old one loses their sessions, and their browser is forgotten."""
    user.set_password(password)
    user.save(update_fields=["password"])
    user.known_sources.all().delete()
    lockout.remember(user, visitor)
    lockout.lift(user, Attempt.Kind.PASSWORD)
    letters.record_and_tell(user, user, action, text)


def change(*, by: User, old: str, new: str, visitor: Visitor, ending: Iterable[ApiKey] = ()) -> None:
    confirm(by, old, visitor, "old_password")
    with transaction.atomic():
        _store(by, new, visitor, "password_changed", Text("Changed the password of {user}.", user=by))
        keys.end_all(by, by, ending)


@transaction.atomic
def ask_for_reset(*, name: str, visitor: Visitor) -> None:
    """Email a link to each user with this name or address. The caller never learns whether there is one."""
    lockout.spend(Attempt.Kind.RESET, visitor.address, lockout.RESETS_FROM_ADDRESS)
    named = User.objects.filter(Q(username=User.normalize_username(name)) | Q(email__iexact=name))
    for user in named.filter(is_active=True).exclude(email="").order_by("pk"):
        with suppress(lockout.Locked):
            lockout.spend(Attempt.Kind.RESET, user.number, lockout.RESETS_FOR_USER)
            text = Text(
                "Someone asked to reset the password of {user}. If it was not you, ignore this.", user=user
            )
            letters.queue(user, Text("Reset your Jiaoge password"), text, RESET_LASTS)


@transaction.atomic
def set_by_link(*, token: str, password: str, visitor: Visitor, ending: Iterable[ApiKey] = ()) -> None:
    """Set a password by an emailed link. It signs nobody in, and leaves the second factor as it is."""
    if user := links.user_of(token):
        User.objects.select_for_update(no_key=True).get(pk=user.pk)
    # Read again under the lock, so that two uses at once cannot both succeed.
    if not (user := links.user_of(token)):
        raise Refusal(DEAD_LINK)
    text = Text("Set the password of {user} by an emailed link.", user=user)
    _store(user, password, visitor, "password_set", text)
    keys.end_all(user, user, ending)
