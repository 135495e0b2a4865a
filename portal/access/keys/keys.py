"""Making, checking and revoking API keys."""

import secrets
from collections.abc import Collection, Iterable
from datetime import date, timedelta
from hashlib import sha256
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Q, QuerySet
from django.db.models.signals import post_save
from django.dispatch import receiver
from django.urls import reverse

from portal.core import audit, cases, clock, market, todos
from portal.core.permissions import Forbidden, Permission, require, scopes_of
from portal.models import ApiKey, Role, User
from rulebook.errors import Refusal
from rulebook.text import Text

PREFIX = "jgk_"
MAX_KEYS_OF_A_USER = 20
_USE_NOTED_EVERY = timedelta(minutes=1)


class NewKey(NamedTuple):
    key: ApiKey
    secret: str


def _digest(secret: str) -> str:
    """Hash a secret. It has 256 random bits, so a slow hash would add nothing."""
    return sha256(secret.encode(errors="replace")).hexdigest()


def holders(by: User) -> QuerySet[User]:
    """Give the users whom `by` may make keys for: anyone at a member for its administrator, or else oneself.

    Otherwise one of the exchange's staff could both enter a deposit and approve it as a colleague.
    """
    colleagues = User.objects.filter(party=by.party_id, is_active=True).order_by("username")
    return colleagues if by.role == Role.MEMBER_ADMIN else colleagues.filter(pk=by.pk)


def _unrevoked(user: User) -> QuerySet[ApiKey]:
    keys = ApiKey.objects.filter(Q(user=user) | Q(created_by=user), revoked_at=None)
    return keys.select_related("user").order_by("pk")


def known_to(user: User) -> QuerySet[ApiKey]:
    """The working keys that act as this user, and those whose secret the user saw in making them."""
    return _unrevoked(user).exclude(valid_until__lt=clock.today())


@transaction.atomic
def create(
    *,
    by: User,
    user: User,
    name: str,
    scopes: Collection[str],
    read_only: bool = False,
    valid_until: date | None = None,
) -> NewKey:
    require(by, Permission.MANAGE_KEYS, user.party_id)
    # Both are locked, so that a deactivation of either cannot pass this key by.
    both = holders(by).select_for_update(no_key=True).filter(pk__in=[user.pk, by.pk])
    if set(both) != {user, by}:
        raise Forbidden(Text("You may not make a key for {user}.", user=user.username), field="user")
    if beyond := sorted(set(scopes) - set(scopes_of(user.role))):
        text = Text("A key of {user} cannot have: {scopes}.", user=user.username, scopes=", ".join(beyond))
        raise Refusal(text, field="scopes")
    now = clock.now()
    if valid_until and valid_until < now.date():
        raise Refusal(Text("Choose today or a later day."), field="valid_until")
    if known_to(user).filter(user=user).count() >= MAX_KEYS_OF_A_USER:
        raise Refusal(Text("A user has at most {limit} keys. Revoke one first.", limit=MAX_KEYS_OF_A_USER))
    secret = PREFIX + secrets.token_hex(32)
    key = ApiKey.objects.create(
        party_id=user.party_id,
        user=user,
        name=name,
        scopes=sorted(set(scopes)),
        read_only=read_only,
        sha256=_digest(secret),
        ending=secret[-4:],
        created_by=by,
        created_at=now,
        valid_until=valid_until,
    )
    text = Text(
        "Created the API key “{name}” for {user}, with the scopes {scopes}.",
        name=name,
        user=user.username,
        scopes=", ".join(key.scopes),
    )
    audit.record(by, "key_created", key.number, text)
    return NewKey(key, secret)


def _end(by: User | None, key: ApiKey) -> bool:
    if not ApiKey.objects.filter(pk=key.pk, revoked_at=None).update(revoked_at=clock.now()):
        return False
    text = Text("Revoked the API key “{name}” of {user}.", name=key.name, user=key.user.username)
    audit.record(by, "key_revoked", key.number, text)
    return True


def why_not_revoke(key: ApiKey) -> Text | None:
    return Text("This key has already been revoked.") if key.revoked_at else None


@transaction.atomic
def revoke(*, by: User, key: ApiKey) -> ApiKey:
    """Revoke a key. Whoever manages keys may revoke any of the firm's, so a leak need not wait for its owner."""
    require(by, Permission.MANAGE_KEYS, key.party_id)
    cases.lock(key)
    if why := why_not_revoke(key):
        raise Refusal(why)
    _end(by, key)
    key.refresh_from_db()
    return key


def end_all(by: User | None, leaving: User, keys: Iterable[ApiKey]) -> None:
    """End these keys, and tell the firm of each that a colleague of `leaving` held: a system may run on it."""
    for key in keys:
        if _end(by, key) and key.user_id != leaving.pk:
            text = Text(
                "The API key “{name}” of {user} no longer works, because {maker} made it. "
                "Make a new one if a system still needs it.",
                name=key.name,
                user=key.user,
                maker=leaving,
            )
            # A to-do belongs to an exchange. This one holds at all of them, and is given once.
            exchange = market.exchanges().earliest("pk").pk
            todos.open_all(
                [todos.notice(exchange, key.party_id, "key_ended", key.number, text, reverse("api-keys"))]
            )


@receiver(post_save, sender=User)
def end_with_their_user(instance: User, created: bool, update_fields: Any, **_: Any) -> None:
    """End a key for good when its user or its maker is deactivated or leaves the firm."""
    if created or (update_fields and not {"is_active", "party", "party_id"} & update_fields):
        return
    keys = _unrevoked(instance)
    end_all(None, instance, keys.exclude(party=instance.party_id) if instance.is_active else keys)


def user_of(secret: str) -> User | None:
    """The user that a secret acts as, narrowed to its key's scopes."""
    key = ApiKey.objects.select_related("user__party", "created_by").filter(sha256=_digest(secret)).first()
    now = clock.now()
    if not key or key.state_on(now.date()) != ApiKey.State.VALID:
        return None
    if not all(one.is_active and one.party_id == key.party_id for one in (key.user, key.created_by)):
        return None
    if not key.last_used_at or now - key.last_used_at >= _USE_NOTED_EVERY:
        with transaction.atomic():
            # A simultaneous request that has the row is noting the same thing.
            free = ApiKey.objects.filter(pk=key.pk).select_for_update(skip_locked=True)
            ApiKey.objects.filter(pk__in=free.values("pk")).update(last_used_at=now)
    key.user.api_key = key
    return key.user
