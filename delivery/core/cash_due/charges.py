"""What the closes take from a member's funds besides its payments for goods. They leave less for those."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from decimal import Decimal

from django.db.models import Q

from delivery.core import registry
from delivery.core.cash import buyers_purse, sellers_purse
from delivery.core.cash_due.bills import Bill
from delivery.models import Delivery
from invoicing.invoices.coming import Charge, charges_to_funds
from invoicing.ledger.journal import Purse, holdings
from portal.core import clock
from portal.core.rules import Rulebook
from portal.models import member_of
from rulebook import payments
from rulebook.contracts import ContractRules
from rulebook.errors import MissingParameter
from rulebook.text import Text
from rulebook.working import ZERO
from warehouses.load_out import coming as warehouses


def commission(rules: ContractRules, lots: int, own_rate: str = "commission") -> Decimal:
    """Give the commission on these lots, or zero while its rate is missing, since the step then waits."""
    with suppress(MissingParameter):
        return payments.commission(rules, lots, own_rate).result
    return ZERO


def coming(exchange: str, member: str, rulebook: Rulebook, bills: list[Bill]) -> list[Charge]:
    """List the charges that are known, and those that accrue up to the last bill."""
    close = rulebook.business_day(exchange, clock.now())
    through = max([close, *(bill.day for bill in bills)])
    found = [
        *(
            one
            for process in registry.PROCESSES
            for one in process.charges(exchange, member, rulebook, close, bills)
        ),
        *_beyond_what_is_held(exchange, member, rulebook, close),
        *charges_to_funds(exchange, member, rulebook, through),
        *warehouses.charges_to_funds(exchange, member, rulebook, close, through),
    ]
    return [one for one in found if one.amount > 0]


def _to_be_settled(
    row: Delivery, rulebook: Rulebook, held: Mapping[Purse, Decimal]
) -> Iterator[tuple[str, Text, Decimal]]:
    """Give what a delivery's settlement will take from each side's funds, as far as that is known."""
    rules = rulebook.agreed(row)
    if not row.place_id:
        damages = payments.share_of_value(rules, "damages_share", row.price, row.lots).result
        yield row.seller_id, Text("Damages"), damages - held[sellers_purse(row)]
        return
    for process in registry.owners(row, rules):
        for outcome in filter(None, process.outcomes([row], rulebook).values()):
            breach = outcome.breach
            buyers = breach.charge.result if breach and breach.buyer_at_fault else ZERO
            sellers = breach.charge.result if breach and breach.seller_at_fault else ZERO
            balance = outcome.payment.result + buyers - held[buyers_purse(row)]
            yield row.buyer_id, Text("Balance of the payment"), balance
            yield row.seller_id, Text("Damages"), sellers - held[sellers_purse(row)]
        yield from process.held_charges(row, rules, held)


def _beyond_what_is_held(exchange: str, member: str, rulebook: Rulebook, close: date) -> Iterator[Charge]:
    """Give each payment by weight above the sum paid in, and any damages above the margin."""
    own = Delivery.objects.filter(
        Q(seller__member=member) | Q(buyer__member=member), contract__exchange=exchange
    )
    no_goods = Q(state=Delivery.State.MATCHED, place=None)
    rows = list(own.filter(no_goods | Q(state=Delivery.State.HELD)).select_related("contract").order_by("pk"))
    held = holdings(row.number for row in rows)
    for row in rows:
        day = max(row.pay_day or row.handover_day, close)
        for account, kind, amount in _to_be_settled(row, rulebook, held):
            if member_of(account) == member:
                yield Charge(day, row.number, row.get_absolute_url(), account, kind, amount)
