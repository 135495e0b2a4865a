"""A seller's receipts can differ in their price, so one pair of a match can make several deliveries."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TypeVar

from delivery.models import Declaration, Delivery, Response
from portal import db
from rulebook import crops, payments
from rulebook.contracts import ContractRules
from rulebook.matching import Stock
from rulebook.text import Text, trimmed
from rulebook.working import Line, Worked
from warehouses.models import Receipt, Registration

Terms = TypeVar("Terms", bound=Hashable)


def _frozen(declarations: Sequence[Declaration]) -> dict[str, list[Receipt]]:
    held = defaultdict(list)
    rows = Receipt.objects.filter(held_for__in=[one.number for one in declarations])
    for receipt in rows.select_related("registration").order_by("registration_id"):
        held[receipt.held_for].append(receipt)
    return held


@dataclass
class _Pile:
    """What is left of one registration's receipts in one declaration."""

    declaration: Declaration
    goods: Registration
    lots: int


def _draw(piles: Iterable[_Pile], lots: int) -> Iterator[tuple[_Pile, int]]:
    for pile in piles:
        if taken := min(pile.lots, lots):
            pile.lots -= taken
            lots -= taken
            yield pile, taken


def split(
    deliveries: list[Delivery],
    declarations: Sequence[Declaration],
    terms_of: Callable[[Registration], Terms],
    price: Callable[[Delivery, Terms], None],
) -> list[Delivery]:
    """Split each unsaved delivery of these declarations' receipts into one for each of their terms.

    A buyer first gets the receipts of the declarations that it responded to, and then the seller's oldest.
    """
    frozen = _frozen(declarations)
    piles: dict[tuple[str, Stock], list[_Pile]] = defaultdict(list)
    for one in declarations:
        piles[one.account_id, one.stock] += [
            _Pile(one, row.registration, row.lots) for row in frozen[one.number]
        ]
    wanted = {(one.buyer_id, one.seller_id, one.stock): one.lots for one in deliveries}
    drawn: dict[object, list[tuple[_Pile, int]]] = defaultdict(list)

    def serve(pair: tuple[str, str, Stock | None], among: Iterable[_Pile], most: int) -> None:
        for pile, lots in _draw(among, min(most, wanted.get(pair, 0))):
            wanted[pair] -= lots
            drawn[pair].append((pile, lots))

    responses = Response.objects.filter(declaration__in=declarations).select_related("declaration")
    for response in responses.order_by("pk"):
        offer = response.declaration
        own = (pile for pile in piles[offer.account_id, offer.stock] if pile.declaration == offer)
        serve((response.account_id, offer.account_id, offer.stock), own, response.lots)
    parts = []
    for whole in deliveries:
        pair = whole.buyer_id, whole.seller_id, whole.stock
        if not whole.stock or not piles[whole.seller_id, whole.stock]:
            parts.append(whole)
            continue
        serve(pair, piles[whole.seller_id, whole.stock], whole.lots)
        by_terms = defaultdict(list)
        for pile, lots in drawn[pair]:
            by_terms[terms_of(pile.goods)].append((pile.declaration.number, pile.goods.pk, lots))
        for terms, sources in by_terms.items():
            parts.append(part := copy(whole))
            part.lots = sum(lots for _, _, lots in sources)
            part.sources = sources
            price(part, terms)
    return parts


def _carried(goods: Registration, rules: ContractRules, day: date) -> Worked:
    """Work out the premium that duty-paid receipts carry into the payment. Others are settled apart (ZCE 71)."""
    age = crops.discount(rules, goods.produced_on, day)
    quality = Decimal(goods.quality_premium)
    if not (quality and rules.has_rule("quality_premium_in_payment")):
        return age
    text = Text("Quality premium: {premium}", premium=trimmed(quality))
    return Worked(
        age.result + quality,
        (*age.working, Line(text, rules.parameter("quality_premium_in_payment").article)),
    )


def priced(
    deliveries: list[Delivery], declarations: Sequence[Declaration], rules: ContractRules, settlement: Worked
) -> list[Delivery]:
    """Split and price the duty-paid deliveries, where their receipts carry premiums into the payment."""
    if not (deliveries and rules.has_rule("premiums_at_registration")):
        return deliveries
    day = deliveries[0].matching_day
    apart = Line(
        Text("The place's premium is settled when the receipts are registered and cancelled."),
        rules.parameter("premiums_at_registration").article,
    )

    def price(part: Delivery, premium: Worked) -> None:
        payment = payments.payment(rules, settlement.result, premium.result, part.lots)
        part.working = (
            *settlement.working,
            *([apart] if part.premium else []),
            *premium.working,
            *payment.working,
        )
        part.premium = premium.result
        part.payment = payment.result

    duty_paid = [one for one in declarations if not one.bonded]
    return split(deliveries, duty_paid, lambda goods: _carried(goods, rules, day), price)


def describe(declarations: Sequence[Declaration], rules: ContractRules) -> None:
    """Say what the frozen receipts are, for buyers that choose among them."""
    frozen = _frozen(declarations)
    for one in declarations:
        lots: Counter[tuple[str, Decimal, tuple[Line, ...]]] = Counter()
        for receipt in frozen[one.number]:
            goods = receipt.registration
            age = crops.discount(rules, goods.produced_on, one.day).working
            lots[goods.brand, Decimal(goods.quality_premium), age] += receipt.lots
        lines = []
        for (brand, quality, age), count in lots.items():
            text = Text(
                "Receipts for {lots} lots, quality premium {premium}", lots=count, premium=trimmed(quality)
            )
            lines += [Line(Text("{name}: {finding}", name=brand, finding=text) if brand else text), *age]
        one.goods = tuple(lines)
    db.update_rows(declarations, "goods")
