"""What every step of a case does: lock it, check its state, and leave an event and the next to-dos."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from typing import Any

from portal.core import audit, todos
from portal.models import Case, Todo, User
from rulebook.errors import Refusal
from rulebook.text import Text


def at_another_stage(row: Any) -> Text:
    return Text(
        "This cannot be done now. The status of {number} is: {state}.",
        number=row.number,
        state=row.get_state_display(),
    )


def lock(row: Any, *states: str) -> None:
    row.refresh_from_db(from_queryset=type(row).objects.select_for_update(no_key=True))
    if states and row.state not in states:
        raise Refusal(at_another_stage(row))


def todo(
    row: Case,
    party: str,
    action: str,
    title: Text,
    consequence: Text,
    due_at: datetime,
    *,
    amount: Decimal | None = None,
    optional: bool = False,
) -> Todo:
    """Make an unsaved deadline whose button leads to one of the case's actions, or to its `page`."""
    return Todo(
        exchange_id=row.exchange_id,
        party_id=party,
        kind=action,
        subject=row.number,
        title=title,
        consequence=consequence,
        due_at=due_at,
        amount=amount,
        optional=optional,
        url=row.get_absolute_url() if action == "page" else row.address(action),
    )


def news(row: Case, event: str, text: Text, parties: Iterable[str]) -> list[Todo]:
    title = Text("{number}: {news}", number=row.timeline, news=text)
    return [
        todos.notice(row.exchange_id, party, event, row.number, title, row.get_absolute_url())
        for party in parties
    ]


def note(by: User | None, row: Case, event: str, text: Text, *work: Todo, tell: Iterable[str] = ()) -> None:
    """Record an event, open to-dos, and give notice to firms other than the one that acted."""
    audit.record(by, event, row.timeline, text)
    others = [party for party in tell if not by or party != by.party_id]
    todos.open_all([*work, *news(row, event, text, others)])


def close_deadlines(numbers: Iterable[str], state: str = Todo.State.DONE) -> None:
    rows = Todo.objects.filter(subject__in=list(numbers), state=Todo.State.OPEN, due_at__isnull=False)
    rows.update(state=state)


def move(by: User | None, row: Any, state: str, text: Text, *work: Todo, tell: Iterable[str] = ()) -> None:
    """Save the case in a new state, whose to-dos replace those of the old one."""
    row.state = state
    row.save()
    close_deadlines([row.number])
    note(by, row, f"{row._meta.model_name}_{state}", text, *work, tell=tell)


def reject(by: User, row: Any, state: str, reason: str, *work: Todo, tell: Iterable[str]) -> None:
    row.reason = reason
    move(by, row, state, Text("{firm} said no: {reason}", firm=by.party_id, reason=reason), *work, tell=tell)


def end_all(rows: list[Any], state: str, text: Text, *tell: str, deadlines: str = Todo.State.MISSED) -> None:
    """End cases whose deadline has passed. `tell` names the attributes that give the firms to tell."""
    if rows:
        type(rows[0]).objects.filter(pk__in=[row.pk for row in rows]).update(state=state)
        close_deadlines([row.number for row in rows], deadlines)
        event = f"{rows[0]._meta.model_name}_{state}"
        audit.record_all(None, event, [(row.timeline, text) for row in rows])
        todos.open_all(
            one for row in rows for one in news(row, event, text, [getattr(row, name) for name in tell])
        )
