"""A handover's life as the closes drive it: planned at the match, opened once paid for, and settled."""

from datetime import date, datetime
from decimal import Decimal

from delivery.core.settlement import Outcome
from delivery.models import Default, Delivery, Handover
from portal import db
from portal.core import audit, cases, todos
from portal.core.rules import Rulebook
from portal.models import Todo
from rulebook import fot, payments
from rulebook.charges import Breach
from rulebook.contracts import ContractRules
from rulebook.text import Text, percent
from rulebook.working import Line, Worked
from warehouses.goods.terms import keep_terms
from warehouses.inspection import inspections
from warehouses.models import Inspection, Place

State, Fault = Handover.State, Handover.Fault


def described(handover: Handover) -> Text:
    return Text(
        "{quantity} of {product} at {place}",
        quantity=handover.with_unit(handover.quantity),
        product=handover.product_name,
        place=handover.place_id,
    )


def plan(deliveries: list[Delivery], rules: ContractRules) -> None:
    """The site hears of the match with the Delivery Notices (Delivery 14)."""
    if not deliveries:
        return
    places, rows = Place.objects.in_bulk({one.place_id for one in deliveries}), []
    for one in deliveries:
        days = {
            "day": rules.calendar.add_trading_days(one.handover_day, 1),
            "last_day": rules.period_end(one.handover_day, "fot_loading_period"),
        }
        rows.append(Handover(**Handover.of(one), **days, quantity=rules.quantity(one.lots)))
        rows[-1].place, rows[-1].agency_id = places[one.place_id], places[one.place_id].agency_id
    db.insert(rows)
    keep_terms([row.number for row in rows], rules)
    texts = {
        row: Text("Matched: {goods}, to be loaded from {day}.", goods=described(row), day=row.day)
        for row in rows
    }
    audit.record_all(None, "planned", [(row.number, text) for row, text in texts.items()])
    todos.open_all(
        notice for row, text in texts.items() for notice in cases.news(row, "planned", text, [row.operator])
    )


def at_stake(handover: Handover, rules: ContractRules) -> Decimal:
    """What a default on the whole handover costs."""
    return payments.share_of_value(rules, "fot_damages_share", handover.delivery.price, handover.lots).result


def loading_todos(handover: Handover, rules: ContractRules, now: datetime) -> list[Todo]:
    """The sides have work only while there is time to load. The site always has at least a trading day."""
    due_at, goods, most = rules.day_end(handover.last_day), described(handover), at_stake(handover, rules)
    default = Text(
        "What is not handed over is your default. You pay the other side {share} of its value, "
        "which is {amount} yuan for all of it.",
        share=percent(rules.value("fot_damages_share")),
        amount=most,
    )
    sides = [
        cases.todo(handover, member, "page", title, default, due_at, amount=most)
        for member, title in (
            (handover.member, Text("Bring and load {goods}", goods=goods)),
            (handover.buyer_member, Text("Send trucks for {goods}", goods=goods)),
        )
        if now < due_at and handover.handed_over < fot.bounds(rules, handover.lots).least
    ]
    site = cases.todo(
        handover,
        handover.operator,
        "page",
        Text("Weigh out {goods}, and draw up the confirmation", goods=goods),
        Text("The seller cannot be paid, and exchange staff draw up the confirmation in your place."),
        rules.moment(rules.calendar.add_trading_days(max(handover.last_day, now.date()), 1)),
    )
    return [*sides, site]


def start(deliveries: list[Delivery], rules: ContractRules, day: date) -> None:
    """After the close of the handover day. The agency is told now (Delivery 16)."""
    by_key, rulebook = {one.pk: one for one in deliveries}, Rulebook(day)
    for handover in Handover.objects.filter(delivery__in=by_key).select_related("place", "agency"):
        delivery = handover.delivery = by_key[handover.delivery_id]
        everyone = [*handover.sides, handover.operator]
        handover.lots, handover.quantity = (
            delivery.delivered_lots or 0,
            rules.quantity(delivery.delivered_lots or 0),
        )
        handover.default_lots, agreed = delivery.lots - handover.lots, rulebook.agreed(delivery)
        if delivery.state == Delivery.State.ENDED:
            cases.move(
                None,
                handover,
                State.CANCELLED,
                Text("The buyer did not pay, so nothing is loaded."),
                tell=[handover.operator],
            )
        elif handover.agreed:
            state = State.SETTLED if handover.agreement == Handover.Agreement.ALL else State.AGREED
            cases.move(
                None, handover, state, Text("The sides hand the goods over themselves."), tell=everyone
            )
        else:
            handover.agreement, handover.agreement_proposer = "", None
            if agency := handover.agency:
                purpose = Inspection.Purpose.HANDOVER
                handover.report = inspections.order(
                    None, handover, agreed, agency, purpose, handover.quantity, day, due_day=handover.last_day
                )
            text = Text("The buyer has paid, and the goods can be loaded.")
            cases.move(
                None, handover, State.LOADING, text, *loading_todos(handover, agreed, rules.moment(day))
            )


def payment(handover: Handover, rules: ContractRules) -> Worked:
    delivery = handover.delivery
    if handover.agreed:
        return payments.payment(rules, delivery.price, delivery.premium, handover.lots)
    return fot.payment(
        rules,
        handover.lots,
        handover.handed_over,
        price=delivery.price,
        premium=delivery.premium,
        quality_premium=handover.quality_premium,
        deduction_percent=handover.deduction_percent,
    )


def breach(handover: Handover, rules: ContractRules) -> Breach | None:
    """Goods that fail are the seller's default, and so is a shortfall that only a re-weighing found."""
    fault = (handover.at_fault if handover.deliverable else "") or Fault.SELLER
    short = fot.shortfall(
        rules, handover.lots, handover.handed_over, handover.delivery.price, both=fault == Fault.BOTH
    )
    if handover.agreed or not short or fault == Fault.NOBODY:
        return None
    cause = Default.Cause.NOT_LOADED if handover.deliverable else Default.Cause.QUALITY
    return Breach(cause, fault != Fault.SELLER, fault != Fault.BUYER, *short)


def working(handover: Handover, rules: ContractRules) -> tuple[Line, ...]:
    default = breach(handover, rules)
    return payment(handover, rules).working + (default.charge.working if default else ())


def verdict(handover: Handover, rules: ContractRules) -> Text:
    """What the confirmation comes to, in yuan."""
    if handover.deliverable:
        paid = Text(
            "The payment is {amount} yuan, for {weight}.",
            amount=payment(handover, rules).result,
            weight=handover.with_unit(handover.weighed),
        )
    else:
        paid = Text("The goods failed their inspection, so the seller is paid nothing.")
    if not (default := breach(handover, rules)):
        return paid
    known = {"paid": paid, "amount": default.charge.result}
    if default.buyer_at_fault and default.seller_at_fault:
        return Text("{paid} Both sides are in default, and each pays the exchange {amount} yuan.", **known)
    if default.buyer_at_fault:
        return Text("{paid} The buyer is in default, and pays the seller {amount} yuan.", **known)
    return Text("{paid} The seller is in default, and pays the buyer {amount} yuan.", **known)


def outcome(handover: Handover, rules: ContractRules) -> Outcome | None:
    if handover.state == State.AGREED:
        return Outcome(handover.delivery, payment(handover, rules), in_full=True)
    if handover.state != State.SIGNED:
        return None
    weight = fot.paid_weight(rules, handover.lots, handover.handed_over, handover.deduction_percent)
    return Outcome(
        handover.delivery, payment(handover, rules), breach(handover, rules), quantity=weight.result
    )
