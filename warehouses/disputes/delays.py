"""Upholding a claim that a factory consigned too slowly (Iron Ore 50-52)."""

from datetime import date
from decimal import Decimal

from django.db.models import Sum

from portal.core import cases, market, slips
from portal.core.transitions import Act
from rulebook import factories
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import ZERO
from warehouses.disputes import costs, doubts, rulings
from warehouses.load_out import consignments, disputed, load_outs
from warehouses.models import Dispute, LoadOut

CONTINUE = "continue"
REPLACED = "replaced"
REFUNDED = "refunded"


def _shortfall(dispute: Dispute, act: Act, days: set[date]) -> tuple[Decimal, Decimal]:
    """Work out how far the factory fell behind on these days, and what it had not consigned by its last day."""
    load_out = dispute.load_out
    assert load_out and load_out.daily_speed
    consignment = consignments.consignment(load_out, act.rules)
    return factories.factory_shortfall(consignment, load_out.daily_speed, days, act.today)


def _unpaid_shortfall(dispute: Dispute, act: Act, *, ends: bool = False) -> tuple[Decimal, Decimal]:
    """Work out what this claim adds to those upheld. Where it `ends` the load-out, the rest is undelivered."""
    load_out = dispute.load_out
    assert load_out
    behind, undelivered = _shortfall(dispute, act, dispute.claimed_days | consignments.failed_days(load_out))
    if ends:
        cases.lock(load_out, LoadOut.State.OPEN)
        load_outs.require_no_pickup(load_out)
        if not undelivered:
            text = Text("The factory's last day has not been missed, so it goes on consigning.")
            raise Refusal(text, article=act.rules.article("Iron Ore 51"), field="remedy")
        undelivered = load_out.left
    paid = load_out.disputes.aggregate(slow=Sum("behind"), late=Sum("undelivered"))
    return max(behind - paid["slow"], ZERO), max(undelivered - paid["late"], ZERO)


def _factory_fell_short(dispute: Dispute, act: Act) -> None:
    behind = _shortfall(dispute, act, dispute.claimed_days)[0]
    # Days at full speed can still show that an earlier shortfall was not made up by the last day.
    if not behind and not _unpaid_shortfall(dispute, act)[1]:
        raise Refusal(Text("On those days the factory had yet to start, or kept up with its daily speed."))


@rulings.DISPUTES.transition(
    "uphold",
    Text("Uphold the claim"),
    done=Text("The factory has been charged."),
    actors="exchange_id",
    states=[Dispute.State.FILED],
    conditions=[rulings.of_kind(Dispute.Kind.DELAY), _factory_fell_short],
    confirm=True,
)
def uphold_delay(dispute: Dispute, act: Act, *, remedy: str, price: Decimal | None) -> None:
    """Make the factory pay for its shortfall against the schedule. The claimed days cost the owner no late fee."""
    load_out = dispute.load_out
    assert load_out
    known = market.last_delivery_price(dispute.product, act.moment.rulebook)
    price = known if price is None else price
    if not price or price < 0:
        raise Refusal(
            Text("Give the one-off delivery price of the last delivery month."),
            article=act.rules.article("Iron Ore 50"),
            field="price",
        )
    dispute.behind, dispute.undelivered = _unpaid_shortfall(dispute, act, ends=remedy != CONTINUE)
    if not known and (latest := disputed.latest_price(dispute.product, act.today)):
        known = latest.result
    slips.query(dispute, doubts.of_price(price, known), topic="price")
    paid = factories.compensation(
        act.rules,
        act.rules.per_unit(price),
        behind=dispute.behind,
        undelivered=dispute.undelivered,
        refunded=load_out.left if remedy == REFUNDED else ZERO,
    )
    if remedy == REFUNDED:
        load_outs.take_back_premiums(load_out, act.rules, act.today)
    costs.compensate(dispute, act.moment.business_day, paid)
    dispute.warehouse_at_fault = True
    dispute.working = paid.working
    rulings.decide(act.by, dispute, act.rules, act.today, paid.working[-1].text, remedy=False)
    if remedy != CONTINUE:
        text = (
            Text("The rest was refunded.")
            if remedy == REFUNDED
            else Text("The exchange supplies the rest from elsewhere.")
        )
        load_outs.end(act.by, load_out, LoadOut.State.ENDED, text, max(dispute.claimed_days))
    elif load_out.finished_on:
        LoadOut.objects.filter(pk=load_out.pk).update(late_fee_due=True)
