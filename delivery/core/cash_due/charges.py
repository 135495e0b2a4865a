"""What the closes take from a member's funds besides its payments for goods. They leave less for those."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal

from django.db.models import Q
from django.urls import reverse

from delivery.core import offers
from delivery.core.cash import buyers_purse, sellers_purse
from delivery.core.cash_due.bills import Bill
from delivery.models import Declaration, Deferral, Delivery, Efp, Handover, Lading, Shipment
from delivery.processes.eggs import deferrals
from delivery.processes.fot import handovers
from delivery.processes.lading import figures as lading
from invoicing.selectors.coming import Charge, charges_to_funds
from invoicing.services.ledger import holdings
from portal.core import clock
from portal.core.rules import Rulebook
from portal.models import Contract, member_of
from rulebook import payments
from rulebook.contracts import LADING, ROLLING, ContractRules
from rulebook.errors import MissingParameter
from rulebook.positions import LONG, SHORT
from rulebook.text import Text
from rulebook.working import ZERO
from warehouses.load_out import coming as warehouses


def commission(rules: ContractRules, lots: int, own_rate: str = "commission") -> Decimal:
    """Nothing while its rate is missing, since the step that charges it waits too."""
    with suppress(MissingParameter):
        return payments.commission(rules, lots, own_rate).result
    return ZERO


def coming(exchange: str, member: str, rulebook: Rulebook, bills: list[Bill]) -> list[Charge]:
    """All that is known, and what accrues up to the last bill. A buyer's top-up counts towards its bill."""
    close = rulebook.business_day(exchange, clock.now())
    through = max([close, *(bill.day for bill in bills)])
    found = [
        *_commissions(exchange, member, rulebook, close),
        *_top_ups(exchange, member, rulebook, {bill.number: bill for bill in bills}),
        *_beyond_what_is_held(exchange, member, rulebook, close),
        *charges_to_funds(exchange, member, rulebook, through),
        *warehouses.charges_to_funds(exchange, member, rulebook, close, through),
    ]
    return [one for one in found if one.amount > 0]


def _commissions(exchange: str, member: str, rulebook: Rulebook, close: date) -> Iterator[Charge]:
    kind = Text("Commission")
    declared = Declaration.objects.filter(
        contract__exchange=exchange, account__member=member, process=ROLLING, state__in=Declaration.STANDING
    )
    for row in declared.select_related("contract").order_by("pk"):
        amount = commission(rulebook.of(row.contract), row.lots)
        yield Charge(row.day, row.number, reverse("declarations"), row.account_id, kind, amount)
    traded = Efp.objects.filter(exchange=exchange, state__in=[Efp.State.APPLIED, Efp.State.ACCEPTED])
    for efp in traded.filter(Q(seller__member=member) | Q(buyer__member=member)).order_by("pk"):
        amount = commission(rulebook.of(efp.contract), efp.lots, "efp_commission")
        for code in (code for code in (efp.seller_id, efp.buyer_id) if member_of(code) == member):
            yield Charge(efp.day, efp.number, efp.get_absolute_url(), code, kind, amount)
    for side in (LONG, SHORT):
        held = Contract.objects.filter(pk__in=offers.contracts_held(member, close, side))
        for contract in held.filter(exchange=exchange, month__lte=close, expired_on=None):
            if (rules := rulebook.of(contract)).awaits_expiry(close):
                for code, lots in sorted(offers.net_at_member(member, contract, close, side).items()):
                    yield Charge(
                        close, contract.code, reverse("positions"), code, kind, commission(rules, lots)
                    )


def _top_ups(exchange: str, member: str, rulebook: Rulebook, bills: dict[str, Bill]) -> Iterator[Charge]:
    rows = Lading.objects.filter(
        exchange=exchange, topped_up=False, state__in=(*Lading.UNCONFIRMED, *Lading.FILED)
    )
    for row in rows.filter(Q(owner__member=member) | Q(buyer__member=member)).order_by("pk"):
        for purse, amount in lading.top_ups(row, rulebook.agreed(row.delivery).within(LADING)):
            if purse.party == member and purse.account:
                kind = Text("Advance or margin topped up")
                yield Charge(
                    row.top_up_day, row.number, row.get_absolute_url(), purse.account, kind, amount.result
                )
                if purse == buyers_purse(row.delivery) and (bill := bills.get(row.delivery.number)):
                    bill.held += amount.result


def _to_be_settled(row: Delivery, rules: ContractRules) -> tuple[Decimal, Decimal, Decimal]:
    """As far as they are known: the buyer's payment with its damages, the seller's damages, and its weight loss."""
    if not row.place_id:
        return ZERO, payments.share_of_value(rules, "damages_share", row.price, row.lots).result, ZERO
    outcome, loss = None, ZERO
    if handover := Handover.objects.filter(delivery=row).first():
        outcome = handovers.outcome(handover, rules)
    elif deferral := Deferral.objects.filter(delivery=row).first():
        outcome = deferrals.outcome(deferral, rules)
        loss = sum((one.result for one in deferrals.weight_losses(deferral, rules)), ZERO)
    elif shipment := Shipment.objects.filter(delivery=row).first():
        return shipment.payment or ZERO, ZERO, ZERO
    if not outcome:
        return ZERO, ZERO, loss
    breach = outcome.breach
    buyers = breach.charge.result if breach and breach.buyer_at_fault else ZERO
    sellers = breach.charge.result if breach and breach.seller_at_fault else ZERO
    return outcome.payment.result + buyers, sellers, loss


def _beyond_what_is_held(exchange: str, member: str, rulebook: Rulebook, close: date) -> Iterator[Charge]:
    """A payment by weight above the sum paid in, and damages above the margin."""
    own = Delivery.objects.filter(
        Q(seller__member=member) | Q(buyer__member=member), contract__exchange=exchange
    )
    no_goods = Q(state=Delivery.State.MATCHED, place=None)
    rows = list(own.filter(no_goods | Q(state=Delivery.State.HELD)).select_related("contract").order_by("pk"))
    held = holdings(row.number for row in rows)
    for row in rows:
        day, about = max(row.pay_day or row.handover_day, close), (row.number, row.get_absolute_url())
        buyers, sellers, loss = _to_be_settled(row, rulebook.agreed(row))
        if row.buyer_member == member:
            yield Charge(
                day, *about, row.buyer_id, Text("Balance of the payment"), buyers - held[buyers_purse(row)]
            )
        if row.seller_member == member:
            yield Charge(day, *about, row.seller_id, Text("Damages"), sellers - held[sellers_purse(row)])
            yield Charge(day, *about, row.seller_id, Text("Weight lost in store"), loss)
