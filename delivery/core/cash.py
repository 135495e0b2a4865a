"""A delivery's purses, and which payments the exchange takes in what order."""

from collections.abc import Callable, Iterable
from datetime import date

from django.db.models import QuerySet

from delivery.models import Delivery, Handover, Obligation
from invoicing.models import Pot
from invoicing.services.ledger import Purse
from portal.models import Account, Client, Contract
from rulebook.contracts import ContractRules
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


def settled_between_the_sides(deliveries: Iterable[Delivery]) -> set[int]:
    """The FOT deliveries whose money, by agreement, does not go through the exchange (Delivery 50)."""
    if not (fot := [one for one in deliveries if one.fot]):
        return set()
    agreed = Handover.objects.filter(delivery__in=fot, agreement=Handover.Agreement.ALL, agreed=True)
    return set(agreed.values_list("delivery", flat=True))


def for_auction(deliveries: Iterable[Delivery], rules_of: Callable[[Contract], ContractRules]) -> set[int]:
    """Those whose duty-paid receipts have fallen to an overseas buyer, which cannot take them (ZCE 78)."""
    duty_paid = [
        one
        for one in deliveries
        if one.place_id and not one.bonded and rules_of(one.contract).has_rule("overseas_auction")
    ]
    if not duty_paid:
        return set()
    buyers = Account.objects.filter(
        pk__in={one.buyer_id for one in duty_paid}, client__kind=Client.Kind.OVERSEAS
    )
    overseas = set(buyers.values_list("pk", flat=True))
    return {one.pk for one in duty_paid if one.buyer_id in overseas}


def turn(delivery: Delivery) -> tuple[date, bool, date, int]:
    """A shortfall falls on the latest match first, and before that on deliveries that have no goods."""
    return delivery.handover_day, not delivery.place_id, delivery.matching_day, delivery.pk


def in_order_of_payment(deliveries: QuerySet[Delivery]) -> list[Delivery]:
    return sorted(deliveries.select_related("contract"), key=turn)
