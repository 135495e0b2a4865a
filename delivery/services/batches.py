"""A seller's receipts can differ in their price, so one pair of a match can make several deliveries."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from copy import copy
from datetime import date
from decimal import Decimal
from typing import TypeVar

from delivery.models import Declaration, Delivery
from portal import db
from rulebook import crops, payments
from rulebook.contracts import ContractRules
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


def split(
    deliveries: list[Delivery],
    declarations: Sequence[Declaration],
    terms_of: Callable[[Registration], Terms],
    price: Callable[[Delivery, Terms], None],
) -> list[Delivery]:
    """Each unsaved delivery of these declarations' receipts becomes one for each of their terms, oldest first."""
    frozen = _frozen(declarations)
    left: dict[object, Counter[Terms]] = defaultdict(Counter)
    batches: dict[Terms, set[int]] = defaultdict(set)
    for declaration in declarations:
        for receipt in frozen[declaration.number]:
            terms = terms_of(receipt.registration)
            left[declaration.account_id, declaration.stock][terms] += receipt.lots
            batches[terms].add(receipt.registration_id)
    parts = []
    for whole in deliveries:
        pile, wanted = left.get((whole.seller_id, whole.stock)), whole.lots
        if not pile:
            parts.append(whole)
            continue
        for terms in pile:
            if lots := min(pile[terms], wanted):
                pile[terms] -= lots
                wanted -= lots
                parts.append(part := copy(whole))
                part.lots, part.batches = lots, batches[terms]
                price(part, terms)
    return parts


def _carried(goods: Registration, rules: ContractRules, day: date) -> Worked:
    """The premium that duty-paid receipts carry into the payment, where all others are settled apart (ZCE 71)."""
    age, quality = crops.discount(rules, goods.produced_on, day), Decimal(goods.quality_premium)
    if not (quality and rules.asks("quality_premium_in_payment")):
        return age
    text = Text("Quality premium: {premium}", premium=trimmed(quality))
    return Worked(
        age.result + quality,
        (*age.working, Line(text, rules.parameter("quality_premium_in_payment").article)),
    )


def priced(
    deliveries: list[Delivery], declarations: Sequence[Declaration], rules: ContractRules, settlement: Worked
) -> list[Delivery]:
    if not (deliveries and rules.asks("premiums_at_registration")):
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
        part.premium, part.payment = premium.result, payment.result

    duty_paid = [one for one in declarations if not one.bonded]
    return split(deliveries, duty_paid, lambda goods: _carried(goods, rules, day), price)


def describe(declarations: Sequence[Declaration], rules: ContractRules) -> None:
    """Say what the frozen receipts are, for buyers that choose among them."""
    frozen = _frozen(declarations)
    for one in declarations:
        lots: Counter[tuple[str, Decimal, tuple[Line, ...]]] = Counter()
        for receipt in frozen[one.number]:
            goods = receipt.registration
            lots[
                goods.brand,
                Decimal(goods.quality_premium),
                crops.discount(rules, goods.produced_on, one.day).working,
            ] += receipt.lots
        lines = []
        for (brand, quality, age), count in lots.items():
            text = Text(
                "Receipts for {lots} lots, quality premium {premium}", lots=count, premium=trimmed(quality)
            )
            lines += [Line(Text("{name}: {finding}", name=brand, finding=text) if brand else text), *age]
        one.goods = tuple(lines)
    db.update_rows(declarations, "goods")
