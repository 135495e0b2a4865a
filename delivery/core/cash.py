"""A delivery's purses, and which payments the exchange takes in what order."""

from datetime import date

from delivery.models import Delivery, Obligation
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind, Pot
from rulebook.positions import LONG
from rulebook.working import Worked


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


def charge_commission(journal: Journal, account: str, amount: Worked, subject: str) -> None:
    journal.move(Kind.COMMISSION, Purse.of(account), journal.exchanges(Pot.COMMISSIONS), amount, subject)


def turn(delivery: Delivery) -> tuple[date, bool, date, int]:
    """Rank a delivery for payment. A shortfall falls first on those with no goods, then on the latest match."""
    return delivery.handover_day, not delivery.place_id, delivery.matching_day, delivery.pk
