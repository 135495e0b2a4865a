"""The additional payment notice, the handover day, and the statements of bonded goods (old Delivery 18-21 and 23)."""

from datetime import date

from delivery.core import announcing, bonded, matching, settlement
from delivery.core.cash import buyers_purse
from delivery.models import Delivery, Lading
from delivery.processes.lading import figures, papers, progress, stakes
from delivery.processes.lading.workflow import LADINGS
from invoicing.invoices import billing
from invoicing.ledger.journal import Journal, holdings
from portal.core import cases, documents, todos
from portal.core.transitions import Act
from rulebook import lading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import ZERO, Worked
from warehouses.models import BondedSale
from warehouses.receipts import bonded_sales

State = Lading.State


def ask(row: Lading, rules: ContractRules, day: date) -> None:
    """Fix the payment and ask the buyer for it. The handover day collects it as for any other delivery."""
    delivery = row.delivery
    priced = figures.priced(row, rules)
    assert priced
    counted_from = matching.counted_from(delivery.contract, rules, day)
    # A close that was held up leaves the buyer a whole trading day to pay.
    handover_day = rules.calendar.add_trading_days(counted_from, 1 if counted_from == day else 2)
    delivery.state = Delivery.State.MATCHED
    delivery.handover_day = handover_day
    delivery.bonded = row.bonded
    delivery.quality_premium = row.quality_premium if row.letter_premium is None else row.letter_premium
    delivery.brand_premium = row.brand_premium
    delivery.price = priced.price
    delivery.premium = priced.premium
    delivery.payment = priced.payment.result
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
    papers.issue_notices(row, rules, advance, balance)
    row.state = State.PAYING
    row.quantity = priced.quantity
    row.postponement = ""
    text = Text(
        "The payment is {amount} yuan, and is due at the close of {day}.",
        amount=delivery.payment,
        day=handover_day,
    )
    if beyond := stakes.of_weight(row, rules, delivery.price):
        text = Text("{event} {next}", event=text, next=beyond)
    progress.move(None, row, rules, text, tell=row.sides)


def settle(row: Lading, rules: ContractRules, journal: Journal, result: lading.Settled) -> None:
    """Pay out and charge, and put the outcome on the row. The caller posts the journal and saves the row."""
    delivery = row.delivery
    quantity, payment, breach = result
    delivery.delivered_lots = delivery.lots
    settlement.settle([settlement.Outcome(delivery, payment, breach, quantity=quantity)], rules, journal)
    row.state = State.SETTLED if payment.result else State.ENDED
    row.default_summary = delivery.defaults.latest("pk").summary if breach else None


def pay(row: Lading, rules: ContractRules, day: date) -> None:
    """Pay the seller at the close of the handover day, once the buyer's money has been collected."""
    one = row.delivery
    dry = figures.dry_weight(row)
    assert dry and row.quantity
    journal = Journal(row.exchange_id, day, [one.number])
    due = lading.Priced(one.price, one.premium, row.quantity, Worked(one.payment, ()))
    result = lading.settled(rules, row.lots, dry.result, due, journal.held[buyers_purse(one)])
    settle(row, rules, journal, result)
    journal.post()
    row.quantity, payment, breach = result
    if one.bonded and payment.result:
        shown = Worked(payment.result, one.working + payment.working)
        bonded_sales.record(rules, [bonded.sale(one, one.delivered_lots or 0, shown, row.quantity)], day)
    text = Text("Nothing was paid for, and the goods remain the seller's.")
    if payment.result:
        text = Text(
            "The buyer paid {amount} yuan for {weight}.",
            amount=payment.result,
            weight=row.with_unit(row.quantity),
        )
        if breach and breach.buyer_at_fault:
            text = Text("{event} Any other goods on the Bill of Lading remain the seller's.", event=text)
    if breach:
        text = Text("{event} {next}", event=text, next=row.default_summary)
    progress.move(None, row, rules, text, tell=[row.operator])


def _has_no_statement_yet(row: Lading, act: Act) -> None:
    if row.customs_statement_on:
        raise Refusal(Text("The statement for customs was issued on {day}.", day=row.customs_statement_on))


@LADINGS.transition(
    "customs-statement",
    Text("Ask for the statement for customs"),
    intro=Text("The time for clearing the goods runs from today."),
    done=Text("The statement is issued."),
    actors="buyer_member",
    states=[State.SETTLED],
    unless={
        lambda row: not row.bonded: Text("These goods are duty-paid, and need no statement for customs.")
    },
    conditions=[_has_no_statement_yet],
)
def ask_customs_statement(row: Lading, act: Act) -> None:
    """Issue the statement with which a buyer imports its bonded goods."""
    rules = act.rules
    sale = BondedSale.objects.select_related("place").get(subject=row.delivery.number)
    row.customs_statement_on = act.today
    due_day = rules.period_end(act.today, "customs_clearance_period")
    notes = [bonded_sales.declared_price(sale), Text("Present this to customs by {day}.", day=due_day)]
    documents.file_all(
        [bonded_sales.statement(sale, rules, bonded_sales.CUSTOMS, row.buyer, row.number, notes)]
    )
    progress.move(act.by, row, rules, Text("The exchange issued the statement for customs."))
    clear = cases.todo(
        row,
        row.buyer_member,
        "page",
        Text("Clear the goods of {number} through customs", number=row.number),
        Text("The goods can no longer be cleared with this statement. The portal charges nothing for that."),
        rules.day_end(due_day),
        optional=True,
    )
    # It has a subject of its own, so that it stays until the buyer dismisses it.
    clear.subject = f"{row.number} customs"
    todos.open_all([clear])
