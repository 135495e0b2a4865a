"""Upholding a claim that a factory consigned too slowly (Iron Ore 50-52)."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Sum

from portal.core import cases, market, slips
from portal.core.permissions import Permission, require
from portal.models import User
from rulebook import factories
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import ZERO
from warehouses.disputes import doubts, rulings
from warehouses.load_out import consignments, disputed, load_outs
from warehouses.models import Dispute, LoadOut

State, Matter = Dispute.State, Dispute.Kind
CONTINUE, REPLACED, REFUNDED = "continue", "replaced", "refunded"


def _measure(dispute: Dispute, rules: ContractRules, today: date, *, ends: bool) -> None:
    """Set what this claim adds to those already upheld."""
    load_out, claimed = dispute.load_out, dispute.claimed_days
    assert load_out and load_out.daily_speed
    terms = consignments.consignment(load_out, rules), load_out.daily_speed
    behind, undelivered = factories.factory_shortfall(
        *terms, claimed | consignments.failed_days(load_out), today
    )
    paid = load_out.disputes.aggregate(slow=Sum("behind"), late=Sum("undelivered"))
    # Days at full speed can still show that an earlier shortfall was not made up by the last day.
    if not factories.factory_shortfall(*terms, claimed, today)[0] and undelivered <= paid["late"]:
        raise Refusal(Text("On those days the factory had yet to start, or kept up with its daily speed."))
    if ends:
        cases.lock(load_out, LoadOut.State.OPEN)
        load_outs.require_no_pickup(load_out)
        if not undelivered:
            text = Text("The factory's last day has not been missed, so it goes on consigning.")
            raise Refusal(text, article=rules.article("Iron Ore 51"), field="remedy")
        undelivered = load_out.left
    dispute.behind, dispute.undelivered = (
        max(behind - paid["slow"], ZERO),
        max(undelivered - paid["late"], ZERO),
    )


@transaction.atomic
def uphold_delay(dispute: Dispute, *, by: User, remedy: str, price: Decimal | None) -> Dispute:
    """The quantities come from the schedule and the trucks. The claimed days cost the owner no late fee."""
    require(by, Permission.REVIEW, dispute.exchange_id)
    moment, rules = rulings.enter(dispute, State.FILED, kinds=(Matter.DELAY,))
    load_out = dispute.load_out
    assert load_out
    known = market.last_delivery_price(dispute.product, moment.rulebook)
    price = known if price is None else price
    if not price or price < 0:
        raise Refusal(
            Text("Give the one-off delivery price of the last delivery month."),
            article=rules.article("Iron Ore 50"),
            field="price",
        )
    _measure(dispute, rules, moment.today, ends=remedy != CONTINUE)
    if not known and (latest := disputed.latest_price(dispute.product, moment.today)):
        known = latest.result
    slips.query(dispute, doubts.of_price(price, known), topic="price")
    paid = factories.compensation(
        rules,
        rules.per_unit(price),
        behind=dispute.behind,
        undelivered=dispute.undelivered,
        refunded=load_out.left if remedy == REFUNDED else ZERO,
    )
    if remedy == REFUNDED:
        load_outs.take_back_premiums(load_out, rules, moment.today)
    rulings.compensate(dispute, moment.business_day, paid)
    dispute.warehouse_at_fault, dispute.working = True, paid.working
    rulings.decide(by, dispute, rules, moment.today, paid.working[-1].text, remedy=False)
    if remedy != CONTINUE:
        text = (
            Text("The rest was refunded.")
            if remedy == REFUNDED
            else Text("The exchange supplies the rest from elsewhere.")
        )
        load_outs.end(by, load_out, LoadOut.State.ENDED, text, max(dispute.claimed_days))
    elif load_out.finished_on:
        LoadOut.objects.filter(pk=load_out.pk).update(late_fee_due=True)
    return dispute
