"""Limits on guessing, counted in PostgreSQL on real time.

A lock on the whole user would let anyone who knows a username make a desk miss its deadline. So wrong
passwords from strangers lock out only strangers, and a browser or an address from which the user has signed
in keeps a count of its own. A name that is nobody's is counted like any other.
"""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from math import ceil
from typing import NamedTuple

from django.db import transaction
from django.db.models import Max, Q
from django.utils.crypto import salted_hmac

from portal import db
from portal.access import letters
from portal.access.visitors import KNOWN_FOR, Visitor
from portal.core import audit, clock
from portal.models import Attempt, KnownSource, User
from rulebook.errors import Refusal
from rulebook.text import Text


class Limit(NamedTuple):
    """After `most` attempts within `period`, there is a lock for `period`."""

    most: int
    period: timedelta


_QUARTER = timedelta(minutes=15)
_HOUR = timedelta(hours=1)
_DAY = timedelta(days=1)
NAME_AT_SOURCE = Limit(5, _QUARTER)
NAME_AMONG_STRANGERS = Limit(20, _QUARTER)
ADDRESS_AT_ALL_NAMES = Limit(50, _QUARTER)
# Only someone who has the password gets this far, so these hold wherever the codes come from.
CODES = (Limit(5, _QUARTER), Limit(20, _DAY))
RESETS_FROM_ADDRESS = Limit(10, _HOUR)
RESETS_FOR_USER = Limit(3, _HOUR)
LINKS_FROM_MANAGER = Limit(50, _HOUR)
MOST_KNOWN_SOURCES = 20

Counts = Iterable[tuple[Limit, Q]]


class Locked(Refusal):
    def __init__(self, until: datetime) -> None:
        self.seconds = max(1, ceil((until - clock.real_now()).total_seconds()))
        text = Text(
            "Too many tries. Wait {minutes} min, or ask your firm's administrator or the exchange for help.",
            minutes=ceil(self.seconds / 60),
        )
        super().__init__(text)


def _hashed(name: str) -> str:
    return salted_hmac("attempt", name.encode(errors="replace"), algorithm="sha256").hexdigest()


def _locked_until(kind: str, counts: Counts) -> datetime | None:
    """Give the end of any running lock. It runs from the last attempt, since none is counted during a lock."""
    now = clock.real_now()
    ends = []
    for limit, which in counts:
        recent = Attempt.objects.filter(which, kind=kind, at__gt=now - 2 * limit.period).order_by("-at")
        times = list(recent.values_list("at", flat=True)[: limit.most])
        if len(times) == limit.most and times[0] - times[-1] < limit.period:
            ends.append(times[0] + limit.period)
    return max((end for end in ends if end > now), default=None)


def _require_open(kind: str, counts: Counts) -> None:
    if until := _locked_until(kind, counts):
        raise Locked(until)


def _judge(attempt: Attempt, counts: Counts, visitor: Visitor, is_right: Callable[[], bool]) -> bool:
    """Judge and count one guess at a time for each name, so that simultaneous guesses cannot pass the limit."""
    with transaction.atomic():
        db.lock(f"attempt {attempt.name}")
        _require_open(attempt.kind, counts)
        if is_right():
            return True
        attempt.at = clock.real_now()
        attempt.save()
        if until := _locked_until(attempt.kind, counts):
            attempt.locked_until = until
            attempt.save(update_fields=["locked_until"])
            if attempt.user:
                _report(attempt.user, attempt.kind, visitor.address)
    if until:
        raise Locked(until)
    return False


def _report(user: User, kind: str, address: str) -> None:
    if kind == Attempt.Kind.PASSWORD:
        text = Text("Locked after wrong passwords for {user} from {address}.", user=user, address=address)
    else:
        text = Text(
            "Locked after the right password and wrong codes for {user} from {address}.",
            user=user,
            address=address,
        )
        letters.notify(user, text)
    audit.record(user, "locked_out", user.number, text)


def try_password(username: str, user: User | None, visitor: Visitor, is_right: Callable[[], bool]) -> bool:
    """Judge a password. Call it outside any transaction that a refusal undoes, or the failure is forgotten."""
    recent = KnownSource.objects.filter(user=user.pk if user else 0, seen_at__gt=clock.real_now() - KNOWN_FOR)
    known = set(recent.filter(source__in=visitor.sources).values_list("source", flat=True))
    source = next((one for one in visitor.sources if one in known), visitor.address)
    name = _hashed(username)
    counts = [(NAME_AT_SOURCE, Q(name=name, source=source))]
    if not known:
        counts.append((NAME_AMONG_STRANGERS, Q(name=name, from_stranger=True)))
        counts.append((ADDRESS_AT_ALL_NAMES, Q(source=source, from_stranger=True)))
    _require_open(Attempt.Kind.PASSWORD, counts)
    # The hash is slow, so it is worked out before the lock is taken.
    right = is_right()
    attempt = Attempt(
        kind=Attempt.Kind.PASSWORD, name=name, user=user, source=source, from_stranger=not known
    )
    return _judge(attempt, counts, visitor, lambda: right)


def try_code(user: User, visitor: Visitor, is_right: Callable[[], bool]) -> bool:
    attempt = Attempt(kind=Attempt.Kind.CODE, name=_hashed(user.username), user=user, source=visitor.address)
    return _judge(attempt, [(limit, Q(user=user)) for limit in CODES], visitor, is_right)


@transaction.atomic
def spend(kind: Attempt.Kind, source: str, limit: Limit) -> None:
    """Count a request that is limited whether or not it succeeds."""
    db.lock(f"attempt {kind} {source}")
    _require_open(kind, [(limit, Q(source=source))])
    Attempt.objects.create(kind=kind, source=source, at=clock.real_now())


def remember(user: User, visitor: Visitor) -> None:
    """Note where the user signed in from. It writes once a day, since HTTP Basic calls it for each request."""
    now = clock.real_now()
    known = user.known_sources
    if known.filter(source__in=visitor.sources, seen_at__gt=now - _DAY).count() == len(visitor.sources):
        return
    KnownSource.objects.bulk_create(
        [KnownSource(user=user, source=source, seen_at=now) for source in visitor.sources],
        update_conflicts=True,
        unique_fields=["user", "source"],
        update_fields=["seen_at"],
    )
    known.filter(pk__in=known.order_by("-seen_at").values("pk")[MOST_KNOWN_SOURCES:]).delete()


def forgive(user: User, visitor: Visitor) -> None:
    """Forget this visitor's failures after a whole sign-in. What was guessed from elsewhere still counts."""
    user.attempts.filter(Q(kind=Attempt.Kind.CODE) | Q(source__in=visitor.sources)).delete()


def lift(user: User, *kinds: Attempt.Kind) -> None:
    Attempt.objects.filter(Q(user=user) | Q(name=_hashed(user.username)), kind__in=kinds).delete()


def locks() -> dict[int, datetime]:
    """For each user who is locked out from anywhere, the end of the longest lock."""
    running = Attempt.objects.filter(user__isnull=False, locked_until__gt=clock.real_now())
    return dict(running.values_list("user").annotate(until=Max("locked_until")))


def forget_old() -> None:
    now = clock.real_now()
    Attempt.objects.filter(at__lt=now - 2 * _DAY).delete()
    KnownSource.objects.filter(seen_at__lt=now - KNOWN_FOR).delete()
