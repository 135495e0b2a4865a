"""The one place that reads the time."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from portal.models import AuditEvent, Rehearsal, Step
from rulebook.calendar import BEIJING
from rulebook.errors import Refusal
from rulebook.text import Text

_held: ContextVar[datetime | None] = ContextVar("held", default=None)
_as_of: ContextVar[datetime | None] = ContextVar("as_of", default=None)
_read: ContextVar[list[Rehearsal | None] | None] = ContextVar("read", default=None)


def rehearsal() -> Rehearsal | None:
    if (read := _read.get()) is None:
        read = []
    if not read:
        read.append(Rehearsal.objects.first())
    return read[0]


@contextmanager
def _setting(variable: ContextVar[Any], value: object) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def read_once() -> AbstractContextManager[None]:
    """Ask the database about a rehearsal at most once, within work that does not move its clock."""
    return _setting(_read, [])


def time_in(mode: Rehearsal | None) -> datetime:
    return (mode.now if mode else timezone.now()).astimezone(BEIJING)


def now() -> datetime:
    """Give the time in Beijing. In a rehearsal it stands still until exchange staff move it."""
    return _as_of.get() or actual()


def actual() -> datetime:
    """Give the time as `now` does, but never set back by `as_of`, to record when a thing was really done."""
    return _held.get() or time_in(rehearsal())


def as_of(moment: datetime) -> AbstractContextManager[None]:
    """Set `now` to the time at which a step takes effect, however long after that it is run."""
    return _setting(_as_of, moment.astimezone(BEIJING))


def held() -> AbstractContextManager[None]:
    """Stop the clock for a piece of business with many parts, so that no deadline falls in the middle of it."""
    return _setting(_held, now())


def today() -> date:
    return now().date()


def real_now() -> datetime:
    """Give the real time, for what a rehearsal must not stop or hurry: codes, locks, links and sessions."""
    return time_in(None)


@transaction.atomic
def start_rehearsal(at: datetime, *, carry_positions: bool = True, shared_password: str = "") -> None:
    if settings.PRODUCTION:
        raise Refusal(
            Text("Production has no rehearsal clock. Use another database, with JIAOGE_PRODUCTION=0.")
        )
    # Signing in to look at an empty portal is no use of it.
    business = AuditEvent.objects.exclude(action__in=("signed_in", "locked_out"))
    if Step.objects.exists() or business.exists() or Rehearsal.objects.exists():
        raise Refusal(Text("This database is already in use. A rehearsal needs an empty one."))
    Rehearsal.objects.create(now=at, carry_positions=carry_positions, shared_password=shared_password)


def move_to(moment: datetime) -> None:
    """Move a rehearsal's time forward without running anything; beat then finds what fell due."""
    Rehearsal.objects.filter(now__lt=moment).update(now=moment)
