"""Carrying out a change of the calendar, the hours or a contract's dates, and telling the parties."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, time
from string import digits

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from portal import db
from portal.core import audit, clock, todos
from portal.core.rules import Rulebook
from portal.market.deadlines.shift import TRADING, Move, Shift
from portal.models import Approval, Contract, Party, Todo
from rulebook.calendar import BEIJING, at
from rulebook.text import Text

Follower = Callable[[Shift], None]
# Each app's own: the first move its stored dates, and the second write afresh the to-dos that it can derive.
MOVE_ROWS: list[Follower] = []
RENEW_TODOS: list[Follower] = []
# How to-dos that no stored date gives are counted, if not in trading days: by subject's prefix (or none) and kind.
COUNTED_IN: dict[tuple[str, str], str] = {}
_NAMED_IN_A_NOTICE = 3


def lock_exchanges() -> None:
    """Keep out every step and request, so that none is halfway through a deadline that moves."""
    db.lock_all(Party.objects.filter(kind=Party.Kind.EXCHANGE).values_list("pk", flat=True))


@contextmanager
def following(cause: Text, since: date) -> Iterator[list[Move]]:
    """Move the deadlines after a change that is saved within this, tell the parties, and list what moved."""
    with transaction.atomic():
        lock_exchanges()
        shift = Shift(min(since, clock.today()))
        due = dict(_open_todos(shift).values_list("pk", "due_at"))
        yield shift.moves
        _keep_noticed_days_open(shift)
        for follower in MOVE_ROWS:
            follower(shift)
        waiting = Approval.objects.filter(state=Approval.State.WAITING)
        shift.follow(waiting, "due_at", None, shift.set_by_name)
        _move_todos(shift)
        for follower in RENEW_TODOS:
            follower(shift)
        shift.moves += [
            Move(one.exchange_id, _head(one), _unnumbered_title(one), old, new, frozenset([one.party_id]))
            for one in _open_todos(shift).filter(pk__in=due).order_by("pk")
            if one.due_at and (was := due[one.pk]) and one.due_at != was
            for old, new in [(was.astimezone(BEIJING), one.due_at.astimezone(BEIJING))]
        ]
        _tell(cause, shift.moves)


def _keep_noticed_days_open(shift: Shift) -> None:
    """Move a day that a notice named only if it is closed, or if the days before it have caught up with it."""
    rulebook = Rulebook(clock.today())
    for contract in Contract.objects.filter(last_trading_day__gte=shift.since, expired_on=None):
        assert contract.last_trading_day
        contract.last_trading_day = shift.still_open(contract.last_trading_day)
        contract.save()
    for contract in Contract.objects.filter(last_delivery_day__gte=shift.since):
        assert contract.last_delivery_day
        rules = rulebook.of(contract)
        dates = rules.timetable
        before = (
            dates.last_trading_day if rules.has_rule("match_on_last_delivery_day") else dates.matching_day
        )
        earliest = rules.calendar.add_trading_days(before, 1)
        contract.last_delivery_day = max(shift.still_open(contract.last_delivery_day), earliest)
        contract.save()


def _open_todos(shift: Shift) -> QuerySet[Todo]:
    return Todo.objects.filter(state=Todo.State.OPEN, due_at__gte=at(shift.since, time.min))


def _head(todo: Todo) -> str:
    return todo.subject.split()[0]


def _unnumbered_title(todo: Todo) -> Text:
    """Give the title without the number of its subject, which a move states by itself."""
    news = todo.title.values.get("news")
    return news if isinstance(news, Text) and todo.title.values.get("number") == _head(todo) else todo.title


def _move_todos(shift: Shift) -> None:
    """Move each to-do with the stored date or the timetable that it stands for, or else count its days again."""
    rows = list(_open_todos(shift))
    for todo in rows:
        assert todo.due_at
        head = _head(todo)
        day = todo.due_at.astimezone(BEIJING).date()
        kind = COUNTED_IN.get((head.rstrip(digits), todo.kind)) or COUNTED_IN.get(("", todo.kind), TRADING)
        if day in shift.days[head]:
            new = shift.days[head][day]
        elif head in shift.contracts:
            new = shift.in_timetable(head, day)
        else:
            new = shift.counted(day, kind, shift.anchors.get(head))
        days = {str(old): str(moved) for old, moved in (shift.days[head] | {day: new}).items()}
        todo.due_at = shift.moment(todo.exchange_id, todo.due_at, new)
        todo.title = _redated(todo.title, days)
        todo.consequence = todo.consequence and _redated(todo.consequence, days)
    db.update_rows(rows, "due_at", "title", "consequence")


def _redated(text: Text, days: Mapping[str, str]) -> Text:
    values = {
        name: _redated(value, days)
        if isinstance(value, Text)
        else re.sub(r"^\d{4}-\d\d-\d\d", lambda found: days.get(found[0], found[0]), value)
        for name, value in text.values.items()
    }
    return Text(text.template, **values)


def _tell(cause: Text, moves: list[Move]) -> None:
    """Record the moves on their cases' timelines, and give each firm one notice."""
    by_firm: dict[tuple[str, str], list[Move]] = defaultdict(list)
    for move in moves:
        for firm in move.firms:
            by_firm[move.exchange, firm].append(move)
    for exchange in sorted({move.exchange for move in moves}):
        events = [(move.subject, _joined(cause, move.text)) for move in moves if move.exchange == exchange]
        audit.record_all(None, "deadline_moved", dict.fromkeys(events), exchange=exchange)
    serial = Todo.objects.filter(kind="deadlines_moved").count()
    todos.open_all(
        todos.notice(
            exchange, firm, "deadlines_moved", f"{exchange} {serial}", _summary(cause, own), reverse("home")
        )
        for (exchange, firm), own in by_firm.items()
    )


def _joined(first: Text, second: Text) -> Text:
    return Text("{first} {second}", first=first, second=second)


def _summary(cause: Text, moves: list[Move]) -> Text:
    text = cause
    for move in moves[:_NAMED_IN_A_NOTICE]:
        text = _joined(text, Text("{number}: {news}", number=move.subject, news=move.text))
    if (more := len(moves) - _NAMED_IN_A_NOTICE) > 0:
        text = _joined(
            text, Text("{count} more of your dates have moved, as each case's page shows.", count=more)
        )
    return text
