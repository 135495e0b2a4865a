"""Which firms a row, or an entry of the audit trail, concerns."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from django.db.models import Value
from django.urls import get_resolver

from portal.api.resources import RESOURCES
from portal.core.permissions import GRANTS, Permission
from portal.models import AuditEvent, Party
from portal.models.base import Restricted


@cache
def _tables() -> dict[str, tuple[type[Restricted], Permission]]:
    """Each numbered table that the API serves, by its prefix, with the permission that reading it takes."""
    get_resolver().url_patterns  # noqa: B018 (a worker has not loaded the routes)
    return {model.prefix: (model, view.permission) for model, view in RESOURCES.items() if model.prefix}


def _by_prefix(subjects: Iterable[str]) -> dict[str, set[int]]:
    """Group rows' keys by prefix. Six digits or more tell the appointment AP002505 from the contract AP2505."""
    keys = defaultdict(set)
    for subject in subjects:
        if (found := re.fullmatch(r"([A-Z]+)([0-9]{6,15})", subject)) and found[1] in _tables():
            keys[found[1]].add(int(found[2]))
    return keys


def _firms_of_rows(model: Any, keys: set[int]) -> Iterator[tuple[int, set[str]]]:
    """Give the firms that each row concerns. One that all may see, such as an auction, concerns its exchange."""
    rows = model.objects.filter(pk__in=keys).order_by()
    exchange_path = model.exchange_path or Value("")
    for key, exchange, *firms in rows.values_list("pk", exchange_path, *(model.party_paths or ())):
        sights = {firm: model.within_sight(firm) for firm in firms if firm}
        seen = {firm for firm, sight in sights.items() if not sight or rows.filter(sight, pk=key).exists()}
        yield key, {exchange, *seen} - {""}


class Audience:
    """The firms to tell about these subjects, each with the permission that it reads them by."""

    def __init__(self, subjects: Iterable[str]) -> None:
        self._kinds = dict(Party.objects.values_list("code", "kind"))
        self._rows = {}
        for prefix, keys in _by_prefix(subjects).items():
            model, permission = _tables()[prefix]
            for key, firms in _firms_of_rows(model, keys):
                readers = {firm for firm in firms if permission in GRANTS[self._kinds[firm]]}
                self._rows[model.number_of(key)] = model, permission, readers

    def _row(self, subject: str) -> tuple[type[Restricted], Permission, set[str]]:
        return self._rows.get(subject, (Restricted, Permission.SIGNED_IN, set()))

    def of_row(self, number: str) -> dict[str, Permission]:
        _, permission, readers = self._row(number)
        return dict.fromkeys(readers, permission)

    def of_entry(self, entry: AuditEvent) -> dict[str, Permission]:
        """The firm that acted, and those that may open the row and so read the entry in its timeline."""
        model, permission, readers = self._row(entry.subject)
        if entry.action in model.unshared_actions:
            readers = {firm for firm in readers if self._kinds[firm] == Party.Kind.EXCHANGE}
        told = dict.fromkeys(readers, permission)
        if user := entry.user:
            told.setdefault(
                user.party_id, permission if permission in GRANTS[user.role] else Permission.SIGNED_IN
            )
        return told
