"""The loading at an FOT site: planned at the match, and started once the buyer has paid."""

from datetime import date, datetime

from delivery.models import Delivery, Handover
from delivery.processes.fot.figures import at_stake
from portal import db
from portal.core import audit, cases, todos
from portal.core.rules import Rulebook
from portal.models import Todo
from rulebook import fot
from rulebook.contracts import ContractRules
from rulebook.text import Text, percent
from warehouses.goods.terms import keep_terms
from warehouses.inspection import inspections
from warehouses.models import Inspection, Place

State = Handover.State


def described(row: Handover) -> Text:
    return Text(
        "{quantity} of {product} at {place}",
        quantity=row.with_unit(row.quantity),
        product=row.product_name,
        place=row.place_id,
    )


def plan(deliveries: list[Delivery], rules: ContractRules) -> None:
    """Open an FOT handover for each delivery, and tell its site with the Delivery Notices (Delivery 14)."""
    places = Place.objects.in_bulk({one.place_id for one in deliveries})
    rows = []
    for one in deliveries:
        row = Handover(**Handover.of(one), quantity=rules.quantity(one.lots))
        row.day = rules.calendar.add_trading_days(one.handover_day, 1)
        row.last_day = rules.period_end(one.handover_day, "fot_loading_period")
        row.place = places[one.place_id]
        row.agency_id = row.place.agency_id
        rows.append(row)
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


def loading_todos(row: Handover, rules: ContractRules, now: datetime) -> list[Todo]:
    """Make the sides' to-dos, while there is time to load, and the site's, which gets at least a trading day."""
    due_at = rules.day_end(row.last_day)
    goods = described(row)
    most = at_stake(row, rules)
    default = Text(
        "What is not handed over is your default. You pay the other side {share} of its value, "
        "which is {amount} yuan for all of it.",
        share=percent(rules.value("fot_damages_share")),
        amount=most,
    )
    sides = [
        cases.todo(row, member, "page", title, default, due_at, amount=most)
        for member, title in (
            (row.member, Text("Bring and load {goods}", goods=goods)),
            (row.buyer_member, Text("Send trucks for {goods}", goods=goods)),
        )
        if now < due_at and row.handed_over < fot.bounds(rules, row.lots).least
    ]
    site = cases.todo(
        row,
        row.operator,
        "page",
        Text("Weigh out {goods}, and draw up the confirmation", goods=goods),
        Text("The seller cannot be paid, and exchange staff draw up the confirmation in your place."),
        rules.moment(rules.calendar.add_trading_days(max(row.last_day, now.date()), 1)),
    )
    return [*sides, site]


def start(deliveries: list[Delivery], rules: ContractRules, day: date) -> None:
    """Start the loading of what was paid for on the handover day, and order its inspection (Delivery 16)."""
    by_key = {one.pk: one for one in deliveries}
    rulebook = Rulebook(day)
    for row in Handover.objects.filter(delivery__in=by_key).select_related("place", "agency"):
        delivery = row.delivery = by_key[row.delivery_id]
        everyone = [*row.sides, row.operator]
        row.lots = delivery.delivered_lots or 0
        row.quantity = rules.quantity(row.lots)
        row.default_lots = delivery.lots - row.lots
        agreed = rulebook.agreed(delivery)
        if delivery.state == Delivery.State.ENDED:
            text = Text("The buyer did not pay, so nothing is loaded.")
            cases.move(None, row, State.CANCELLED, text, tell=[row.operator])
        elif row.agreed:
            state = State.SETTLED if row.agreement == Handover.Agreement.ALL else State.AGREED
            cases.move(None, row, state, Text("The sides hand the goods over themselves."), tell=everyone)
        else:
            row.agreement = ""
            row.agreement_proposer = None
            if agency := row.agency:
                purpose = Inspection.Purpose.HANDOVER
                row.report = inspections.order(
                    None, row, agreed, agency, purpose, row.quantity, day, due_day=row.last_day
                )
            text = Text("The buyer has paid, and the goods can be loaded.")
            cases.move(None, row, State.LOADING, text, *loading_todos(row, agreed, rules.moment(day)))
