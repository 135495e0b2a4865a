"""The feed of events: changes as triggers note them, and each firm's numbered copy."""

import pgtrigger
from django.db import models

from portal.models.base import Restricted


class Change(models.Model):
    """A row that was written and that the feed has yet to publish. Only triggers insert here."""

    class Source(models.TextChoices):
        TODO = "todo"
        DOCUMENT = "document"
        AUDIT = "audit"
        STATE = "state"

    source = models.CharField(max_length=8, choices=Source)
    # Of a change of state: the prefix of the row's table.
    prefix = models.CharField(max_length=4, null=True)
    row_id = models.BigIntegerField()
    at = models.DateTimeField()
    # The real time at which its transaction began, which tells the changes that were made together.
    written_at = models.DateTimeField()
    # The row's state, and for a to-do a hash of all of it, on each side of the change.
    state_before = models.CharField(max_length=20, null=True)
    state_after = models.CharField(max_length=20, null=True)
    hash_before = models.BigIntegerField(null=True)
    hash_after = models.BigIntegerField(null=True)

    def __str__(self) -> str:
        return f"{self.source} {self.row_id}"


_NOW = "coalesce((SELECT now FROM portal_rehearsal), now())"


def _after_statement(*, inserts: bool, func: str) -> pgtrigger.Trigger:
    """Make a trigger whose SQL sees an insert's rows as `added`, or an update's as `earlier` and `later`."""
    tables = {"new": "added"} if inserts else {"old": "earlier", "new": "later"}
    return pgtrigger.Trigger(
        name="feed_inserts" if inserts else "feed_updates",
        level=pgtrigger.Statement,
        when=pgtrigger.After,
        operation=pgtrigger.Insert if inserts else pgtrigger.Update,
        referencing=pgtrigger.Referencing(**tables),
        func=func,
    )


def feeds_when_inserted(source: str, *, at: str = _NOW, state: str = "NULL") -> pgtrigger.Trigger:
    """Make a trigger that notes new rows for the feed, with one insert for each statement."""
    return _after_statement(
        inserts=True,
        func=f"""
            INSERT INTO portal_change (source, row_id, at, written_at, state_after)
            SELECT '{source}', id, {at}, now(), {state} FROM added;
            RETURN NULL;
        """,
    )


def feeds_when_todo_changes() -> pgtrigger.Trigger:
    # A union and not a join: the plan is kept, and one made for a single row would be quadratic for a close.
    return _after_statement(
        inserts=False,
        func=f"""
            INSERT INTO portal_change
                (source, row_id, at, written_at, state_before, state_after, hash_before, hash_after)
            SELECT 'todo', id, {_NOW}, now(), max(was), max(became), max(had), max(has)
            FROM (
                SELECT id, state, NULL, hash_record_extended(earlier, 0), NULL::bigint FROM earlier
                UNION ALL
                SELECT id, NULL, state, NULL, hash_record_extended(later, 0) FROM later
            ) AS sides (id, was, became, had, has)
            GROUP BY id HAVING max(had) <> max(has) ORDER BY id;
            RETURN NULL;
        """,
    )


def feeds_its_states(prefix: str) -> list[pgtrigger.Trigger]:
    """Make triggers that note changes of state, for rows that a close moves on without an audit entry."""
    note = f"""
        INSERT INTO portal_change (source, prefix, row_id, at, written_at, state_after)
        SELECT 'state', '{prefix}', id, {_NOW}, now(), state FROM
    """
    return [
        _after_statement(inserts=True, func=f"{note} added; RETURN NULL;"),
        _after_statement(
            inserts=False,
            func=f"""
                {note} (SELECT id, state FROM later EXCEPT SELECT id, state FROM earlier) AS moved ORDER BY id;
                RETURN NULL;
            """,
        ),
    ]


def _about(model: str) -> models.ForeignKey:
    """Make a link with no constraint, so that publishing takes no lock on a row that a close is changing."""
    return models.ForeignKey(model, models.PROTECT, "+", null=True, db_constraint=False, db_index=False)


class Event(Restricted):
    """One entry in a firm's feed. `position` counts them from 1, in the order in which they became visible."""

    class Type(models.TextChoices):
        TODO_OPENED = "todo.opened"
        TODO_CHANGED = "todo.changed"
        TODO_CLOSED = "todo.closed"
        DOCUMENT_ISSUED = "document.issued"
        STATE_CHANGED = "state.changed"
        RECORDED = "action.recorded"

    party_paths = ("party",)
    exchange_path = "party"

    party = models.ForeignKey("Party", models.PROTECT, "+", db_constraint=False, db_index=False)
    position = models.BigIntegerField()
    type = models.CharField(max_length=16, choices=Type)
    at = models.DateTimeField()
    written_at = models.DateTimeField()
    subject = models.CharField(max_length=80)
    # The scope that a key needs in order to read it.
    scope = models.CharField(max_length=40)
    state = models.CharField(max_length=20, null=True)
    todo = _about("Todo")
    document = _about("Document")
    audit = _about("AuditEvent")

    class Meta:
        constraints = [models.UniqueConstraint(name="one_event_at_a_position", fields=["party", "position"])]
