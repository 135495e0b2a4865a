"""A handover's life as the closes drive it: planned at the match, opened once paid for, and settled."""

from datetime import date

from delivery.models import Default, Delivery, Handover
from delivery.services.settlement import Outcome
from portal import db
from portal.models import Todo
from portal.services import audit, cases, todos
from rulebook import fot, payments
from rulebook.charges import Breach
from rulebook.contracts import ContractRules
from rulebook.text import Text, percent
from rulebook.working import Worked
from warehouses.models import Inspection, Place
from warehouses.services import inspections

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
        rows[-1].place = places[one.place_id]
    db.insert(rows)
    texts = {
        row: Text("Matched: {goods}, to be loaded from {day}.", goods=described(row), day=row.day)
        for row in rows
    }
    audit.record_all(None, "planned", [(row.number, text) for row, text in texts.items()])
    todos.open_all(
        notice for row, text in texts.items() for notice in cases.news(row, "planned", text, [row.operator])
    )


def loading_todos(handover: Handover, rules: ContractRules) -> list[Todo]:
    due_at, goods = rules.day_end(handover.last_day), described(handover)
    default = Text(
        "What is not handed over is a default, and costs {share} of its value.",
        share=percent(rules.value("fot_damages_share")),
    )
    at_stake = payments.share_of_value(
        rules, "fot_damages_share", handover.delivery.price, handover.lots
    ).result
    return [
        cases.todo(
            handover,
            handover.member,
            "page",
            Text("Bring and load {goods}", goods=goods),
            default,
            due_at,
            amount=at_stake,
        ),
        cases.todo(
            handover,
            handover.buyer_member,
            "page",
            Text("Send trucks for {goods}", goods=goods),
            default,
            due_at,
            amount=at_stake,
        ),
        cases.todo(
            handover,
            handover.operator,
            "page",
            Text("Weigh out {goods}, and draw up the confirmation", goods=goods),
            Text("The seller cannot be paid."),
            rules.moment(rules.calendar.add_trading_days(handover.last_day, 1)),
        ),
    ]


def start(deliveries: list[Delivery], rules: ContractRules, day: date) -> None:
    """After the close of the handover day. The agency is told now (Delivery 16)."""
    by_key = {one.pk: one for one in deliveries}
    for handover in Handover.objects.filter(delivery__in=by_key).select_related("place__agency"):
        delivery = handover.delivery = by_key[handover.delivery_id]
        everyone = [*handover.sides, handover.operator]
        handover.lots, handover.quantity = (
            delivery.delivered_lots or 0,
            rules.quantity(delivery.delivered_lots or 0),
        )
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
            if agency := handover.place.agency:
                purpose = Inspection.Purpose.HANDOVER
                handover.report = inspections.order(
                    None, handover, rules, agency, purpose, handover.quantity, day, due_day=handover.last_day
                )
            text = Text("The buyer has paid, and the goods can be loaded.")
            cases.move(None, handover, State.LOADING, text, *loading_todos(handover, rules))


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


def outcome(handover: Handover, rules: ContractRules) -> Outcome | None:
    if handover.state not in (State.SIGNED, State.AGREED):
        return None
    return Outcome(
        handover.delivery, payment(handover, rules), breach(handover, rules), in_full=handover.agreed
    )
