"""How a board delivery begins: at its match, and once its buyer has paid."""

from datetime import date

from django.db.models import F

from delivery.models import Declaration, Delivery
from delivery.models.board import BoardIntention, Claim, Shipment
from delivery.processes.board import deadlines, progress
from invoicing.invoices.billing import move_due_day
from invoicing.invoices.billing_todos import invoice_todo
from invoicing.models import Billing, Terms
from portal import db
from portal.core import audit, todos
from portal.core.rules import Rulebook
from portal.models import Todo
from rulebook import board, payments
from rulebook.contracts import ContractRules
from rulebook.text import Text, trimmed
from rulebook.working import Line
from warehouses.goods.terms import keep_terms
from warehouses.inspection import inspections


def _add_own_premium(delivery: Delivery, intention: BoardIntention, rules: ContractRules) -> None:
    """Add the seller's own premium to what the buyer pays on the delivery day."""
    delivery.premium += intention.premium
    payment = payments.payment(rules, delivery.price, delivery.premium, delivery.lots)
    Todo.objects.filter(kind="pay", subject=delivery.number).update(
        amount=F("amount") + payment.result - delivery.payment
    )
    own = Line(
        Text("The premium includes the seller's own: {premium}", premium=trimmed(intention.premium)), "ZCE 72"
    )
    delivery.payment = payment.result
    delivery.working = (*delivery.working[:-1], own, *payment.working)


def _correct_billings(deliveries: list[Delivery], rules: ContractRules) -> None:
    by_number = {one.number: one for one in deliveries}
    events = []
    billings = list(Billing.objects.filter(pk__in=by_number).order_by("pk"))
    for billing in billings:
        delivery = by_number[billing.pk]
        assert delivery.pay_day
        day = rules.days_after(delivery.pay_day, "invoice_trading_days")
        if day != billing.due_day:
            text = Text(
                "{cause} The invoice is now due on {day}, in place of {before}.",
                cause=Text("The last delivery day is {day}.", day=delivery.pay_day),
                day=day,
                before=billing.due_day,
            )
            events.append((billing.pk, text))
        billing.amount = delivery.payment
        billing.due_day = day
    db.update_rows(billings, "amount", "due_day")
    audit.record_all(None, "invoice_put_off", events)
    todos.open_all(invoice_todo(billing, rules, billing.amount) for billing in billings)


def put_off_invoice(row: Shipment, rules: ContractRules) -> None:
    """Move the invoice's due day with the last delivery day, so that it is not overdue before the goods are."""
    Delivery.objects.filter(pk=row.delivery_id).update(pay_day=row.last_day)
    db.lock(f"billing {row.delivery.number}")
    billing = Billing.objects.get(pk=row.delivery.number)
    day = max(billing.due_day, rules.days_after(row.last_day, "invoice_trading_days"))
    move_due_day(billing, day, Text("The last delivery day is {day}.", day=row.last_day))


def start_invoice_time(row: Shipment, rules: ContractRules, day: date) -> None:
    """Count the time for the invoice from the settlement (ZCE 95), unless the sides agreed on a day of their own."""
    billing = Billing.objects.get(pk=row.delivery.number)
    if not Terms.objects.filter(billing=billing, state=Terms.State.ACCEPTED).exists():
        cause = Text("The delivery was settled on {day}.", day=day)
        move_due_day(billing, rules.days_after(day, "invoice_trading_days"), cause)


def plan(deliveries: list[Delivery], rules: ContractRules) -> None:
    """Open a shipment for each board delivery of one match."""
    matched = BoardIntention.objects.select_related("declaration").filter(
        declaration__contract=deliveries[0].contract_id,
        declaration__day=deliveries[0].matching_day,
        declaration__state=Declaration.State.MATCHED,
    )
    intentions = {(one.declaration.account_id, one.declaration.place_id): one for one in matched}
    rows = []
    for one in deliveries:
        notice_day = rules.calendar.add_trading_days(one.handover_day, -1)
        # A match that was held up still leaves the time for the form.
        one.pay_day = max(board.last_delivery_day(rules), rules.period_end(notice_day, "board_form_period"))
        row = Shipment(
            **Shipment.of(one),
            quantity=rules.quantity(one.lots),
            notice_day=notice_day,
            last_day=one.pay_day,
        )
        if intention := intentions.get((one.seller_id, one.place_id or "")):
            row.intention = intention
            row.declared_values = intention.values
            row.file_sha256 = intention.file_sha256
            row.file_type = intention.file_type
            if intention.premium:
                _add_own_premium(one, intention, rules)
        rows.append(row)
    db.insert(rows)
    keep_terms([row.number for row in rows], rules)
    db.update_rows(deliveries, "pay_day", "premium", "payment", "working")
    _correct_billings(deliveries, rules)
    todos.open_new([deadlines.form_todo(row, rules) for row in rows])
    audit.record_all(
        None,
        "shipment_opened",
        [(row.number, Text("Matched, as {delivery}.", delivery=row.delivery.number)) for row in rows],
    )


def start(deliveries: list[Delivery], rules: ContractRules, day: date) -> None:
    """Cut each shipment down to the lots that were paid for, and end those with none."""
    by_key = {one.pk: one for one in deliveries}
    unpaid = []
    events = []
    rulebook = Rulebook(day)
    for row in Shipment.objects.filter(delivery__in=by_key).order_by("pk"):
        one = row.delivery = by_key[row.delivery_id]
        if not one.delivered_lots:
            unpaid.append(row)
            continue
        text = Text("The exchange holds the payment for {lots} lots.", lots=one.delivered_lots)
        if one.delivered_lots < row.lots:
            row.lots = one.delivered_lots
            row.quantity = rules.quantity(one.delivered_lots)
            progress.record(None, row, rulebook.agreed(one), "shipment_paid", text, tell=row.sides)
        else:
            events.append((row.number, text))
    audit.record_all(None, "shipment_paid", events)
    for row in unpaid:
        inspections.cancel([row.number])
        row.claims.filter(state__in=Claim.OPEN).update(state=Claim.State.LAPSED)
        row.state = Shipment.State.ENDED
        row.reason = ""
        text = Text("No lots were paid for, so the delivery has ended.")
        progress.record(None, row, rules, "shipment_ended", text, tell=row.sides)
