"""Turning committed changes into each firm's numbered events.

Numbers from a sequence can commit out of order, and a reader would pass over the late one. Here one process at
a time numbers what it can see, so a late change gets a later number. Nothing rests on transaction ids.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db import transaction
from django.db.models import OuterRef, Subquery

from portal import db
from portal.core.permissions import Permission
from portal.feed.audience import Audience
from portal.models import AuditEvent, Change, Document, Event, Party, Todo

BATCH = 2000
_COLUMNS = ("party", "position", "type", "at", "written_at", "subject", "scope", "state")
# The sources whose row an event links to. Each is also the name of that link.
_LINKED = (Change.Source.TODO.value, Change.Source.DOCUMENT.value, Change.Source.AUDIT.value)


def _net(changes: list[Change]) -> list[Change]:
    """Merge one transaction's changes to a to-do, so that closing and reopening it counts once or not at all."""
    merged: dict[Any, Change] = {}
    for change in changes:
        key = (change.row_id, change.written_at) if change.source == Change.Source.TODO else change.pk
        if earlier := merged.pop(key, None):
            change.state_before = earlier.state_before
            change.hash_before = earlier.hash_before
        merged[key] = change
    return list(merged.values())


def _what_became_of_a_todo(change: Change) -> Iterator[str]:
    was_open = change.state_before == Todo.State.OPEN
    is_open = change.state_after == Todo.State.OPEN
    is_new = change.state_before is None
    if is_new or (is_open and not was_open):
        yield Event.Type.TODO_OPENED
    elif was_open == is_open and change.hash_before != change.hash_after:
        yield Event.Type.TODO_CHANGED
    if (is_new or was_open) and not is_open:
        yield Event.Type.TODO_CLOSED


def _events(changes: list[Change]) -> Iterator[tuple[Change, str, str, str, Permission]]:
    """Give each event as a change, a firm, a type, a subject and the permission that reading it takes."""
    keys = defaultdict(set)
    for change in changes:
        keys[change.source].add(change.row_id)
    owners = {
        (source, key): (party, subject)
        for source, model in ((Change.Source.TODO.value, Todo), (Change.Source.DOCUMENT.value, Document))
        for key, party, subject in model.objects.filter(pk__in=keys[source]).values_list(
            "pk", "party", "subject"
        )
    }
    entries = AuditEvent.objects.select_related("user").defer("text").in_bulk(keys[Change.Source.AUDIT])
    numbers = {one.pk: f"{one.prefix}{one.row_id:06}" for one in changes if one.prefix}
    audience = Audience([*numbers.values(), *(entry.subject for entry in entries.values())])
    for change in changes:
        if number := numbers.get(change.pk):
            for firm, permission in audience.of_row(number).items():
                yield change, firm, Event.Type.STATE_CHANGED, number, permission
        elif change.source == Change.Source.AUDIT:
            entry = entries[change.row_id]
            for firm, permission in audience.of_entry(entry).items():
                yield change, firm, Event.Type.RECORDED, entry.subject, permission
        elif owner := owners.get((change.source, change.row_id)):
            is_todo = change.source == Change.Source.TODO
            for kind in _what_became_of_a_todo(change) if is_todo else [Event.Type.DOCUMENT_ISSUED]:
                yield change, owner[0], kind, owner[1], Permission.SIGNED_IN


@transaction.atomic
def publish_batch() -> int:
    """Publish the oldest changes, and give their number. Nothing is done while another process is publishing."""
    if not db.try_lock("feed") or not (changes := list(Change.objects.order_by("pk")[:BATCH])):
        return 0
    events = list(_events(_net(changes)))
    last = Event.objects.filter(party=OuterRef("pk")).order_by("-position").values("position")[:1]
    firms = Party.objects.filter(pk__in={event[1] for event in events})
    positions = {firm: position or 0 for firm, position in firms.values_list("pk", Subquery(last))}
    rows = []
    for change, firm, kind, subject, permission in events:
        positions[firm] += 1
        links = [change.row_id if change.source == source else None for source in _LINKED]
        what = str(kind), change.at, change.written_at, subject, permission.scope, change.state_after
        rows.append((firm, positions[firm], *what, *links))
    db.copy_rows(Event, (*_COLUMNS, *_LINKED), rows)
    # By key and not by range: a change with a lower key may have been committed since they were read.
    Change.objects.filter(pk__in=[change.pk for change in changes]).delete()
    return len(changes)


def publish(batches: int) -> None:
    for _ in range(batches):
        if publish_batch() < BATCH:
            return
