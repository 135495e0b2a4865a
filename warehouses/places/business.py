"""What is still under way at a place, so that no change of its reference data strands it."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from django.db.models import Q, QuerySet

from warehouses.models import (
    Clearance,
    Dispute,
    LoadIn,
    LoadOut,
    Place,
    PremiumInvoice,
    Receipt,
    StorageBill,
)

# Rows that have not ended, and the lookups from them to their place, product and, where they have one, bonded status.
Live = tuple[QuerySet[Any], str, str, str]
# Other apps add their own.
LIVE: list[Callable[[], Iterable[Live]]] = []


@LIVE.append
def _in_warehouses() -> Iterator[Live]:
    receipts = Receipt.objects.filter(deregistered=False)
    yield receipts, "registration__place", "registration__product", "registration__bonded"
    for rows in (
        LoadIn.objects.filter(state__in=[LoadIn.State.FORECAST, *LoadIn.TAKES_ROOM]),
        LoadOut.objects.filter(Q(state=LoadOut.State.OPEN) | Q(late_fee_due=True)),
    ):
        yield rows, "place", "product", "bonded"
    for cases in (
        Dispute.objects.filter(state__in=[*Dispute.UNDECIDED, Dispute.State.REMEDY]),
        Clearance.objects.exclude(state=Clearance.State.DONE),
        PremiumInvoice.objects.exclude(state=PremiumInvoice.State.CONFIRMED),
    ):
        yield cases, "place", "product", ""


def live_at(place: Place, product: str = "", *, bonded_only: bool = False) -> str | None:
    """Give the number of one piece of unfinished business there."""
    for source in LIVE:
        for rows, to_place, to_product, to_bonded in source():
            if bonded_only and not to_bonded:
                continue
            where = {to_place: place, **({to_product: product} if product else {})}
            if row := rows.filter(**where, **({to_bonded: True} if bonded_only else {})).first():
                return str(row.number)
    return None


def owed_to_operator(place: Place) -> str | None:
    """Give the number of a storage bill that has yet to be passed on."""
    bill = StorageBill.objects.filter(place=place).exclude(state=StorageBill.State.PAID).first()
    return bill.number if bill else None
