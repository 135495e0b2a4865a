"""The audit trail. An event is written in the transaction of what it records."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from django.apps import apps

from portal import db
from portal.core import clock
from portal.models import AuditEvent, OfExchange, User
from portal.models.base import Restricted
from rulebook.products import products
from rulebook.text import Text

_recorded: ContextVar[int] = ContextVar("recorded", default=0)


@cache
def _exchange_paths() -> dict[str, tuple[Any, str]]:
    """By prefix, each numbered table whose rows belong to one exchange, and the path that leads to it."""
    return {
        model.prefix: (model, path)
        for model in apps.get_models()
        if issubclass(model, Restricted) and model.prefix
        if (path := "exchange" if issubclass(model, OfExchange) else model.exchange_path).endswith("exchange")
    }


def _exchange_of(subject: str) -> str:
    """Find the exchange of the row or the contract that the subject begins with, if any."""
    if not (found := re.match(r"([A-Za-z]+)([0-9]{4,15})\b", subject)):
        return ""
    if len(found[2]) == 4:
        return product.exchange if (product := products().get(found[1])) else ""
    if found[1] not in _exchange_paths():
        return ""
    model, path = _exchange_paths()[found[1]]
    return model.objects.filter(pk=int(found[2])).values_list(path, flat=True).first() or ""


def record(by: User | None, action: str, subject: str, text: Text) -> None:
    record_all(by, action, [(subject, text)])


@contextmanager
def at_least(by: User, action: str, subject: str, text: Text) -> Iterator[None]:
    """Record this event, unless the work inside has recorded one in its own words."""
    before = _recorded.get()
    yield
    if _recorded.get() == before:
        record(by, action, subject, text)


def record_all(
    by: User | None, action: str, events: Iterable[tuple[str, Text]], *, exchange: str = ""
) -> None:
    """Record events that are all of one exchange. Name the exchange where their subjects do not tell it."""
    if not (events := list(events)):
        return
    _recorded.set(_recorded.get() + len(events))
    now = clock.actual()
    key = by.api_key.number if by and by.api_key else ""
    if by and by.is_exchange and action != "reference_data":
        exchange = by.party_id
    exchange = exchange or _exchange_of(events[0][0])
    db.insert(
        [
            AuditEvent(at=now, user=by, key=key, action=action, subject=subject, text=text, exchange=exchange)
            for subject, text in events
        ]
    )
