"""To-dos. A firm has at most one of a kind about a subject."""

from collections.abc import Iterable
from datetime import datetime

from django.db import transaction
from django.db.models import F, Q, QuerySet

from portal import db
from portal.core import audit, clock
from portal.core.permissions import Permission, require
from portal.models import Todo, User
from rulebook.errors import Refusal
from rulebook.text import Text


def notice(exchange: str, party: str, kind: str, subject: str, title: Text, url: str) -> Todo:
    """Make an unsaved notice: news with no deadline, which stays on the list until it is marked as read."""
    return Todo(exchange_id=exchange, party_id=party, kind=kind, subject=subject, title=title, url=url)


def ahead(user: User, subjects: Iterable[str], url: str = "") -> list[Todo]:
    """List the firm's open deadlines with a consequence: those that lead to `url`, or else those on these subjects."""
    own = Todo.objects.filter(party=user.party_id, state=Todo.State.OPEN, due_at__isnull=False)
    own = own.filter(Q(subject__in=subjects) | Q(url=url)).exclude(optional=True, due_at__lte=clock.now())
    rows = [one for one in own.order_by("due_at", "pk") if one.consequence]
    return [one for one in rows if one.url == url] or rows


def open_new(todos: list[Todo]) -> None:
    """Open to-dos about rows that this transaction has just made. It is quicker than `open_all`."""
    db.insert(todos)


def open_all(todos: Iterable[Todo]) -> None:
    """Open these, or bring up to date and reopen the ones that exist."""
    Todo.objects.bulk_create(
        {(todo.subject, todo.kind, todo.party_id): todo for todo in todos}.values(),
        update_conflicts=True,
        unique_fields=["subject", "kind", "party"],
        update_fields=["title", "consequence", "due_at", "amount", "url", "optional", "state"],
    )


def close(
    kinds: str | Iterable[str], subjects: Iterable[str], state: str = Todo.State.DONE, *, party: str = ""
) -> None:
    if not (subjects := list(subjects)):
        return
    rows = Todo.objects.filter(
        kind__in=[kinds] if isinstance(kinds, str) else kinds,
        subject__in=subjects,
        state=Todo.State.OPEN,
    )
    (rows.filter(party=party) if party else rows).update(state=state)


def close_starting(kind: str, subject_prefix: str, state: str = Todo.State.DONE) -> None:
    rows = Todo.objects.filter(kind=kind, subject__startswith=subject_prefix, state=Todo.State.OPEN)
    rows.update(state=state)


def replace(kind: str, subject_prefix: str, todos: list[Todo]) -> None:
    """Make these the only open to-dos of their kind among the subjects that start so."""
    close_starting(kind, subject_prefix)
    open_all(todos)


@transaction.atomic
def dismiss(*, by: User, todo: Todo) -> Todo:
    require(by, Permission.SIGNED_IN, todo.party_id)
    if not todo.can_be_dismissed:
        raise Refusal(Text("This is a deadline. It leaves the list when the work is done."))
    close(todo.kind, [todo.subject], party=todo.party_id)
    audit.record(by, "dismissed", todo.number, Text("Marked as read: {title}", title=todo.title))
    todo.refresh_from_db()
    return todo


def open_todos(user: User, now: datetime) -> QuerySet[Todo]:
    # A chance that has passed is not overdue work.
    return (
        Todo.objects.restrict(user)
        .filter(state=Todo.State.OPEN)
        .exclude(optional=True, due_at__lte=now)
        .order_by(F("due_at").asc(nulls_last=True), "pk")
    )
