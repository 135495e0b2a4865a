"""The payments for goods that a member owes. A shortfall on one of them is a default."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from django.urls import reverse

from delivery.core.cash import buyers_purse, for_auction, settled_between_the_sides, turn
from delivery.models import Delivery, Efp, Expiry, Lading, Obligation
from delivery.processes.lading import figures
from invoicing.services.ledger import holdings
from portal.core.rules import Rulebook
from rulebook import payments
from rulebook.charges import shortfall_breaches
from rulebook.contracts import ContractRules
from rulebook.errors import MissingParameter
from rulebook.lading import Priced
from rulebook.positions import LONG
from rulebook.working import ZERO


@dataclass
class Bill:
    """A delivery's payment, or an estimate for an obligation that has no place yet."""

    number: str
    url: str
    rules: ContractRules
    account: str
    day: date
    price: Decimal
    premium: Decimal
    lots: int
    payment: Decimal
    held: Decimal
    has_goods: bool = True
    estimate: bool = False
    # An estimate that has the weight and the premiums of the goods in it.
    weighed: bool = False
    all_or_nothing: bool = False
    short: Decimal = ZERO

    @property
    def owed(self) -> Decimal:
        return max(self.payment - self.held, ZERO)

    @property
    def cost(self) -> Decimal:
        """What the default on its shortfall would cost."""
        if not self.short:
            return ZERO
        if self.all_or_nothing:
            return payments.share_of(self.rules, "damages_share", self.payment).result
        # A payment by weight is not that of its lots, so the shortfall is counted from theirs.
        paid = payments.payment(self.rules, self.price, self.premium, self.lots).result - self.short
        breaches = shortfall_breaches(
            self.rules,
            price=self.price,
            premium=self.premium,
            lots=self.lots,
            paid=paid,
            has_goods=self.has_goods,
        )
        return sum((breach.charge.result for breach in breaches if breach.buyer_at_fault), ZERO)


def _unpaid(exchange: str, member: str) -> QuerySet[Delivery]:
    states = [Delivery.State.MATCHED, Delivery.State.AWAITING_GOODS]
    rows = Delivery.objects.filter(contract__exchange=exchange, buyer__member=member, state__in=states)
    return rows.select_related("contract").defer("working", "reasons")


def _paying_efps(exchange: str, member: str) -> QuerySet[Efp]:
    states = [Efp.State.ACCEPTED, Efp.State.PAYING]
    rows = Efp.objects.filter(exchange=exchange, buyer__member=member, state__in=states, payment__gt=0)
    return rows.select_related("contract").order_by("pk")


def _unmatched(exchange: str, member: str) -> QuerySet[Any]:
    price = Expiry.objects.filter(contract=OuterRef("contract")).values("price")
    rows = Obligation.objects.filter(
        contract__exchange=exchange, account__member=member, side=LONG, state=Obligation.State.OPEN
    )
    return rows.select_related("contract").annotate(expiry_price=Subquery(price)).order_by("pk")


def _weighed(delivery: Delivery, rules: ContractRules) -> Priced | None:
    """What a bill of lading comes to, from its weighing and report until its delivery takes these figures."""
    if delivery.state == Delivery.State.AWAITING_GOODS:
        row = Lading.objects.filter(delivery=delivery).first()
        with suppress(MissingParameter):
            return figures.priced(row, rules) if row and not row.failed else None
    return None


def bills(exchange: str, member: str, rulebook: Rulebook) -> Iterator[Bill]:
    deliveries = sorted(_unpaid(exchange, member), key=turn)
    held = holdings(one.number for one in deliveries)
    excused = settled_between_the_sides(deliveries) | for_auction(deliveries, rulebook.of)
    for one in (one for one in deliveries if one.pk not in excused):
        rules = rulebook.agreed(one).within(one.process)
        terms = one.handover_day, one.price, one.premium, one.lots, one.payment
        if priced := _weighed(one, rules):
            terms = one.handover_day, priced.price, priced.premium, one.lots, priced.payment.result
        yield Bill(
            one.number,
            one.get_absolute_url(),
            rules,
            one.buyer_id,
            *terms,
            held[buyers_purse(one)],
            has_goods=bool(one.place_id),
            estimate=one.state == Delivery.State.AWAITING_GOODS,
            weighed=bool(priced),
        )
    for efp in _paying_efps(exchange, member):
        payment = efp.payment or ZERO
        day = efp.handover_day or rulebook.calendar.add_trading_days(efp.day, 1)
        terms = day, efp.goods_price, ZERO, efp.lots, payment
        advance = sum(holdings([efp.number]).values(), ZERO)
        yield Bill(
            efp.number,
            efp.get_absolute_url(),
            rulebook.of(efp.contract),
            efp.buyer_id,
            *terms,
            advance,
            all_or_nothing=True,
        )
    for row in _unmatched(exchange, member):
        rules, price = rulebook.of(row.contract), row.expiry_price
        value = payments.contract_value(rules, price, row.lots).result
        url = f"{reverse('obligations')}?q={row.number}"
        yield Bill(
            row.number,
            url,
            rules,
            row.account_id,
            rules.timetable.last_delivery_day,
            price,
            ZERO,
            row.lots,
            value,
            row.margin,
            estimate=True,
        )
