"""Querying a figure that could be right but is unlikely. An impossible one is a `Refusal` instead.

A service says what it doubts, and the door decides what follows: a page asks before it saves, the API and a file's
preview list it under their warnings, and whoever must confirm the figure sees it.
"""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from decimal import Decimal
from hashlib import sha256
from typing import Any, NamedTuple

from django.db.models import Q

from portal.models import QueriedFigure
from rulebook.text import Text

# How far a figure may lie from the expected one before it is queried. This is the portal's choice, and no rule.
USUAL_SPREAD = Decimal("0.2")


class Doubt(NamedTuple):
    """A whole sentence that gives the figure and what was expected, and the form's field that it concerns."""

    text: Text
    field: str = ""

    @property
    def mark(self) -> str:
        return sha256(repr(self.text).encode()).hexdigest()[:16]

    def shown(self) -> dict[str, str]:
        return {"message": str(self.text)} | ({"field": self.field} if self.field else {})


class Queried(Exception):
    """The user has yet to say that these figures are right. The service's transaction is undone."""

    def __init__(self, doubts: list[Doubt]) -> None:
        self.doubts = doubts


@dataclass
class _Door:
    # The marks of the doubts that the user has answered, or None where nobody can be asked.
    answered: Collection[str] | None
    doubts: list[Doubt] = field(default_factory=list)


_door: ContextVar[_Door | None] = ContextVar("door", default=None)


@contextmanager
def gathered(*, ask_unless: Collection[str] | None = None) -> Iterator[list[Doubt]]:
    """Gather the doubts that services raise. With `ask_unless`, one whose mark is not in it raises `Queried`."""
    door = _Door(ask_unless)
    token = _door.set(door)
    try:
        yield door.doubts
    finally:
        _door.reset(token)


def query(row: Any, doubts: Iterable[Doubt], *, topic: str = "") -> None:
    """Flag a saved row with these doubts, in place of its earlier ones on the topic. With none, it clears them."""
    doubts = list(doubts)
    if door := _door.get():
        door.doubts += [one for one in doubts if one not in door.doubts]
        if door.answered is not None and any(one.mark not in door.answered for one in doubts):
            raise Queried(door.doubts)
    QueriedFigure.objects.filter(subject=row.number, topic=topic).delete()
    case = getattr(row, "timeline", row.number)
    QueriedFigure.objects.bulk_create(
        QueriedFigure(subject=row.number, case=case, topic=topic, field=one.field, text=one.text)
        for one in doubts
    )


def flags(numbers: Collection[str]) -> list[QueriedFigure]:
    """List what stands queried on these rows, and on their parts."""
    return list(QueriedFigure.objects.filter(Q(subject__in=numbers) | Q(case__in=numbers)))


def is_far(value: Decimal, expected: Decimal, spread: Decimal = USUAL_SPREAD) -> bool:
    return abs(value - expected) > abs(expected) * spread
