"""Who has held which receipts on which days, and the storage fee that this comes to."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

from django.db.models import QuerySet

from portal.core.rules import Rulebook
from rulebook import storage
from rulebook.calendar import BEIJING, ONE_DAY
from rulebook.contracts import rules_for_goods
from rulebook.working import Worked
from warehouses.models import Movement, Registration

_TITLE = (Movement.Kind.REGISTERED, Movement.Kind.TRANSFERRED, Movement.Kind.DEREGISTERED)
# Lots, by the first and last day for which they are charged.
Spells = dict[tuple[date, date], int]


class Holder(NamedTuple):
    product: str
    place: str
    owner: str


def _spells(
    registration: Registration, movements: list[Movement], through: date, last_day_free: bool
) -> Iterator[tuple[str, date, date, int]]:
    """Give each holder's first and last unbilled day, with its lots.

    The day on which a receipt changes hands, or is deregistered, is still the old holder's.
    With `last_day_free`, the day of deregistration is nobody's (ZCE 104).
    """
    assert registration.storage_paid_through
    edges = sorted({edge for one in movements for edge in (one.first_unit, one.end)})
    for low, high in pairwise(edges):
        chain = [one for one in movements if one.first_unit <= low < one.end]
        first = registration.storage_paid_through + ONE_DAY
        end = through
        if last_day_free and chain and chain[-1].kind == Movement.Kind.DEREGISTERED:
            end = min(chain[-1].at.astimezone(BEIJING).date() - ONE_DAY, through)
        for held, following in zip(chain, [*chain[1:], None], strict=True):
            last = min(following.at.astimezone(BEIJING).date(), end) if following else end
            if held.kind != Movement.Kind.DEREGISTERED and first <= last:
                yield held.owner_id, first, last, high - low
                first = last + ONE_DAY


def unbilled(registrations: QuerySet[Registration], through: date) -> dict[Holder, Spells]:
    behind = registrations.filter(storage_paid_through__lt=through)
    movements = defaultdict(list)
    for one in Movement.objects.filter(registration__in=behind, kind__in=_TITLE).order_by("pk"):
        movements[one.registration_id].append(one)
    held: dict[Holder, Spells] = defaultdict(lambda: defaultdict(int))
    last_day_free = cache(
        lambda product: rules_for_goods(product, through).has_rule("storage_from_registration")
    )
    for registration in behind:
        free = last_day_free(registration.product)
        for owner, first, last, lots in _spells(registration, movements[registration.pk], through, free):
            held[Holder(registration.product, registration.place_id, owner)][first, last] += lots
    return held


def fee(rulebook: Rulebook, product: str, spells: Spells) -> Worked:
    rules_on = partial(rulebook.of_goods, product)
    return storage.storage_fee(
        rules_on,
        [(rules_on(last).quantity(lots), first, last) for (first, last), lots in sorted(spells.items())],
    )
