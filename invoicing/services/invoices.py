"""What the two members do about an invoice: the details, passing it, and the answer."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal

from django.core.files import File
from django.db import transaction
from stdnum.cn import ric, uscc

from invoicing.models import Billing, BuyerDetails, Invoice
from invoicing.services import billing_todos, invoice_numbers
from invoicing.services.billing import move_due_day
from invoicing.services.billing_todos import news
from portal import db
from portal.core import audit, hours, slips, todos
from portal.core.permissions import Permission, require
from portal.files.cells import plain
from portal.models import Client, Todo, User
from rulebook.calendar import BEIJING, ONE_DAY
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text


def why_ended(billing: Billing) -> Text | None:
    if billing.state == Billing.State.OPEN:
        return None
    return Text("The invoicing of {delivery} has ended.", delivery=billing.pk)


def why_no_details(billing: Billing) -> Text | None:
    if billing.leg == Billing.Leg.TO_EXCHANGE:
        return Text(
            "This invoice is made out to the exchange. Give your details for {number}.",
            number=billing.pk + Billing.ONWARD,
        )
    if billing.state == Billing.State.OPEN and billing.details and billing.standing_invoices:
        if any(one.state == Invoice.State.CONFIRMED for one in billing.standing_invoices):
            return Text("An invoice made out to these details has been confirmed, so they cannot change.")
        return Text("An invoice has been made out to these details. Reject it first.")
    return why_ended(billing)


def why_no_invoice(billing: Billing) -> Text | None:
    covered = Text(
        "The invoices already passed cover the whole payment of {amount} yuan.", amount=billing.amount
    )
    return why_ended(billing) or (None if billing.uninvoiced else covered)


def why_no_answer(invoice: Invoice) -> Text | None:
    if invoice.status == Invoice.Status.VOID:
        return Text("Invoice {serial} is void, because the payment came out lower.", serial=invoice.serial)
    if invoice.state != Invoice.State.PASSED:
        return Text("{number} has already been decided.", number=invoice.serial)
    return why_ended(invoice.billing)


def enter(billing: Billing) -> hours.Moment:
    """Lock a billing that is still open."""
    moment = hours.begin_by_day(billing.exchange_id)
    db.lock(f"billing {billing.pk}")
    billing.refresh_from_db()
    if obstacle := why_ended(billing):
        raise Refusal(obstacle)
    return moment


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


def _put_off(billing: Billing, moment: hours.Moment) -> None:
    """Late details give the seller as many more trading days (ZCE 95)."""
    rules = moment.rulebook.agreed(billing)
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


@transaction.atomic
def give_details(*, by: User, billing: Billing, details: Mapping[str, str]) -> Billing:
    """The buyer says whom to make the invoice out to (Delivery 15 and 25). Late details are still taken."""
    require(by, Permission.INVOICE, billing.buyer_member)
    moment = enter(billing)
    if obstacle := why_no_details(billing):
        raise Refusal(obstacle)
    billing.details = {
        **details,
        "tax_number": _checked_tax_number(details["tax_number"], billing.buyer.client),
    }
    billing.save(update_fields=["details"])
    _put_off(billing, moment)
    BuyerDetails.objects.update_or_create(account=billing.buyer, defaults={"details": billing.details})
    todos.close("invoice_details", [billing.pk])
    audit.record(by, "invoice_details", billing.subject, Text("The buyer gave its invoice details."))
    return billing


@transaction.atomic
def pass_invoice(
    *,
    by: User,
    billing: Billing,
    serial: str,
    amount: Decimal,
    total: Decimal | None = None,
    file: "File[bytes] | None" = None,
) -> Invoice:
    """`amount` is the part of the invoice that is for this delivery, and `total` the sum on its face."""
    require(by, Permission.INVOICE, billing.issuer)
    moment = enter(billing)
    rules, owed = moment.rulebook.agreed(billing), billing.uninvoiced
    invoice = Invoice(billing=billing, serial=serial, amount=amount, total=total, passed_on=moment.today)
    doubts = invoice_numbers.check(invoice)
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
    billing_todos.update_sellers(billing, rules)
    todos.open_all([billing_todos.answer_todo(invoice, rules)])
    audit.record(
        by,
        "invoice_passed",
        billing.subject,
        Text(
            "{firm} passed invoice {serial} for {amount} yuan.",
            firm=by.party_id,
            serial=serial,
            amount=amount,
        ),
    )
    return invoice


def _answer(by: User, invoice: Invoice, action: str, text: Text) -> hours.Moment:
    billing = invoice.billing
    require(by, Permission.ANSWER_INVOICE, billing.recipient, billing.exchange_id)
    moment = enter(billing)
    invoice.refresh_from_db(fields=["state", "reason"])
    if obstacle := why_no_answer(invoice):
        raise Refusal(obstacle)
    todos.close("answer_invoice", [invoice.number])
    if by.party_id != billing.recipient:
        text = Text("The exchange answered in the buyer's place. {answer}", answer=text)
        todos.open_all([news(billing, billing.recipient, "invoice_answered", text, invoice.number)])
    audit.record(by, action, billing.subject, text)
    return moment


@transaction.atomic
def confirm(*, by: User, invoice: Invoice) -> Invoice:
    text = Text("Invoice {serial} was confirmed.", serial=invoice.serial)
    invoice.confirmed_for = _answer(by, invoice, "invoice_confirmed", text).business_day
    invoice.state = Invoice.State.CONFIRMED
    invoice.save()
    return invoice


def days_excused(invoice: Invoice, rules: ContractRules, today: date) -> int:
    """The days past the time for an answer, on which the seller's invoices covered the whole payment.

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


@transaction.atomic
def reject(*, by: User, invoice: Invoice, reason: str) -> Invoice:
    """A rejected invoice counts as never passed, but the days by which this answer is late are given back."""
    text = Text("Invoice {serial} was rejected: {reason}", serial=invoice.serial, reason=reason)
    moment, billing = _answer(by, invoice, "invoice_rejected", text), invoice.billing
    rules = moment.rulebook.agreed(billing)
    days = days_excused(invoice, rules, moment.today)
    invoice.state, invoice.reason = Invoice.State.REJECTED, reason
    invoice.save()
    if days:
        _excuse(billing, rules, days)
    billing_todos.update_sellers(billing, rules)
    todos.open_all([news(billing, billing.issuer, "invoice_rejected", text, invoice.number)])
    return invoice
