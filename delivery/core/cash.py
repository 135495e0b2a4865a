"""A delivery's purses, and which payments the exchange takes in what order."""

from datetime import date

from delivery.models import Delivery, Obligation
from invoicing.ledger.journal import Purse
from invoicing.models import Pot
from rulebook.positions import LONG


def buyers_purse(delivery: Delivery) -> Purse:
    return Purse.of(delivery.buyer_id, Pot.ADVANCE, delivery.number)


def sellers_purse(delivery: Delivery) -> Purse:
    return Purse.of(delivery.seller_id, Pot.DELIVERY_MARGIN, delivery.number)


def obligation_purse(obligation: Obligation) -> Purse:
    return Purse.of(
        obligation.account_id,
        Pot.ADVANCE if obligation.side == LONG else Pot.DELIVERY_MARGIN,
        obligation.number,
    )


def turn(delivery: Delivery) -> tuple[date, bool, date, int]:
    """Its place in the order of payment. A shortfall falls first on those with no goods, then on the latest match."""
    return delivery.handover_day, not delivery.place_id, delivery.matching_day, delivery.pk
