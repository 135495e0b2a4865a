"""A billing's life as the close drives it: opened at the match, retained at the handover, charged, settled."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet
from django.dispatch import Signal

from invoicing.invoices import billing_todos, charging
from invoicing.invoices.billing_todos import invoice_todo, news
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Billing, Invoice, Kind, Pot
from portal import db
from portal.core import audit, clock, steps, todos
from portal.core.rules import Rulebook
from portal.models import Contract, Todo
from rulebook import payments
from rulebook.contracts import ContractRules
from rulebook.text import Text
from rulebook.working import Line, Worked

Leg = Billing.Leg
# Sent with the `numbers` of the sales whose billings have all ended.
settled = Signal()


def unsaved(
    number: str,
    url: str,
    contract: Contract,
    seller: str,
    buyer: str,
    amount: Decimal,
    *,
    bonded_on: date | None = None,
) -> list[Billing]:
    """Make the billing of a sale, or the two of bonded goods that are handed over on `bonded_on`."""
    sale = {
        "url": url,
        "exchange_id": contract.exchange_id,
        "contract": contract,
        "seller_id": seller,
        "buyer_id": buyer,
        "amount": amount,
    }
    if not bonded_on:
        return [Billing(id=number, **sale)]
    return [
        Billing(id=number, leg=Leg.TO_EXCHANGE, due_day=bonded_on, **sale),
        Billing(id=number + Billing.ONWARD, leg=Leg.FROM_EXCHANGE, due_day=bonded_on, **sale),
    ]


def open_all(
    billings: list[Billing],
    rules: ContractRules,
    matching_day: date,
    deferred_to: Mapping[str, date] | None = None,
    period: str = "invoice_trading_days",
) -> None:
    """Save the billings with their to-dos. `deferred_to` has the pay day of any sale not paid at its handover."""
    due_day = rules.days_after(matching_day, period)
    details_due = rules.moment(rules.days_after(matching_day, "invoice_details_trading_days"))
    work = []
    for billing in billings:
        billing.agreed_settings = dict(rules.settings)
        billing.kind = rules.value("invoice_kind") if billing.leg == Leg.DIRECT else Billing.Kind.COMMON
        if billing.leg == Leg.DIRECT:
            paid_on = (deferred_to or {}).get(billing.pk)
            billing.due_day = rules.days_after(paid_on, "invoice_trading_days") if paid_on else due_day
        elif billing.leg == Leg.FROM_EXCHANGE:
            billing.due_day = rules.days_after(billing.due_day, "invoice_trading_days")
        if billing.leg != Leg.TO_EXCHANGE:
            work.append(billing_todos.details_todo(billing, rules, details_due))
        work.append(invoice_todo(billing, rules, billing.amount))
    db.insert(billings)
    todos.open_new(work)


def of_sales(numbers: Iterable[str]) -> QuerySet[Billing]:
    return Billing.objects.filter(pk__in=[number + end for number in numbers for end in ("", Billing.ONWARD)])


def pay_seller(
    journal: Journal, rules: ContractRules, paid_in: Purse, seller: str, payment: Worked, *, bonded: bool
) -> None:
    """Pay out of the buyer's purse, and retain what waits for the invoice."""
    number = paid_in.held_for
    first = payments.first_payment(rules, payment.result, bonded=bonded)
    journal.charge(
        Kind.PROCEEDS,
        paid_in,
        Purse.of(seller),
        Worked(first.result, payment.working + first.working),
        number,
    )
    rest = payment.result - first.result
    text = Text(
        "Retained: {payment} − {first} = {rest}", payment=payment.result, first=first.result, rest=rest
    )
    retention = Purse.of(seller, Pot.RETENTION, number)
    journal.charge(
        Kind.RETENTION, paid_in, retention, Worked(rest, (Line(text, rules.article("Delivery 16")),)), number
    )


def _moved(billing: Billing, day: date, cause: Text) -> tuple[str, Text]:
    """Change the due day, unsaved, and give the timeline's entry."""
    text = Text(
        "{cause} The invoice is now due on {day}, in place of {before}.",
        cause=cause,
        day=day,
        before=billing.due_day,
    )
    billing.due_day = day
    return billing.subject, text


def move_due_day(billing: Billing, day: date, cause: Text) -> None:
    """Save another due day, with its timeline entry and the to-dos that state it. `cause` is a whole sentence."""
    if day != billing.due_day:
        audit.record(None, "invoice_put_off", *_moved(billing, day, cause))
        billing.save(update_fields=["due_day"])
        if billing.state == Billing.State.OPEN:
            billing_todos.update_sellers(billing, Rulebook(clock.today()).agreed(billing))


def _void(invoices: list[Invoice]) -> None:
    Invoice.objects.filter(pk__in=[one.pk for one in invoices]).update(state=Invoice.State.REJECTED)
    texts = {
        one: Text(
            "Invoice {serial} is void, because the payment to invoice came out lower, at {amount} yuan.",
            serial=one.serial,
            amount=one.billing.amount,
        )
        for one in invoices
    }
    audit.record_all(None, "invoice_voided", [(one.billing.subject, text) for one, text in texts.items()])
    todos.close("answer_invoice", [one.number for one in invoices], Todo.State.LAPSED)
    todos.open_all(
        news(one.billing, party, "invoice_voided", text, one.number)
        for one, text in texts.items()
        for party in (one.billing.issuer, one.billing.recipient)
    )


def hand_over(paid: Mapping[str, Decimal], rules: ContractRules, *, deferred_to: date | None = None) -> None:
    """Bill what was really paid. Invoices made out for more than that must be made out again.

    Where the seller's payment was deferred, the invoice's time runs from the day that it is made.
    """
    billings = list(of_sales(paid).select_related("contract").prefetch_related("invoices"))
    rulebook = Rulebook(clock.today())
    void = []
    work = []
    moves = []
    for billing in billings:
        billing.retained = True
        if not deferred_to and billing.amount == paid[billing.subject]:
            continue
        billing.amount = paid[billing.subject]
        due_day = rules.days_after(deferred_to, "invoice_trading_days") if deferred_to else billing.due_day
        if billing.amount and due_day > billing.due_day:
            moves.append(_moved(billing, due_day, Text("The seller was paid on {day}.", day=deferred_to)))
        owed = billing.uninvoiced
        if owed < 0:
            void += billing.standing_invoices
            owed = billing.amount
        if not billing.amount:
            billing.state = Billing.State.CANCELLED
        elif owed:
            work.append(invoice_todo(billing, rulebook.agreed(billing), owed))
    db.update_rows(billings, "retained", "amount", "state", "due_day")
    audit.record_all(None, "invoice_put_off", moves)
    _void(void)
    todos.close(
        "pass_invoice", [billing.pk for billing in billings if billing.amount and not billing.uninvoiced]
    )
    todos.open_all(work)
    billing_todos.drop([billing.pk for billing in billings if billing.state == Billing.State.CANCELLED])


def _news_of_close(billing: Billing, ending: Text | None, withheld_before: bool) -> list[Todo]:
    """Tell whoever has lost money, or its hold on the seller."""
    if not ending:
        if withheld_before or not billing.withheld:
            return []
        text = Text(
            "The invoice is late, so {amount} yuan were withheld from your funds.", amount=billing.withheld
        )
        return [news(billing, billing.issuer, "invoice_withheld", text)]
    if billing.state == Billing.State.FORFEITED:
        return [news(billing, billing.issuer, "invoice_ended", ending)]
    if billing.uninvoiced or any(one.state == Invoice.State.PASSED for one in billing.standing_invoices):
        return [news(billing, billing.recipient, "invoice_ended", ending)]
    if paid := billing.late_fee_paid:
        text = Text("The invoice came late, which cost {amount} yuan.", amount=paid)
        return [news(billing, billing.issuer, "invoice_ended", text)]
    return []


def settle(exchange: str, rulebook: Rulebook, day: date) -> Text:
    """Charge late invoices and release retentions.

    Each run takes the whole charge to date less what is already taken, so a repeated or missed run changes
    no total.
    """
    rows = Billing.objects.filter(exchange=exchange, state=Billing.State.OPEN)
    if not rows.exists():
        return Text("Late fees charged: {fees}. Retentions released: {released}.", fees=0, released=0)
    rows = rows.filter(retained=True)
    billings = list(rows.select_related("contract").prefetch_related("invoices").order_by("pk"))
    journal = Journal(exchange, day, [billing.pk for billing in billings])
    events = []
    outcomes = []
    for billing in billings:
        withheld_before = bool(billing.withheld)
        if ending := charging.apply(billing, rulebook.agreed(billing), journal):
            events.append((billing.subject, ending))
        outcomes.append((billing, ending, withheld_before))
    fees = sum(entry.kind == Kind.LATE_FEE for entry in journal.post())
    todos.open_all([notice for outcome in outcomes for notice in _news_of_close(*outcome)])
    db.update_rows(billings, "late_fee", "withheld", "state")
    numbers = [billing.pk for billing, ending, _ in outcomes if ending]
    todos.close(
        ["pass_invoice", "invoice_limit"],
        [one.pk for one in billings if one.state == Billing.State.FORFEITED],
        Todo.State.MISSED,
    )
    still_open = [one for one in billings if one.state == Billing.State.OPEN]
    billing_todos.chase(exchange, still_open, rulebook, day)
    unanswered = Invoice.objects.filter(billing__in=numbers, state=Invoice.State.PASSED).values_list(
        "pk", flat=True
    )
    todos.close("answer_invoice", map(Invoice.number_of, unanswered), Todo.State.LAPSED)
    billing_todos.drop(numbers)
    audit.record_all(None, "settled", events)
    unsettled = {billing.subject for billing in still_open}
    settled.send(Billing, numbers={billing.subject for billing in billings} - unsettled)
    return Text(
        "Late fees charged: {fees}. Retentions released: {released}.", fees=fees, released=len(numbers)
    )


steps.register(
    steps.StepKind(
        "invoices", Text("Charge late invoices and release retentions"), "market_close", 80, settle
    )
)
