"""A billing's life as the close drives it: opened at the match, retained at the handover, charged, settled."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet, Sum
from django.dispatch import Signal

from invoicing.models import Billing, Entry, Invoice, Kind, Pot
from invoicing.services import billing_todos
from invoicing.services.billing_todos import invoice_todo, terms_of
from invoicing.services.ledger import Journal, Purse
from portal import db
from portal.models import Contract, Todo
from portal.selectors.rules import Rulebook
from portal.services import audit, todos
from rulebook import charges, payments
from rulebook.contracts import ContractRules
from rulebook.text import Text
from rulebook.working import ZERO, Line, Worked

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
    """The billing of a sale, or the two of bonded goods that are handed over on `bonded_on`."""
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
    """`deferred_to` gives the day of payment of any sale that is not paid at its handover."""
    due_day = rules.days_after(matching_day, period)
    details_due = rules.moment(rules.days_after(matching_day, "invoice_details_trading_days"))
    work = []
    for billing in billings:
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
    number, first = paid_in.held_for, payments.first_payment(rules, payment.result, bonded=bonded)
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


def hand_over(paid: Mapping[str, Decimal], rules: ContractRules, *, deferred_to: date | None = None) -> None:
    """Bill what was really paid. Invoices made out for more than that must be made out again.

    Where the seller's payment was deferred, the invoice's time runs from the day that it is made.
    """
    billings = list(of_sales(paid).prefetch_related("invoices"))
    void, work = [], []
    for billing in billings:
        billing.retained = True
        if deferred_to:
            billing.due_day = max(billing.due_day, rules.days_after(deferred_to, "invoice_trading_days"))
        elif billing.amount == paid[billing.subject]:
            continue
        billing.amount = paid[billing.subject]
        owed = billing.uninvoiced
        if owed < 0:
            void += billing.standing_invoices
            owed = billing.amount
        if not billing.amount:
            billing.state = Billing.State.CANCELLED
        elif owed:
            work.append(invoice_todo(billing, rules, owed))
    db.update_rows(billings, "retained", "amount", "state", "due_day")
    Invoice.objects.filter(pk__in=[invoice.pk for invoice in void]).update(state=Invoice.State.REJECTED)
    audit.record_all(
        None,
        "invoice_voided",
        [
            (
                i.billing_id,
                Text("Invoice {serial} is void, because the payment came out lower.", serial=i.serial),
            )
            for i in void
        ],
    )
    todos.close("answer_invoice", [invoice.number for invoice in void], Todo.State.LAPSED)
    todos.close(
        "pass_invoice", [billing.pk for billing in billings if billing.amount and not billing.uninvoiced]
    )
    todos.open_all(work)
    billing_todos.drop([billing.pk for billing in billings if billing.state == Billing.State.CANCELLED])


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
        if (event := _SETTLE[billing.leg](billing, rulebook.of(billing.contract), journal))
    ]
    fees = sum(entry.kind == Kind.LATE_FEE for entry in journal.post())
    db.update_rows(billings, "late_fee", "withheld", "state")
    numbers = [number for number, _ in events]
    todos.close(
        ["pass_invoice", "invoice_limit"],
        [one.pk for one in billings if one.state == Billing.State.FORFEITED],
        Todo.State.MISSED,
    )
    billing_todos.chase(exchange, [one for one in billings if one.state == Billing.State.OPEN], rulebook, day)
    unanswered = Invoice.objects.filter(billing__in=numbers, state=Invoice.State.PASSED).values_list(
        "pk", flat=True
    )
    todos.close("answer_invoice", map(Invoice.number_of, unanswered), Todo.State.LAPSED)
    billing_todos.drop(numbers)
    audit.record_all(
        None, "settled", [(number.removesuffix(Billing.ONWARD), text) for number, text in events]
    )
    unsettled = {billing.subject for billing in billings if billing.state == Billing.State.OPEN}
    settled.send(Billing, numbers={billing.subject for billing in billings} - unsettled)
    return Text(
        "Late fees charged: {fees}. Retentions released: {released}.", fees=fees, released=len(numbers)
    )


def _refundable(billing: Billing, total_now: Decimal) -> Decimal:
    """A fee that staff have reversed has gone back already."""
    entries = (
        Entry.objects.filter(subject=billing.pk, reversal=None)
        .values_list("kind")
        .annotate(total=Sum("amount"))
    )
    moved = dict(entries)
    return max(moved.get(Kind.LATE_FEE, ZERO) - moved.get(Kind.LATE_FEE_REFUND, ZERO) - total_now, ZERO)


def _late_until(billing: Billing, day: date) -> date:
    """Charges stop on the day that the invoices, rejected ones apart, cover the payment."""
    return day if billing.uninvoiced else min(max(one.passed_on for one in billing.standing_invoices), day)


def _is_confirmed(billing: Billing, day: date) -> bool:
    confirmed = [one for one in billing.standing_invoices if one.confirmed_for and one.confirmed_for <= day]
    return sum(one.amount for one in confirmed) == billing.amount


def _charge_late_fee(billing: Billing, fee: Worked, journal: Journal, source: Purse, target: Purse) -> None:
    more, working = fee.result - billing.late_fee, fee.working
    if billing.late_fee:
        working += (Line(Text("Already charged: {amount}", amount=billing.late_fee)),)
    if more >= 0:
        journal.charge(Kind.LATE_FEE, source, target, Worked(more, working), billing.pk)
    else:
        journal.move(
            Kind.LATE_FEE_REFUND,
            target,
            source,
            Worked(_refundable(billing, fee.result), working),
            billing.pk,
        )
    billing.late_fee = fee.result


def _lacks_details(billing: Billing, rules: ContractRules) -> bool:
    return rules.asks("invoice_waits_for_details") and not billing.details and not billing.standing_invoices


def _settle_direct(billing: Billing, rules: ContractRules, journal: Journal) -> Text | None:
    retention, buyer = Purse.of(billing.seller_id, Pot.RETENTION, billing.pk), Purse.of(billing.buyer_id)
    owed = charges.invoice_charges(
        terms_of(billing, rules), billing.amount, billing.due_day, _late_until(billing, journal.day)
    )
    confirmed = _is_confirmed(billing, journal.day)
    # Where a penalty can still replace the fee, the fee waits until the invoice is confirmed.
    if confirmed or not rules.asks("refused_invoice_days"):
        _charge_late_fee(billing, owed.late_fee, journal, retention, buyer)
    if _lacks_details(billing, rules) and journal.day >= billing.due_day:
        billing.state = Billing.State.SETTLED
        event = Text(
            "The buyer gave no invoice details, so the seller got the {amount} yuan retained.",
            amount=journal.held[retention],
        )
    elif owed.vat:
        billing.state = Billing.State.FORFEITED
        if not billing.vat_waived:
            journal.charge(Kind.VAT_COMPENSATION, retention, buyer, owed.vat, billing.pk)
        event = Text(
            "The invoice counts as never given. The seller got the {amount} yuan left of the retention.",
            amount=journal.held[retention],
        )
    elif confirmed:
        billing.state = Billing.State.SETTLED
        event = Text(
            "The seller got the {amount} yuan left of the retention.", amount=journal.held[retention]
        )
    else:
        return None
    journal.give_back(
        Kind.RETENTION_RELEASE,
        retention,
        Line(Text("What is left of the retention goes to the seller."), rules.article("Clearing 64")),
    )
    return event


def _settle_bonded(billing: Billing, rules: ContractRules, journal: Journal) -> Text | None:
    """The seller was paid in full, so the withholding comes back out of its funds (Iron Ore 25 and 65)."""
    held, exchange = Purse.of(billing.seller_id, Pot.RETENTION, billing.pk), journal.exchanges(Pot.FINES)
    terms, until = (rules.parameters, rules.calendar), _late_until(billing, journal.day)
    owed = charges.bonded_invoice_charges(*terms, billing.amount, billing.due_day, until)
    grace = charges.last_day_of_grace(*terms, billing.due_day)
    if not billing.withheld and (owed.withheld or (journal.day == grace and billing.uninvoiced)):
        withheld = charges.withholding(rules.parameters, billing.amount, grace)
        billing.withheld = withheld.result
        journal.move(Kind.WITHHOLDING, held.owners_funds, held, withheld, billing.pk)
    _charge_late_fee(billing, owed.late_fee, journal, held, exchange)
    if owed.forfeited:
        billing.state = Billing.State.FORFEITED
        journal.move(
            Kind.FORFEIT, held, exchange, Worked(journal.held[held], owed.forfeited.working), billing.pk
        )
        return Text(
            "The invoice counts as never given, and the {amount} yuan withheld are lost.",
            amount=billing.withheld,
        )
    if not _is_confirmed(billing, journal.day):
        return None
    billing.state = Billing.State.SETTLED
    event = Text("The exchange has the seller's invoice.")
    if billing.withheld:
        event = Text("{event} The seller got back {amount} yuan.", event=event, amount=journal.held[held])
    journal.give_back(Kind.WITHHOLDING_REFUND, held)
    return event


def _settle_onward(billing: Billing, rules: ContractRules, journal: Journal) -> Text | None:
    if not _is_confirmed(billing, journal.day):
        return None
    billing.state = Billing.State.SETTLED
    return Text("The buyer has the exchange's invoice.")


_SETTLE: dict[str, Callable[[Billing, ContractRules, Journal], Text | None]] = {
    Leg.DIRECT: _settle_direct,
    Leg.TO_EXCHANGE: _settle_bonded,
    Leg.FROM_EXCHANGE: _settle_onward,
}
