"""Whoever made an account, or reset it, could be the person behind it.

The two count as one user for a second approval, until someone else has vouched for the account.
"""

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from portal import db
from portal.access import letters
from portal.core import market, todos
from portal.core.permissions import Permission, require
from portal.models import ApiKey, ApprovalPolicy, Todo, User
from rulebook.errors import Refusal
from rulebook.text import Text


def _behind(user: User, key: ApiKey | None = None) -> set[int]:
    return {pk for one in (user, *([key.created_by] if key else ())) for pk in (one.pk, *one.sponsor_ids)}


def sponsors_of(user: User) -> str:
    names = User.objects.filter(pk__in=user.sponsor_ids).order_by("username")
    return ", ".join(names.values_list("username", flat=True)) or "—"


def why_not_second(by: User, asker: User, key: ApiKey | None = None) -> Text | None:
    """Why `by` cannot approve what another account asked for, perhaps through a key."""
    shared = _behind(by, by.api_key) & _behind(asker, key)
    accounts = (by, asker, *(one.created_by for one in (by.api_key, key) if one))
    if not (tied := next((one for one in accounts if shared & set(one.sponsor_ids)), None)):
        return None
    return Text(
        "{by} cannot approve the work of {asker} yet, because the account {user} was made or reset by {sponsors}. "
        "A third colleague, or exchange staff, must first vouch for it.",
        by=by,
        asker=asker,
        user=tied,
        sponsors=sponsors_of(tied),
    )


def note_sponsor(by: User, user: User) -> None:
    """Note that `by`, and whoever is behind `by`, made or reset the account. The caller has locked the users.

    Exchange staff are trusted with other firms' accounts. An exchange's first two staff have no third to turn to.
    """
    if by == user or by.party_id != user.party_id:
        return
    if user.is_exchange and User.objects.filter(party=user.party_id).count() <= 2:
        return
    user.refresh_from_db(fields=["sponsor_ids"])
    user.sponsor_ids = sorted({*user.sponsor_ids, *_behind(by)} - {user.pk})
    user.save(update_fields=["sponsor_ids"])
    ask(user)


def waiting_at(party: str) -> QuerySet[User]:
    return User.objects.filter(party=party, is_active=True, sponsor_ids__len__gt=0).order_by("pk")


def ask(user: User) -> None:
    """Ask the firm to vouch, and exchange staff too where no colleague can. With no second approvals it can wait."""
    todos.close("vouch", [user.number], Todo.State.LAPSED)
    careful = ApprovalPolicy.objects.filter(party=user.party_id).exclude(declarations=False, transfers=False)
    if not (user.is_active and user.sponsor_ids and (user.is_exchange or careful.exists())):
        return
    exchanges = list(market.exchanges().order_by("pk").values_list("pk", flat=True))
    # A to-do belongs to an exchange. A member's holds at all of them, and is given once.
    asked = {user.party_id: user.party_id if user.is_exchange else exchanges[0]}
    thirds = User.objects.filter(party=user.party_id, is_active=True, sponsor_ids=[])
    if not user.is_exchange and not thirds.exclude(pk__in=user.sponsor_ids).exists():
        asked |= {one: one for one in exchanges}
    title = Text(
        "Vouch for {user} of {firm}. Until someone does, {user} and {sponsors} cannot approve each other's work.",
        user=user,
        firm=user.party_id,
        sponsors=sponsors_of(user),
    )
    url = reverse("user-vouch", args=[user.number])
    todos.open_all(
        todos.notice(exchange, party, "vouch", user.number, title, url) for party, exchange in asked.items()
    )


def why_inactive(user: User) -> Text | None:
    return None if user.is_active else Text("{user} is inactive.", user=user)


def why_not_vouch(by: User, user: User) -> Text | None:
    if why := why_inactive(user):
        return why
    if not user.sponsor_ids:
        return Text("{user} needs nobody to vouch for the account.", user=user)
    if by.pk in _behind(user):
        return Text(
            "You cannot vouch for your own account, or for one that you made or reset. "
            "Ask a third colleague, or exchange staff."
        )
    if by.sponsor_ids:
        return Text("Someone must vouch for your own account before you can vouch for another.")
    return None


@transaction.atomic
def vouch(*, by: User, user: User) -> User:
    db.lock("users")
    by.refresh_from_db(fields=["role", "party", "is_active", "sponsor_ids"])
    user.refresh_from_db()
    require(
        by, Permission.MANAGE_VOUCHING, *([] if by.is_exchange and not user.is_exchange else [user.party_id])
    )
    if why := why_not_vouch(by, user):
        raise Refusal(why)
    text = Text(
        "{by} vouched that the account {user} is not in the hands of {sponsors}.",
        by=by,
        user=user,
        sponsors=sponsors_of(user),
    )
    _clear(by, user, text)
    return user


@transaction.atomic
def vouch_on_server(user: User) -> None:
    """Vouch for an account from the command line, where an exchange has no staff left who could."""
    db.lock("users")
    _clear(None, user, Text("The account {user} was vouched for on the server.", user=user))


def _clear(by: User | None, user: User, text: Text) -> None:
    user.sponsor_ids = []
    user.save(update_fields=["sponsor_ids"])
    todos.close("vouch", [user.number])
    letters.record_and_tell(by, user, "user_vouched", text)
