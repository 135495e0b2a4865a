"""Paying out what a delivery holds, once it is known what was handed over."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from delivery.core import defaults
from delivery.core.cash import buyers_purse, sellers_purse
from delivery.models import Delivery
from invoicing.invoices import billing
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind
from portal import db
from portal.core import audit
from rulebook.charges import Breach
from rulebook.contracts import ContractRules
from rulebook.text import Text
from rulebook.working import ZERO, Line, Worked


class Outcome(NamedTuple):
    """What a delivery comes to: the seller's payment, and any default.

    With `in_full`, nothing is retained and the exchange takes no part in the invoice (Delivery 50).
    `quantity` is what was paid for, in the product's unit, where that is not the weight of the delivered lots.
    """

    delivery: Delivery
    payment: Worked
    breach: Breach | None = None
    in_full: bool = False
    quantity: Decimal | None = None


OUTCOME_FIELDS = ("state", "delivered_lots", "settled_quantity", "settled_payment", "seller_paid_on")


def conclude(
    one: Delivery, rules: ContractRules, day: date, payment: Decimal, quantity: Decimal | None = None
) -> None:
    """Set the outcome of a delivery whose `delivered_lots` are final. The caller saves `OUTCOME_FIELDS`."""
    one.settled_quantity = rules.quantity(one.delivered_lots or 0) if quantity is None else quantity
    one.settled_payment = payment
    one.seller_paid_on = day if payment else None


def empty_purses(delivery: Delivery, journal: Journal) -> None:
    left_over = Line(Text("What was held beyond the payment and any charge goes back."))
    journal.give_back(Kind.REFUND, buyers_purse(delivery), left_over)
    journal.give_back(Kind.MARGIN_REFUND, sellers_purse(delivery), left_over)


def settle(outcomes: Sequence[Outcome], rules: ContractRules, journal: Journal) -> None:
    """Pay the sellers and charge the defaults of one contract and process. The caller posts the journal."""
    failures = []
    events = []
    for one, payment, breach, in_full, quantity in outcomes:
        if in_full:
            journal.charge(Kind.PROCEEDS, buyers_purse(one), Purse.of(one.seller_id), payment, one.number)
        else:
            billing.pay_seller(journal, rules, buyers_purse(one), one.seller_id, payment, bonded=one.bonded)
        if breach:
            one.delivered_lots = (one.delivered_lots or 0) - breach.lots
            failures.append(
                defaults.from_breach(breach, one.contract, journal.day, one.buyer_id, one.seller_id, one)
            )
        conclude(one, rules, journal.day, payment.result, quantity)
        unfinished = Delivery.State.HANDED_OVER if payment.result else Delivery.State.ENDED
        one.state = Delivery.State.COMPLETE if in_full else unfinished
        one.pay_day = one.pay_day and journal.day
        text = Text("The held payment was settled, at {amount} yuan.", amount=payment.result)
        events.append((one.number, text))
    deliveries = [outcome.delivery for outcome in outcomes]
    audit.record_all(None, "paid", events)
    defaults.enforce(deliveries[0].contract, failures, journal)
    for one in deliveries:
        empty_purses(one, journal)
    db.update_rows(deliveries, *OUTCOME_FIELDS, "pay_day")
    invoiced = {one.number: ZERO if in_full else payment.result for one, payment, _, in_full, _ in outcomes}
    billing.hand_over(invoiced, rules, deferred_to=deliveries[0].pay_day)
