"""What a member must pay and when, and what a shortfall would cost it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from django.urls import reverse

from delivery.models import Delivery, Efp, Expiry, Handover, Obligation
from invoicing.models import Pot
from invoicing.selectors import balances
from invoicing.services.ledger import Purse, holdings
from portal.compiled import Compiled
from portal.models import Account, Client, Contract
from portal.selectors.rules import Rulebook
from rulebook import payments
from rulebook.charges import shortfall_breaches
from rulebook.contracts import ContractRules
from rulebook.positions import LONG
from rulebook.working import ZERO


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
        if one.place_id and not one.bonded and rules_of(one.contract).asks("overseas_auction")
    ]
    if not duty_paid:
        return set()
    buyers = Account.objects.filter(
        pk__in={one.buyer_id for one in duty_paid}, client__kind=Client.Kind.OVERSEAS
    )
    overseas = set(buyers.values_list("pk", flat=True))
    return {one.pk for one in duty_paid if one.buyer_id in overseas}


def _turn(delivery: Delivery) -> tuple[date, bool, date, int]:
    """A shortfall falls on the latest match first, and before that on deliveries that have no goods."""
    return delivery.handover_day, not delivery.place_id, delivery.matching_day, delivery.pk


def in_order_of_payment(deliveries: QuerySet[Delivery]) -> list[Delivery]:
    return sorted(deliveries.select_related("contract"), key=_turn)


@dataclass
class Bill:
    """A delivery's payment, or an estimate for an obligation that has no place yet."""

    number: str
    url: str
    contract: Contract
    account: str
    day: date
    price: Decimal
    premium: Decimal
    lots: int
    payment: Decimal
    held: Decimal
    has_goods: bool = True
    estimate: bool = False
    process: str = ""
    all_or_nothing: bool = False
    short: Decimal = ZERO
    cost: Decimal = ZERO

    @property
    def owed(self) -> Decimal:
        return max(self.payment - self.held, ZERO)


@dataclass
class CashDay:
    day: date
    due: Decimal = ZERO
    short: Decimal = ZERO
    cost: Decimal = ZERO


@dataclass
class Forecast:
    exchange: str
    funds: Decimal
    bills: list[Bill]
    days: list[CashDay] = field(default_factory=list)

    @property
    def due(self) -> Decimal:
        return sum((day.due for day in self.days), ZERO)

    @property
    def to_deposit(self) -> Decimal:
        return max(self.due - self.funds, ZERO)

    @property
    def cost(self) -> Decimal:
        return sum((day.cost for day in self.days), ZERO)

    @property
    def first_short_day(self) -> date | None:
        return next((day.day for day in self.days if day.short), None)


@Compiled
def _unpaid(exchange: str, member: str) -> QuerySet[Delivery]:
    states = [Delivery.State.MATCHED, Delivery.State.AWAITING_GOODS]
    rows = Delivery.objects.filter(contract__exchange=exchange, buyer__member=member, state__in=states)
    return rows.select_related("contract").defer("working", "reasons")


@Compiled
def _paying_efps(exchange: str, member: str) -> QuerySet[Efp]:
    rows = Efp.objects.filter(exchange=exchange, buyer__member=member, state=Efp.State.PAYING)
    return rows.select_related("contract").order_by("pk")


@Compiled
def _unmatched(exchange: str, member: str) -> QuerySet[Any]:
    price = Expiry.objects.filter(contract=OuterRef("contract")).values("price")
    rows = Obligation.objects.filter(
        contract__exchange=exchange, account__member=member, side=LONG, state=Obligation.State.OPEN
    )
    return rows.select_related("contract").annotate(expiry_price=Subquery(price)).order_by("pk")


def _bills(exchange: str, member: str, rulebook: Rulebook) -> Iterable[Bill]:
    deliveries = sorted(_unpaid.rows(exchange, member), key=_turn)
    held = holdings(one.number for one in deliveries)
    excused = settled_between_the_sides(deliveries) | for_auction(deliveries, rulebook.of)
    for one in (one for one in deliveries if one.pk not in excused):
        terms = one.handover_day, one.price, one.premium, one.lots, one.payment
        yield Bill(
            one.number,
            one.get_absolute_url(),
            one.contract,
            one.buyer_id,
            *terms,
            held[buyers_purse(one)],
            has_goods=bool(one.place_id),
            estimate=one.state == Delivery.State.AWAITING_GOODS,
            process=one.process,
        )
    for efp in _paying_efps.rows(exchange, member):
        payment = efp.payment or ZERO
        terms = efp.handover_day or efp.day, efp.goods_price, ZERO, efp.lots, payment
        advance = sum(holdings([efp.number]).values(), ZERO)
        yield Bill(
            efp.number,
            efp.get_absolute_url(),
            efp.contract,
            efp.buyer_id,
            *terms,
            advance,
            all_or_nothing=True,
        )
    for row in _unmatched.rows(exchange, member):
        rules, price = rulebook.of(row.contract), row.expiry_price
        value = payments.contract_value(rules, price, row.lots).result
        url = f"{reverse('obligations')}?q={row.number}"
        yield Bill(
            row.number,
            url,
            row.contract,
            row.account_id,
            rules.timetable.last_delivery_day,
            price,
            ZERO,
            row.lots,
            value,
            row.margin,
            estimate=True,
        )


def forecast(exchange: str, member: str, rulebook: Rulebook) -> Forecast:
    """Today's funds against each payment, in the order that the close takes them. No income is counted on."""
    result = Forecast(
        exchange,
        balances.funds(exchange, member),
        sorted(_bills(exchange, member, rulebook), key=lambda bill: bill.day),
    )
    free = max(result.funds, ZERO)
    for bill in result.bills:
        bill.short = max(bill.owed - free, ZERO)
        free -= bill.owed - bill.short
        if bill.short and bill.all_or_nothing:
            bill.cost = payments.share_of(rulebook.of(bill.contract), "damages_share", bill.payment).result
        elif bill.short:
            # A payment by weight is not that of its lots, so the shortfall is counted from theirs.
            rules = rulebook.of(bill.contract).within(bill.process)
            paid = payments.payment(rules, bill.price, bill.premium, bill.lots).result - bill.short
            breaches = shortfall_breaches(
                rules,
                price=bill.price,
                premium=bill.premium,
                lots=bill.lots,
                paid=paid,
                has_goods=bill.has_goods,
            )
            bill.cost = sum((breach.charge.result for breach in breaches if breach.buyer_at_fault), ZERO)
        if not result.days or result.days[-1].day != bill.day:
            result.days.append(CashDay(bill.day))
        day = result.days[-1]
        day.due, day.short, day.cost = day.due + bill.owed, day.short + bill.short, day.cost + bill.cost
    return result
