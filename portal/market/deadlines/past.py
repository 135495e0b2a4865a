"""What has gone by, and so can no longer be changed."""

from datetime import date

from django.db.models import Q

from portal.core import clock
from portal.core.rules import Rulebook
from portal.core.steps import KINDS
from portal.models import Book, CalendarDay, Step
from rulebook.calendar import Calendar, DayKind
from rulebook.errors import Refusal
from rulebook.text import Text


def has_closed(day: date, steps: Q | None = None) -> bool:
    """Whether the close of that day, or any step of a later one, has run."""
    at_the_close = [kind.name for kind in KINDS.values() if kind.time == "market_close"]
    done = Step.objects.filter(steps or Q(), state=Step.State.DONE)
    return done.filter(Q(day__gt=day) | Q(day=day, kind__in=at_the_close)).exists()


def require_changeable(day: date, kind: str | None) -> None:
    """Refuse to make a day one of that kind, or with None an ordinary one, if business has counted on it as it was.

    A day that an outage missed can still be closed, and so can any day before the first positions are loaded.
    """
    days = {one: DayKind(old) for one, old in CalendarDay.objects.filter(day=day).values_list("day", "kind")}
    old = Calendar(days)
    new = Calendar({day: DayKind(kind)} if kind else {})
    opens = new.is_trading_day(day) and not old.is_trading_day(day)
    if (old.is_working_day(day), old.is_trading_day(day)) == (
        new.is_working_day(day),
        new.is_trading_day(day),
    ):
        return
    today = clock.today()
    missed = Step.objects.filter(day__lte=day).exists()
    gone = has_closed(day) or (day < today and not missed) or (opens and day <= today)
    if gone and Book.objects.exists():
        raise Refusal(
            Text("{day} has gone by, and deadlines have been counted by it, so it cannot change.", day=day),
            field="day",
        )


def require_ahead(exchange: str, day: date, field: str) -> None:
    """Refuse a day of a timetable whose close has passed."""
    now = clock.now()
    if day < Rulebook(now.date()).business_day(exchange, now):
        text = Text("The close of {day} has gone by. No date can be moved from it or to it.", day=day)
        raise Refusal(text, field=field)


def require_hours_ahead(exchange: str, since: date) -> None:
    if Step.objects.filter(exchange=exchange, day__gte=since).exists():
        raise Refusal(
            Text("The hours of a day that has begun cannot change. Set new hours from tomorrow on."),
            field="since",
        )
