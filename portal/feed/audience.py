"""Which firms an entry of the audit trail concerns."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from django.db.models import Value
from django.urls import get_resolver

from portal.api.resources import RESOURCES
from portal.models import AuditEvent, Party
from portal.models.base import Restricted
from portal.permissions import GRANTS, Permission


@cache
def _tables() -> dict[str, tuple[type[Restricted], Permission]]:
    """Each numbered table that the API serves, by its prefix, with the permission that reading it takes."""
    get_resolver().url_patterns  # noqa: B018 (a worker has not loaded the routes)
    return {model.prefix: (model, view.permission) for model, view in RESOURCES.items() if model.prefix}


def _by_prefix(subjects: Iterable[str]) -> dict[str, set[int]]:
    """A number has six digits or more, which tells the appointment AP002505 from the contract AP2505."""
    keys = defaultdict(set)
    for subject in subjects:
        if (found := re.fullmatch(r"([A-Z]+)([0-9]{6,15})", subject)) and found[1] in _tables():
            keys[found[1]].add(int(found[2]))
    return keys


def _firms_of_rows(model: Any, keys: set[int]) -> Iterator[tuple[int, set[str]]]:
    """A row that every firm may see, such as an auction, is no firm's own but its exchange's."""
    rows = model.objects.filter(pk__in=keys).order_by()
    exchange_path = model.exchange_path or Value("")
    for key, exchange, *firms in rows.values_list("pk", exchange_path, *(model.party_paths or ())):
        sights = {firm: model.within_sight(firm) for firm in firms if firm}
        seen = {firm for firm, sight in sights.items() if not sight or rows.filter(sight, pk=key).exists()}
        yield key, {exchange, *seen} - {""}


def audiences(entries: list[AuditEvent]) -> dict[int, dict[str, Permission]]:
    """For each entry, the firms to tell, and the permission that each reads it by.

    They are the firm that acted, and those that may open the row and so read the entry in its timeline.
    """
    kinds = dict(Party.objects.values_list("code", "kind"))
    rows = {}
    for prefix, keys in _by_prefix(entry.subject for entry in entries).items():
        model, permission = _tables()[prefix]
        for key, firms in _firms_of_rows(model, keys):
            readers = {firm for firm in firms if permission in GRANTS[kinds[firm]]}
            rows[model.number_of(key)] = model, permission, readers
    told = {}
    for entry in entries:
        model, permission, readers = rows.get(entry.subject, (Restricted, Permission.SIGNED_IN, set()))
        if entry.action in model.unshared_actions:
            readers = {firm for firm in readers if kinds[firm] == Party.Kind.EXCHANGE}
        told[entry.pk] = dict.fromkeys(readers, permission)
        if user := entry.user:
            own = permission if permission in GRANTS[user.role] else Permission.SIGNED_IN
            told[entry.pk].setdefault(user.party_id, own)
    return told
