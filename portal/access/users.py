"""A member's administrator manages the firm's users. Exchange staff manage those of every firm they see."""

from collections.abc import Callable
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db import transaction

from portal import db
from portal.access import letters, lockout, second_factor, vouching
from portal.core import audit, cases
from portal.core.permissions import Forbidden, Permission, require
from portal.models import Attempt, Party, Role, User
from portal.models.base import phrase
from rulebook.errors import Refusal
from rulebook.text import Text

LINK_LASTS = timedelta(days=3)
_MANAGERS = (Role.MEMBER_ADMIN, Role.EXCHANGE)
# Takes the manager and the user, and gives why an action on that user cannot succeed.
_WhyNot = Callable[[User, User], Text | None]


def roles_at(party: Party) -> list[Role]:
    return [role for role in Role if role.removesuffix("_admin") == party.kind]


def _lock_as_manager(by: User, party: Party) -> None:
    """Take the lock on users and check the manager afresh, so that two administrators cannot remove each other."""
    db.lock("users")
    by.refresh_from_db(fields=["role", "party", "is_active", "sponsor_ids"])
    require(by, Permission.MANAGE_USERS)
    if party.pk != by.party_id and (not by.is_exchange or party.kind == Party.Kind.EXCHANGE):
        raise Forbidden(Text("You may not manage the users of {firm}.", firm=party.pk))


def _lock_and_check(by: User, user: User, why_not: _WhyNot | None = None) -> None:
    _lock_as_manager(by, user.party)
    cases.lock(user)
    if why_not and (why := why_not(by, user)):
        raise Refusal(why)


def _require_role_of(party: Party, role: str) -> None:
    if role not in roles_at(party):
        raise Refusal(Text("This role does not belong to that kind of firm."), field="role")


def _require_valid(name: str, value: str) -> None:
    try:
        User._meta.get_field(name).clean(value, None)  # type: ignore[union-attr]
    except ValidationError as error:
        raise Refusal(Text("{problem}", problem=" ".join(error.messages)), field=name) from None


def why_needed(user: User) -> Text | None:
    """Say why the firm's last administrator cannot go. One who has yet to choose a password is no successor."""
    if not user.is_active or user.role not in _MANAGERS:
        return None
    others = User.objects.filter(party=user.party_id, role=user.role, is_active=True).exclude(pk=user.pk)
    if any(one.has_usable_password() or not user.has_usable_password() for one in others):
        return None
    return Text("{user} is the firm's last administrator. Appoint another first.", user=user)


def why_not_oneself(by: User, user: User) -> Text | None:
    text = Text("You cannot do this for yourself. Ask another administrator, or the exchange.")
    return text if user == by else None


def why_not_deactivate(by: User, user: User) -> Text | None:
    return vouching.why_inactive(user) or why_needed(user) or why_not_oneself(by, user)


def why_not_reactivate(by: User, user: User) -> Text | None:
    return Text("{user} is already active.", user=user) if user.is_active else None


def why_not_send_link(by: User, user: User) -> Text | None:
    return vouching.why_inactive(user) if user.email else Text("{user} has no email address.", user=user)


def why_not_reset_second_factor(by: User, user: User) -> Text | None:
    return second_factor.why_not_remove(user) or why_not_oneself(by, user)


def _queue_link(by: User, user: User) -> None:
    vouching.note_sponsor(by, user)
    lockout.spend(Attempt.Kind.LINK, by.number, lockout.LINKS_FROM_MANAGER)
    text = Text(
        "{manager} invites you to choose a password. Your username is {user}, at {firm}.",
        manager=by,
        user=user,
        firm=user.party.label,
    )
    letters.queue(user, Text("Choose your Jiaoge password"), text, LINK_LASTS)


@transaction.atomic
def invite(*, by: User, party: Party, username: str, email: str, role: str) -> User:
    """Add a user, who chooses a password by an emailed link, so that nobody else ever knows it."""
    _lock_as_manager(by, party)
    _require_role_of(party, role)
    username = User.normalize_username(username)
    _require_valid("username", username)
    _require_valid("email", email)
    if not all(one.isalnum() or one in "._@-" for one in username):
        raise Refusal(Text("Use letters, digits and . _ @ - only."), field="username")
    if User.objects.filter(username__iexact=username).exists():
        raise Refusal(Text("This username is taken. Choose another."), field="username")
    if not email:
        raise Refusal(Text("{user} has no email address.", user=username), field="email")
    user = User.objects.create_user(username, party=party, email=email, role=role)
    text = Text(
        "Added {user} ({email}) to {firm} as {role}.",
        user=user,
        email=user.email,
        firm=party.pk,
        role=phrase(Role(role).label),
    )
    audit.record(by, "user_added", user.number, text)
    _queue_link(by, user)
    return user


@transaction.atomic
def change(*, by: User, user: User, role: str = "", email: str = "") -> User:
    """Change a user's role or email address. What is left empty stays as it is."""
    _lock_and_check(by, user)
    if role and role != user.role:
        _require_role_of(user.party, role)
        if why := why_needed(user) or why_not_oneself(by, user):
            raise Refusal(why)
        user.role = role
        text = Text("Changed the role of {user} to {role}.", user=user, role=phrase(Role(role).label))
        audit.record(by, "user_role_changed", user.number, text)
    if email and email != user.email:
        _require_valid("email", email)
        text = Text("Changed the email address of {user} to {email}.", user=user, email=email)
        # To the old address, whose owner may not have asked for this.
        letters.record_and_tell(by, user, "user_email_changed", text)
        user.email = email
        vouching.note_sponsor(by, user)
    user.save(update_fields=["role", "email"])
    return user


@transaction.atomic
def deactivate(*, by: User, user: User) -> User:
    """Deactivate a user, whose sessions, links and API keys end for good."""
    _lock_and_check(by, user, why_not_deactivate)
    user.is_active = False
    user.session_epoch += 1
    user.save(update_fields=["is_active", "session_epoch"])
    vouching.ask(user)
    audit.record(by, "user_deactivated", user.number, Text("Deactivated {user}.", user=user))
    return user


@transaction.atomic
def reactivate(*, by: User, user: User) -> User:
    _lock_and_check(by, user, why_not_reactivate)
    user.is_active = True
    user.save(update_fields=["is_active"])
    vouching.ask(user)
    audit.record(by, "user_reactivated", user.number, Text("Made {user} active again.", user=user))
    return user


@transaction.atomic
def send_link(*, by: User, user: User) -> User:
    _lock_and_check(by, user, why_not_send_link)
    _queue_link(by, user)
    text = Text("Sent {user} a link to choose a password, at {email}.", user=user, email=user.email)
    audit.record(by, "user_link_sent", user.number, text)
    return user


@transaction.atomic
def reset_second_factor(*, by: User, user: User) -> User:
    _lock_and_check(by, user, why_not_reset_second_factor)
    text = Text("{manager} reset the two-factor sign-in of {user}.", manager=by, user=user)
    second_factor.remove(by, user, "two_factor_reset", text)
    lockout.lift(user, Attempt.Kind.CODE)
    vouching.note_sponsor(by, user)
    return user


@transaction.atomic
def unlock(*, by: User, user: User) -> User:
    """Lift another user's lockout. With one's own, a stolen session could guess its password without end."""
    _lock_and_check(by, user, why_not_oneself)
    _unlock(by, user)
    return user


def _unlock(by: User | None, user: User) -> None:
    lockout.lift(user, Attempt.Kind.PASSWORD, Attempt.Kind.CODE)
    audit.record(by, "user_unlocked", user.number, Text("Unlocked {user}.", user=user))


@transaction.atomic
def rescue(user: User, *, second_factor_too: bool) -> None:
    """Unlock a user from the server's command line, where no colleague is left to ask."""
    if second_factor_too:
        text = Text("The two-factor sign-in of {user} was reset on the server.", user=user)
        second_factor.remove(None, user, "two_factor_reset", text)
    _unlock(None, user)
