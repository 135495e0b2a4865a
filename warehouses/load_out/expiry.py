"""Receipts that run out: the deregistration of those that still stand (Iron Ore 38, LPG 28)."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

from django.db.models import QuerySet

from portal.core import cases
from portal.core.rules import Rulebook
from rulebook.text import Text
from warehouses.load_out import deregistration
from warehouses.models import Hold, LoadOut, Place, Receipt, Transfer
from warehouses.receipts import receipts
from warehouses.receipts.expiry_warnings import expiring


def deregister_now(product: str, places: Iterable[str], rulebook: Rulebook, day: date) -> list[LoadOut]:
    """Deregister every free receipt of the product at these places."""
    free = Receipt.objects.filter(registration__product=product, registration__place__in=places)
    return _deregister(free, rulebook, day, date.max)


def _deregister(due: QuerySet[Receipt], rulebook: Rulebook, day: date, expired_by: date) -> list[LoadOut]:
    lots: Counter[tuple[str, Place, bool, str]] = Counter()
    for receipt in due.filter(held_for="").select_related("registration__place").order_by("pk"):
        goods = receipt.registration
        lots[goods.product, goods.place, goods.bonded, receipt.owner_id] += receipt.lots
    rows = [
        LoadOut(
            exchange_id=place.exchange_id,
            product=product,
            place=place,
            bonded=bonded,
            owner_id=owner,
            lots=total,
        )
        for (product, place, bonded, owner), total in lots.items()
    ]
    for product in sorted({row.product for row in rows}):
        own = [row for row in rows if row.product == product]
        deregistration.open_all(None, rulebook.of_goods(product), own, day, expired_by=expired_by)
    return rows


def expire(exchange: str, rulebook: Rulebook, day: date) -> int:
    """Deregister the expired receipts, ending any margin hold or offer. Others that are frozen wait until free."""
    expired = expiring(exchange, day)
    held_for = set(expired.exclude(held_for="").values_list("held_for", flat=True))
    if ended := list(Hold.objects.all_numbered(held_for).filter(kind=Hold.Kind.MARGIN)):
        receipts.release(hold.number for hold in ended)
        text = Text("Some of these receipts expired, so the hold no longer counts as margin.")
        cases.end_all(ended, Hold.State.RELEASED, text, "member", "exchange_id")
    if offered := list(Transfer.objects.all_numbered(held_for).filter(state=Transfer.State.PROPOSED)):
        receipts.release(one.number for one in offered)
        text = Text("Some of these receipts expired, so the transfer lapsed.")
        cases.end_all(offered, Transfer.State.LAPSED, text, "member", "buyer_member")
    return len(_deregister(expired, rulebook, day, day))
