"""The additional payment notice, the handover day, and the statements of bonded goods (old Delivery 18-21 and 23)."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from delivery.lading import confirmation, figures, progress
from delivery.models import Delivery, Lading
from delivery.selectors.cash import buyers_purse
from delivery.services import announcing, bonded, matching, settlement
from invoicing.services import billing
from invoicing.services.ledger import Journal, holdings
from portal.models import User
from portal.permissions import Permission, require
from portal.services import cases, documents, todos
from rulebook import lading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import ZERO, Worked
from warehouses.models import BondedSale
from warehouses.services import bonded_sales

State = Lading.State


def ask(row: Lading, rules: ContractRules, day: date) -> None:
    """From here on it is a delivery like any other, whose payment the next close collects."""
    delivery, priced = row.delivery, figures.priced(row, rules)
    assert priced
    counted_from = matching.counted_from(delivery.contract, rules, day)
    # A close that was held up leaves the buyer a whole trading day to pay.
    handover_day = rules.calendar.add_trading_days(counted_from, 1 if counted_from == day else 2)
    delivery.state, delivery.handover_day, delivery.bonded = Delivery.State.MATCHED, handover_day, row.bonded
    delivery.quality_premium = row.quality_premium if row.letter_premium is None else row.letter_premium
    delivery.brand_premium = row.brand.premium if row.brand else ZERO
    delivery.price, delivery.premium, delivery.payment = priced.price, priced.premium, priced.payment.result
    delivery.working = delivery.working[:1] + priced.payment.working
    delivery.save()
    advance = holdings([delivery.number])[buyers_purse(delivery)]
    if balance := max(delivery.payment - advance, ZERO):
        todos.open_all([announcing.payment_todo(delivery, rules, balance)])
    billings = billing.unsaved(
        delivery.number,
        delivery.get_absolute_url(),
        delivery.contract,
        row.owner_id,
        row.buyer_id,
        delivery.payment,
        bonded_on=handover_day if row.bonded else None,
    )
    billing.open_all(
        billings, rules, rules.calendar.add_trading_days(handover_day, -1), {delivery.number: handover_day}
    )
    row.state, row.quantity, row.postponement = State.PAYING, priced.quantity, ""
    _issue_notices(row, rules, advance, balance)
    text = Text(
        "The payment is {amount} yuan, and is due at the close of {day}.",
        amount=delivery.payment,
        day=handover_day,
    )
    progress.move(None, row, rules, text, tell=row.sides)


def _issue_notices(row: Lading, rules: ContractRules, advance: Decimal, balance: Decimal) -> None:
    delivery, public = row.delivery, confirmation.goods(row)
    way = Text("By the two sides' confirmation letter") if row.by_letter else Text("By the Bill of Lading")
    facts = [*figures.parties(row, rules), *public, (Text("Payment (yuan)"), delivery.payment)]
    confirmed = [
        (Text("How confirmed"), way),
        (Text("Filed on"), row.notified_on),
        (Text("Handover day"), delivery.handover_day),
    ]
    owed = [
        (Text("Advance (yuan)"), advance),
        (Text("Left to pay (yuan)"), balance),
        (Text("Due"), rules.moment(delivery.handover_day)),
    ]
    documents.file_all(
        [
            paper
            for kind, title, firms, more in (
                ("handover_notification", Text("Handover Confirmation Notification"), row.sides, confirmed),
                ("payment_notice", Text("Additional Payment Notice"), [row.buyer_member], owed),
            )
            for paper in documents.sheet(
                row.exchange_id,
                row.number,
                kind,
                title,
                firms,
                [*facts, *more],
                delivery.working,
                public=public,
            )
        ]
    )


def pay(deliveries: list[Delivery], rules: ContractRules, day: date) -> None:
    """At the close of the handover day, once the buyers' money has been collected."""
    by_key = {one.pk: one for one in deliveries}
    journal = Journal(deliveries[0].contract.exchange_id, day, [one.number for one in deliveries])
    outcomes, sales = [], []
    for row in Lading.objects.filter(delivery__in=by_key).select_related("place").order_by("pk"):
        one = row.delivery = by_key[row.delivery_id]
        dry = figures.dry_weight(row)
        assert dry and row.quantity
        due = lading.Priced(one.price, one.premium, row.quantity, Worked(one.payment, ()))
        row.quantity, payment, breach = lading.settled(
            rules, row.lots, dry.result, due, journal.held[buyers_purse(one)]
        )
        one.delivered_lots = one.lots
        outcomes.append(settlement.Outcome(one, payment, breach))
        if one.bonded and payment.result:
            shown = Worked(payment.result, one.working + payment.working)
            sales.append(bonded.sale(one, one.lots - (breach.lots if breach else 0), shown, row.quantity))
        row.state = State.SETTLED if payment.result else State.ENDED
        text = Text("The buyer paid for {weight}.", weight=row.with_unit(row.quantity))
        if breach and breach.buyer_at_fault:
            text = Text("{event} Any other goods on the Bill of Lading remain the seller's.", event=text)
        progress.move(None, row, rules, text, tell=[row.operator])
    settlement.settle(outcomes, rules, journal)
    journal.post()
    bonded_sales.record(rules, sales, day)


@transaction.atomic
def ask_customs_statement(row: Lading, *, by: User) -> Lading:
    """For a buyer that imports its bonded goods."""
    require(by, Permission.DECLARE, row.buyer_member)
    moment, rules = progress.enter(row, State.SETTLED)
    if not row.bonded or row.customs_statement_on:
        raise Refusal(Text("This does not apply here."))
    sale = BondedSale.objects.select_related("place").get(subject=row.delivery.number)
    row.customs_statement_on, due_day = (
        moment.today,
        rules.period_end(moment.today, "customs_clearance_period"),
    )
    notes = [bonded_sales.declared_price(sale), Text("Present this to customs by {day}.", day=due_day)]
    documents.file_all(
        [bonded_sales.statement(sale, rules, bonded_sales.CUSTOMS, row.buyer, row.number, notes)]
    )
    progress.move(by, row, rules, Text("The exchange issued the statement for customs."))
    clear = cases.todo(
        row,
        row.buyer_member,
        "page",
        Text("Clear the goods of {number} through customs", number=row.number),
        Text("The time for clearing with this statement has passed."),
        rules.day_end(due_day),
        optional=True,
    )
    # It has a subject of its own, so that it stays until the buyer dismisses it.
    clear.subject = f"{row.number} customs"
    todos.open_all([clear])
    return row
