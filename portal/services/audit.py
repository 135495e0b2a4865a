"""The audit trail. An event is written in the transaction of what it records."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from django.apps import apps

from portal import clock, db
from portal.compiled import Compiled
from portal.models import AuditEvent, OfExchange, User
from portal.models.base import Restricted
from rulebook.products import products
from rulebook.text import Text


@cache
def _exchange_readers() -> dict[str, Any]:
    """By prefix, for each numbered table whose rows belong to one exchange."""

    def reader(model: Any, path: str) -> Any:
        return Compiled(lambda pk: model.objects.filter(pk=pk).order_by().values_list(path, flat=True))

    return {
        model.prefix: reader(model, path)
        for model in apps.get_models()
        if issubclass(model, Restricted) and model.prefix
        if (path := "exchange" if issubclass(model, OfExchange) else model.exchange_path).endswith("exchange")
    }


def _exchange_of(subject: str) -> str:
    """That of the row or the contract which the subject begins with, if any."""
    if not (found := re.match(r"([A-Za-z]+)([0-9]{4,15})\b", subject)):
        return ""
    if len(found[2]) == 4:
        return product.exchange if (product := products().get(found[1])) else ""
    reader = _exchange_readers().get(found[1])
    return (reader and reader.first(int(found[2]))) or ""


def record(by: User | None, action: str, subject: str, text: Text) -> None:
    record_all(by, action, [(subject, text)])


def record_all(
    by: User | None, action: str, events: Iterable[tuple[str, Text]], *, exchange: str = ""
) -> None:
    """The events must all be of one exchange. Name it where their subjects do not tell."""
    if not (events := list(events)):
        return
    now, key = clock.actual(), by.api_key.number if by and by.api_key else ""
    if by and by.is_exchange and action != "reference_data":
        exchange = by.party_id
    exchange = exchange or _exchange_of(events[0][0])
    db.insert(
        [
            AuditEvent(at=now, user=by, key=key, action=action, subject=subject, text=text, exchange=exchange)
            for subject, text in events
        ]
    )
