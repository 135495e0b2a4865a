"""The audit trail. An event is written in the transaction of what it records."""

from collections.abc import Iterable

from portal import clock, db
from portal.models import AuditEvent, User
from rulebook.text import Text


def record(by: User | None, action: str, subject: str, text: Text) -> None:
    record_all(by, action, [(subject, text)])


def record_all(by: User | None, action: str, events: Iterable[tuple[str, Text]]) -> None:
    if not (events := list(events)):
        return
    now, key = clock.actual(), by.api_key.number if by and by.api_key else ""
    db.insert(
        [
            AuditEvent(at=now, user=by, key=key, action=action, subject=subject, text=text)
            for subject, text in events
        ]
    )
