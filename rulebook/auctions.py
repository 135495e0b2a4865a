"""Procurement and auction of receipts after a default (DCE 2013 159-179).

An auction sells the receipts that a buyer did not pay for, at a rising price. A procurement buys those that a
seller did not hand in, at a falling one.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from rulebook.contracts import ContractRules
from rulebook.payments import at_rate, contract_value
from rulebook.text import Text, percent, trimmed
from rulebook.working import Worked, down_to_tick, to_fen


def opening_price(rules: ContractRules, price: Decimal, *, selling: bool) -> Worked:
    """Work out the opening price. It is also the limit, so it rounds to the tick towards the delivery price."""
    share = rules.parameter("auction_floor_share" if selling else "procurement_ceiling_share")
    tick = rules.value("tick")
    exact = price * share.value
    opening = trimmed(math.ceil(exact / tick) * tick if selling else down_to_tick(exact, tick))
    text = Text(
        "Opening price: {share} of {price}, in whole ticks: {opening}",
        share=percent(share.value),
        price=trimmed(price),
        opening=opening,
    )
    return Worked.of(opening, text, share)


class Order(NamedTuple):
    """A bid, which stands at every price from the opening one to its `limit`. `sequence` is its place in time."""

    bidder: int
    limit: Decimal
    lots: int
    sequence: int


class Trade(NamedTuple):
    bidder: int
    price: Decimal
    lots: int


@dataclass(frozen=True)
class Bidding:
    """The orders for some lots. `step` is the tick: positive in an auction, and negative in a procurement."""

    lots: int
    opening: Decimal
    step: Decimal
    orders: Sequence[Order]

    def reaches(self, limit: Decimal, price: Decimal) -> bool:
        return (limit - price) * self.step >= 0

    def standing_at(self, price: Decimal) -> list[Order]:
        """Each bidder's largest order that reaches this price: the largest first, then the earliest."""
        reaching = (order for order in self.orders if self.reaches(order.limit, price))
        largest: dict[int, Order] = {}
        for order in sorted(reaching, key=lambda order: (-order.lots, order.sequence)):
            largest.setdefault(order.bidder, order)
        return list(largest.values())

    def ordered_at(self, price: Decimal) -> int:
        return sum(order.lots for order in self.standing_at(price))

    @property
    def price(self) -> Decimal:
        """The latest price. It moves on by a tick while the orders at it cover all the lots (DCE 2013 172)."""
        for limit in sorted({order.limit for order in self.orders}, reverse=self.step > 0):
            if self.ordered_at(limit) >= self.lots:
                return trimmed(limit + self.step)
        return self.opening

    def trades(self) -> list[Trade]:
        """Fill orders at the latest price, then at the one before: by quantity, and then by time (DCE 2013 173).

        A bidder's lots at the latest price are part of its order at the one before, not on top of it.
        """
        latest = self.price
        left = self.lots
        trades = []
        won: Counter[int] = Counter()
        for price in (latest,) if latest == self.opening else (latest, latest - self.step):
            for order in self.standing_at(price):
                if lots := min(order.lots - won[order.bidder], left):
                    trades.append(Trade(order.bidder, trimmed(price), lots))
                    won[order.bidder] += lots
                    left -= lots
        return trades


def shares(traded_lots: int, defaults: Iterable[int], unit_lots: int) -> list[int]:
    """What was traded, shared in proportion to the lots in default (DCE 2013 174).

    Whole units that are left over go to the largest remainders, and among equals to the earliest default.
    """
    units = [lots // unit_lots for lots in defaults]
    parts = [divmod(traded_lots // unit_lots * own, sum(units)) for own in units]
    spare = traded_lots // unit_lots - sum(whole for whole, _ in parts)
    lucky = sorted(range(len(parts)), key=lambda index: -parts[index][1])[:spare]
    return [(whole + (index in lucky)) * unit_lots for index, (whole, _) in enumerate(parts)]


def own_price(price: Decimal, traded_at: Decimal, *, selling: bool) -> Decimal:
    """Give the side that did not default the better of the delivery price and the trade's (DCE 2013 176)."""
    return max(price, traded_at) if selling else min(price, traded_at)


def price_difference(rules: ContractRules, price: Decimal, traded_at: Decimal, lots: int) -> Worked:
    amount = contract_value(rules, abs(price - traded_at), lots).result
    text = Text(
        "The defaulter makes up the difference between {price} and {traded} on {lots} lots: {amount}",
        price=trimmed(price),
        traded=trimmed(traded_at),
        lots=lots,
        amount=amount,
    )
    return Worked.of(amount, text, article="DCE 2013 176")


def overseas_gain(rules: ContractRules, price: Decimal, traded_at: Decimal, lots: int) -> Worked:
    """Work out what an overseas buyer keeps when its receipts fetch more than the delivery price (ZCE 78)."""
    amount = contract_value(rules, traded_at - price, lots).result
    text = Text(
        "The overseas buyer gets the difference between {price} and {traded} on {lots} lots: {amount}",
        price=trimmed(price),
        traded=trimmed(traded_at),
        lots=lots,
        amount=amount,
    )
    return Worked.of(amount, text, article="ZCE 78")


def fee(rules: ContractRules, lots: int) -> Worked:
    """Work out the fee, which is charged on all the tonnes put up, whether traded or not (DCE 2013 179)."""
    rate = rules.parameter("auction_fee")
    if rules.value("unit") == "tonne":
        return at_rate(rules, rate, lots, Text("Fee: {rate} × {quantity} {unit} put up = {amount}"))
    weight = rules.parameter("tonnes_per_unit")
    quantity = rules.quantity(lots)
    amount = to_fen(rate.value * quantity * weight.value)
    text = Text(
        "Fee: {rate} a tonne × {quantity} {unit} put up × {weight} t each = {amount}",
        rate=rate.value,
        quantity=quantity,
        unit=rules.unit,
        weight=weight.value,
        amount=amount,
    )
    return Worked.of(amount, text, rate, weight)
