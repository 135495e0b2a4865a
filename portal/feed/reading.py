"""A firm's events after a cursor."""

import re
from hashlib import sha256
from typing import NamedTuple

from portal.core.permissions import Permission, may
from portal.models import Event, User
from rulebook.errors import Refusal
from rulebook.text import Text

START = "start"
LATEST = "latest"


class Page(NamedTuple):
    results: list[Event]
    cursor: str
    more: bool


def cursor_of(event: Event) -> str:
    """Give the position with a mark of its event, since a restored backup can give the position to another."""
    about = f"{event.party_id} {event.type} {event.subject} {event.state} "
    about += f"{event.todo_id} {event.document_id} {event.audit_id}"
    mark = sha256(f"{about} {event.written_at.timestamp()}".encode()).hexdigest()
    return f"{event.position}-{mark[:10]}"


def _position(user: User, cursor: str) -> int:
    if cursor == START:
        return 0
    found = re.fullmatch(r"([0-9]{1,18})-[0-9a-f]{10}", cursor)
    event = Event.objects.restrict(user).filter(position=int(found[1])).first() if found else None
    if not event or cursor_of(event) != cursor:
        raise Refusal(
            Text("This cursor is not in your firm's feed. Read the lists afresh, and go on from “latest”."),
            field="cursor",
        )
    return event.position


def page(user: User, cursor: str, limit: int) -> Page:
    mine = Event.objects.restrict(user).order_by("position")
    last = mine.last()
    end = cursor_of(last) if last else START
    if cursor == LATEST:
        return Page([], end, False)
    events = list(
        mine.filter(
            position__gt=_position(user, cursor),
            position__lte=last.position if last else 0,
            scope__in=[permission.scope for permission in Permission if may(user, permission)],
        )
        .select_related("todo", "document", "audit__user")
        .defer("document__facts")[: limit + 1]
    )
    if len(events) > limit:
        return Page(events[:limit], cursor_of(events[limit - 1]), True)
    return Page(events, end, False)
