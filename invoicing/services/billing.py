"""A billing's life as the close drives it: opened at the match, retained at the handover, charged, settled."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Sum
from django.dispatch import Signal
from django.urls import reverse

from invoicing.models import Billing, Entry, Invoice, Kind, Pot, Terms
from invoicing.services.ledger import Journal, Purse
from portal import db
from portal.models import Todo
from portal.selectors.rules import Rulebook
from portal.services import audit, todos
from rulebook.calendar import at
from rulebook.charges import InvoiceCharges, invoice_charges
from rulebook.contracts import ContractRules
from rulebook.parameters import Parameter, Parameters
from rulebook.text import Text, percent
from rulebook.working import ZERO, Line, Worked

# Sent with `numbers` when billings have paid out their last money.
settled = Signal()
_TODOS = ("invoice_details", "pass_invoice", "invoice_limit", "answer_terms")


def terms_of(billing: Billing, rules: ContractRules) -> Parameters:
    parameters = Parameters(rules.parameters)
    if billing.daily_rate is not None:
        parameters["late_invoice_daily_rate"] = Parameter(
            "late_invoice_daily_rate", billing.daily_rate, "Clearing 64"
        )
    return parameters


def invoice_todo(billing: Billing, rules: ContractRules, amount: Decimal) -> Todo:
    """Lateness counts in calendar days, so the invoice is on time for as long as business is taken that day."""
    terms = terms_of(billing, rules)
    consequence = Text(
        "{rate} of the payment goes to the buyer for each late day.",
        rate=percent(terms.value("late_invoice_daily_rate")),
    )
    if not billing.vat_waived:
        consequence = Text(
            "{daily} After {days} days, so does the VAT.",
            daily=consequence,
            days=terms.value("late_invoice_days"),
        )
    return Todo(
        exchange_id=billing.exchange_id,
        party_id=billing.seller_member,
        kind="pass_invoice",
        subject=billing.pk,
        title=Text(
            "Pass the invoice for {delivery} ({contract})", delivery=billing.pk, contract=billing.contract_id
        ),
        consequence=consequence,
        due_at=rules.moment(billing.due_day, "night_starts"),
        amount=amount,
        url=reverse("invoice-pass", args=[billing.pk]),
    )


def open_all(billings: list[Billing], rules: ContractRules, matching_day: date) -> None:
    """Each needs only its number, address, parties and amount."""
    due_day = rules.days_after(matching_day, "invoice_trading_days")
    details_due = rules.moment(rules.days_after(matching_day, "invoice_details_trading_days"))
    work = []
    for billing in billings:
        billing.kind, billing.due_day = rules.value("invoice_kind"), due_day
        details = Todo(
            exchange_id=billing.exchange_id,
            party_id=billing.buyer_member,
            kind="invoice_details",
            subject=billing.pk,
            title=Text(
                "Give the invoice details for {delivery} ({contract})",
                delivery=billing.pk,
                contract=billing.contract_id,
            ),
            consequence=Text("The seller cannot make out the invoice."),
            due_at=details_due,
            url=reverse("invoice-details", args=[billing.pk]),
        )
        work += [details, invoice_todo(billing, rules, billing.amount)]
    db.insert(billings)
    todos.open_new(work)


def hand_over(payments: Mapping[str, Decimal], rules: ContractRules) -> None:
    """Bill what was really paid. Invoices made out for more than that must be made out again."""
    billings = list(Billing.objects.filter(pk__in=payments).prefetch_related("invoices"))
    void, work = [], []
    for billing in billings:
        billing.retained = True
        if billing.amount == payments[billing.pk]:
            continue
        billing.amount = payments[billing.pk]
        owed = billing.uninvoiced
        if owed < 0:
            void += billing.standing_invoices
            owed = billing.amount
        if not billing.amount:
            billing.state = Billing.State.CANCELLED
        elif owed:
            work.append(invoice_todo(billing, rules, owed))
    db.update_rows(billings, "retained", "amount", "state")
    Invoice.objects.filter(pk__in=[invoice.pk for invoice in void]).update(state=Invoice.State.REJECTED)
    audit.record_all(
        None,
        "invoice_voided",
        [
            (
                i.billing_id,
                Text("Invoice {serial} is void, because a default lowered the payment.", serial=i.serial),
            )
            for i in void
        ],
    )
    todos.close("answer_invoice", [invoice.number for invoice in void], Todo.State.LAPSED)
    todos.close(
        "pass_invoice", [billing.pk for billing in billings if billing.amount and not billing.uninvoiced]
    )
    todos.open_all(work)
    _drop_todos([billing.pk for billing in billings if billing.state == Billing.State.CANCELLED])


def _drop_todos(numbers: list[str]) -> None:
    todos.close(_TODOS, numbers, Todo.State.LAPSED)
    Terms.objects.filter(billing__in=numbers, state=Terms.State.PROPOSED).update(state=Terms.State.DECLINED)


def charges_on(billing: Billing, rules: ContractRules, day: date) -> InvoiceCharges:
    """The charges up to `day`. They stop on the day that the invoices, rejected ones apart, cover the payment."""
    covered_on = (
        day if billing.uninvoiced else max(invoice.passed_on for invoice in billing.standing_invoices)
    )
    return invoice_charges(terms_of(billing, rules), billing.amount, billing.due_day, min(covered_on, day))


def settle(exchange: str, rulebook: Rulebook, day: date) -> Text:
    """Charge late invoices and release retentions.

    Each run takes the whole charge to date less what is already taken, so a repeated or missed run changes
    no total.
    """
    rows = Billing.objects.filter(exchange=exchange, state=Billing.State.OPEN, retained=True)
    billings = list(rows.select_related("contract").prefetch_related("invoices").order_by("pk"))
    journal = Journal(exchange, day, [billing.pk for billing in billings])
    events = [
        (billing.pk, event)
        for billing in billings
        if (event := _settle(billing, rulebook.of(billing.contract), journal))
    ]
    fees = sum(entry.kind == Kind.LATE_FEE for entry in journal.post())
    db.update_rows(billings, "late_fee", "state")
    numbers = [number for number, _ in events]
    todos.close(
        ["pass_invoice", "invoice_limit"],
        [one.pk for one in billings if one.state == Billing.State.FORFEITED],
        Todo.State.MISSED,
    )
    _chase(exchange, [one for one in billings if one.state == Billing.State.OPEN], rulebook, day)
    unanswered = Invoice.objects.filter(billing__in=numbers, state=Invoice.State.PASSED).values_list(
        "pk", flat=True
    )
    todos.close("answer_invoice", map(Invoice.number_of, unanswered), Todo.State.LAPSED)
    _drop_todos(numbers)
    audit.record_all(None, "settled", events)
    settled.send(Billing, numbers=numbers)
    return Text(
        "Late fees charged: {fees}. Retentions released: {released}.", fees=fees, released=len(numbers)
    )


def _chase(exchange: str, billings: list[Billing], rulebook: Rulebook, day: date) -> None:
    """Warn late sellers of the day that costs the VAT, and tell the exchange of buyers that do not answer."""
    work = []
    for billing in billings:
        rules = rulebook.of(billing.contract)
        if day > billing.due_day and not billing.vat_waived:
            last_day = billing.due_day + timedelta(rules.value("late_invoice_days"))
            vat = invoice_charges(rules.parameters, billing.amount, billing.due_day, date.max).vat
            work.append(
                Todo(
                    exchange_id=billing.exchange_id,
                    party_id=billing.seller_member,
                    kind="invoice_limit",
                    subject=billing.pk,
                    title=Text(
                        "Last day for an invoice that the buyer accepts, for {delivery}", delivery=billing.pk
                    ),
                    consequence=Text(
                        "The VAT goes to the buyer, even if it rejects an earlier invoice only later."
                    ),
                    due_at=rules.moment(last_day, "night_starts"),
                    amount=vat.result if vat else None,
                    url=billing.url,
                )
            )
    todos.close("invoice_limit", [billing.pk for billing in billings], Todo.State.LAPSED)
    close = at(day, rulebook.of_exchange(exchange).value("market_close"))
    unanswered = Todo.objects.filter(
        exchange=exchange, kind="answer_invoice", state=Todo.State.OPEN, due_at__lte=close
    )
    for todo in unanswered.exclude(party=exchange):
        todo.pk, todo.party_id = None, exchange
        todo.consequence = Text("The buyer is late with its answer, and the seller's retention stays held.")
        work.append(todo)
    todos.open_all(work)


def _refundable(billing: Billing, total_now: Decimal) -> Decimal:
    """A fee that staff have reversed has gone back already."""
    entries = (
        Entry.objects.filter(subject=billing.pk, reversal=None)
        .values_list("kind")
        .annotate(total=Sum("amount"))
    )
    moved = dict(entries)
    return max(moved.get(Kind.LATE_FEE, ZERO) - moved.get(Kind.LATE_FEE_REFUND, ZERO) - total_now, ZERO)


def _settle(billing: Billing, rules: ContractRules, journal: Journal) -> Text | None:
    retention, buyer = Purse.of(billing.seller_id, Pot.RETENTION, billing.pk), Purse.of(billing.buyer_id)
    charges = charges_on(billing, rules, journal.day)
    more = charges.late_fee.result - billing.late_fee
    working = charges.late_fee.working
    if billing.late_fee:
        working += (Line(Text("Already charged: {amount}", amount=billing.late_fee)),)
    if more >= 0:
        journal.charge(Kind.LATE_FEE, retention, buyer, Worked(more, working), billing.pk)
    else:
        journal.move(
            Kind.LATE_FEE_REFUND,
            buyer,
            retention,
            Worked(_refundable(billing, charges.late_fee.result), working),
            billing.pk,
        )
    billing.late_fee = charges.late_fee.result

    confirmed = sum(
        i.amount for i in billing.standing_invoices if i.confirmed_for and i.confirmed_for <= journal.day
    )
    if charges.vat:
        billing.state = Billing.State.FORFEITED
        if not billing.vat_waived:
            journal.charge(Kind.VAT_COMPENSATION, retention, buyer, charges.vat, billing.pk)
        event = Text(
            "The invoice counts as never given. The seller got the {amount} yuan left of the retention.",
            amount=journal.held[retention],
        )
    elif confirmed == billing.amount:
        billing.state = Billing.State.SETTLED
        event = Text(
            "The seller got the {amount} yuan left of the retention.", amount=journal.held[retention]
        )
    else:
        return None
    journal.give_back(
        Kind.RETENTION_RELEASE,
        retention,
        Line(Text("What is left of the retention goes to the seller."), "Clearing 64"),
    )
    return event
