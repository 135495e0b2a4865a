"""What the two members do about an invoice: give its details, pass it, and confirm or reject it."""

from datetime import date, timedelta
from decimal import Decimal
from operator import attrgetter
from typing import Annotated

from django import forms
from django.core.files import File
from django.utils.translation import gettext_lazy as _
from stdnum.cn import ric, uscc

from invoicing.invoices import billing_todos, numbers
from invoicing.invoices.billing import move_due_day
from invoicing.invoices.billing_todos import news
from invoicing.models import Billing, BuyerDetails, Invoice, Terms
from portal import db
from portal.core import audit, hours, slips, todos
from portal.core.permissions import Permission
from portal.core.transitions import Act, Workflow
from portal.files.cells import plain
from portal.models import Client, Todo, User
from portal.web.fields import AmountField, PatternField, Reason, attachment_field
from rulebook.calendar import BEIJING, ONE_DAY
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text


def lock(billing: Billing) -> None:
    db.lock(f"billing {billing.pk}")
    billing.refresh_from_db()


def lock_part(part: Invoice | Terms) -> None:
    """Lock the billing of an invoice or of proposed terms, and read both again."""
    billing = part.billing
    lock(billing)
    part.refresh_from_db()
    part.billing = billing


BILLINGS = Workflow(Billing, permission=Permission.INVOICE, lock=lock, first_buttons=("details", "pass"))
INVOICES = Workflow(
    Invoice,
    permission=Permission.ANSWER_INVOICE,
    exchange=attrgetter("billing.exchange_id"),
    rules=lambda invoice, rulebook: rulebook.agreed(invoice.billing),
    lock=lock_part,
)


def still_open(billing: Billing, act: Act) -> Text | None:
    if billing.state == Billing.State.OPEN:
        return None
    return Text("The invoicing of {delivery} has ended.", delivery=billing.pk)


def serial_field() -> forms.Field:
    return PatternField(
        r"\A[A-Za-z0-9-]{8,30}\Z",
        label=_("Invoice number"),
        strip=True,
        error_messages={"invalid": _("An invoice number has 8 to 30 digits or letters.")},
    )


def _checked_tax_number(typed: str, client: Client) -> str:
    number = uscc.compact(plain(typed))
    # An overseas client has a foreign number, in no form that can be checked.
    if (
        client.kind == Client.Kind.OVERSEAS
        or uscc.is_valid(number)
        or (client.is_individual and ric.is_valid(number))
    ):
        return str(number)
    if len(number) != 18:
        raise Refusal(
            Text("A taxpayer number has 18 characters; this one has {count}.", count=len(number)),
            field="tax_number",
        )
    raise Refusal(
        Text(
            "The check character of {number} does not match. One of its characters is mistyped.",
            number=number,
        ),
        field="tax_number",
    )


def _put_off(billing: Billing, rules: ContractRules, moment: hours.Moment) -> None:
    """Give the seller as many more trading days as the buyer's details came late (ZCE 95)."""
    if billing.leg != Billing.Leg.DIRECT or not rules.has_rule("invoice_waits_for_details"):
        return
    missed = Todo.objects.filter(
        kind="invoice_details", subject=billing.pk, state=Todo.State.OPEN, due_at__lte=moment.now
    )
    for due_at in missed.values_list("due_at", flat=True):
        assert due_at
        late = list(
            rules.calendar.trading_days(due_at.astimezone(BEIJING).date() + ONE_DAY, moment.business_day)
        )
        day = rules.calendar.add_trading_days(billing.due_day, len(late)) if late else billing.due_day
        move_due_day(billing, day, Text("The buyer's details came late."))


def _details_can_change(billing: Billing, act: Act) -> Text | None:
    if billing.leg == Billing.Leg.TO_EXCHANGE:
        return Text(
            "This invoice is made out to the exchange. Give your details for {number}.",
            number=billing.pk + Billing.ONWARD,
        )
    if not (billing.details and billing.standing_invoices):
        return None
    if any(one.state == Invoice.State.CONFIRMED for one in billing.standing_invoices):
        return Text("An invoice made out to these details has been confirmed, so they cannot change.")
    return Text("An invoice has been made out to these details. Reject it first.")


@BILLINGS.transition(
    "details",
    Text("Give invoice details"),
    button=Text("Send to the seller"),
    done=Text("The seller has the invoice details."),
    actors="buyer_member",
    conditions=[still_open, _details_can_change],
    route="invoice-details",
)
def give_details(billing: Billing, act: Act, **details: str) -> None:
    """Say whom the invoice is to be made out to (Delivery 15 and 25). Late details are still taken."""
    billing.details = {
        **details,
        "tax_number": _checked_tax_number(details["tax_number"], billing.buyer.client),
    }
    billing.save(update_fields=["details"])
    _put_off(billing, act.rules, act.moment)
    BuyerDetails.objects.update_or_create(account=billing.buyer, defaults={"details": billing.details})
    todos.close("invoice_details", [billing.pk])
    audit.record(act.by, "invoice_details", billing.subject, Text("The buyer gave its invoice details."))


def _something_left_to_invoice(billing: Billing, act: Act) -> Text | None:
    if billing.uninvoiced:
        return None
    return Text(
        "The invoices already passed cover the whole payment of {amount} yuan.", amount=billing.amount
    )


@BILLINGS.transition(
    "pass",
    Text("Pass an invoice"),
    intro=Text("Several invoices may make up the payment. Late fees run until they cover all of it."),
    done=Text("The invoice is passed, and awaits confirmation."),
    actors="issuer",
    conditions=[still_open, _something_left_to_invoice],
    route="invoice-pass",
)
def pass_invoice(
    billing: Billing,
    act: Act,
    *,
    serial: Annotated[str, serial_field()],
    amount: Annotated[Decimal, AmountField(label=_("Amount with VAT (yuan)"))],
    total: Decimal | None,
    file: Annotated[File | None, attachment_field(required=False)],
) -> Invoice:
    """Hand the buyer an invoice. `amount` is its part for this delivery, and `total` the sum on its face."""
    owed = billing.uninvoiced
    invoice = Invoice(billing=billing, serial=serial, amount=amount, total=total, passed_on=act.today)
    doubts = numbers.check(invoice)
    if not 0 < amount <= owed:
        raise Refusal(
            Text(
                "{owed} yuan are left to invoice, so an invoice cannot be for {amount}.",
                owed=owed,
                amount=amount,
            ),
            field="amount",
        )
    if file:
        invoice.attach(file)
    invoice.save()
    slips.query(invoice, doubts)
    billing_todos.update_sellers(billing, act.rules)
    todos.open_all([billing_todos.answer_todo(invoice, act.rules)])
    text = Text(
        "{firm} passed invoice {serial} for {amount} yuan.",
        firm=act.by.party_id,
        serial=serial,
        amount=amount,
    )
    audit.record(act.by, "invoice_passed", billing.subject, text)
    return invoice


def _awaits_an_answer(invoice: Invoice, act: Act) -> Text | None:
    if invoice.status == Invoice.Status.VOID:
        return Text("Invoice {serial} is void, because the payment came out lower.", serial=invoice.serial)
    if invoice.state != Invoice.State.PASSED:
        return Text("{number} has already been decided.", number=invoice.serial)
    return still_open(invoice.billing, act)


def _record_answer(by: User, invoice: Invoice, action: str, text: Text) -> None:
    billing = invoice.billing
    todos.close("answer_invoice", [invoice.number])
    if by.party_id != billing.recipient:
        text = Text("The exchange answered in the buyer's place. {answer}", answer=text)
        todos.open_all([news(billing, billing.recipient, "invoice_answered", text, invoice.number)])
    audit.record(by, action, billing.subject, text)


@INVOICES.transition(
    "confirm",
    Text("Confirm the invoice"),
    intro=Text(
        "This cannot be undone. Once confirmed invoices cover the payment, the next close pays the seller "
        "its retention."
    ),
    done=Text("The invoice is confirmed."),
    actors=["billing.recipient", "billing.exchange_id"],
    conditions=[_awaits_an_answer],
    instead=["reject"],
    route="invoice-confirm",
)
def confirm(invoice: Invoice, act: Act) -> None:
    text = Text("Invoice {serial} was confirmed.", serial=invoice.serial)
    _record_answer(act.by, invoice, "invoice_confirmed", text)
    invoice.confirmed_for = act.moment.business_day
    invoice.state = Invoice.State.CONFIRMED
    invoice.save()


def _days_excused(invoice: Invoice, rules: ContractRules, today: date) -> int:
    """Count the days past the time for an answer, on which the seller's invoices covered the whole payment.

    Details that are still missing put the invoice off by a rule of their own.
    """
    billing = invoice.billing
    if billing.uninvoiced or billing_todos.lacks_details(billing, rules):
        return 0
    covered_on = max(one.passed_on for one in billing.standing_invoices)
    return max((today - max(billing_todos.answer_day(invoice, rules), covered_on)).days, 0)


def _excuse(billing: Billing, rules: ContractRules, days: int) -> None:
    cause = Text(
        "Days by which the answer was late, and which do not count against the seller: {days}.", days=days
    )
    if billing.leg != Billing.Leg.TO_EXCHANGE:
        move_due_day(billing, billing.due_day + timedelta(days), cause)
        return
    before = billing_todos.last_free_day(billing, rules)
    billing.excused_days += days
    billing.save(update_fields=["excused_days"])
    text = Text(
        "{cause} The invoice is now free of charge until {day}, in place of {before}.",
        cause=cause,
        day=billing_todos.last_free_day(billing, rules),
        before=before,
    )
    audit.record(None, "invoice_put_off", billing.subject, text)


@INVOICES.transition(
    "reject",
    Text("Reject the invoice"),
    intro=Text(
        "The seller is told your reason. The invoice counts as never passed, but any days by which this "
        "answer is late do not count against the seller."
    ),
    done=Text("The invoice is rejected. The seller has been asked for another."),
    actors=["billing.recipient", "billing.exchange_id"],
    conditions=[_awaits_an_answer],
    route="invoice-reject",
)
def reject(invoice: Invoice, act: Act, *, reason: Reason) -> None:
    billing = invoice.billing
    text = Text("Invoice {serial} was rejected: {reason}", serial=invoice.serial, reason=reason)
    _record_answer(act.by, invoice, "invoice_rejected", text)
    days = _days_excused(invoice, act.rules, act.today)
    invoice.state = Invoice.State.REJECTED
    invoice.reason = reason
    invoice.save()
    if days:
        _excuse(billing, act.rules, days)
    billing_todos.update_sellers(billing, act.rules)
    todos.open_all([news(billing, billing.issuer, "invoice_rejected", text, invoice.number)])
