"""What the two members do about an invoice: details, passing, the answer, and terms of their own."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.core.files import File
from django.db import transaction
from django.urls import reverse
from stdnum.cn import ric, uscc

from invoicing.models import Billing, BuyerDetails, Invoice, Terms
from invoicing.services.billing_todos import invoice_todo
from portal import db
from portal.files.cells import plain
from portal.models import Client, Todo, User
from portal.permissions import Permission, require
from portal.services import audit, hours, todos
from rulebook.calendar import BEIJING, ONE_DAY
from rulebook.errors import Refusal
from rulebook.text import Text, percent

MAX_DAILY_RATE = Decimal("0.01")


def _enter(billing: Billing) -> hours.Moment:
    moment = hours.enter_by_day(billing.exchange_id)
    db.lock(f"billing {billing.pk}")
    billing.refresh_from_db()
    if billing.state != Billing.State.OPEN:
        raise Refusal(Text("The invoicing of {delivery} has ended.", delivery=billing.pk))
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
    rules = moment.rulebook.of(billing.contract)
    if billing.leg != Billing.Leg.DIRECT or not rules.asks("invoice_waits_for_details"):
        return
    missed = Todo.objects.filter(
        kind="invoice_details", subject=billing.pk, state=Todo.State.OPEN, due_at__lte=moment.now
    )
    for due_at in missed.values_list("due_at", flat=True):
        assert due_at
        late = list(
            rules.calendar.trading_days(due_at.astimezone(BEIJING).date() + ONE_DAY, moment.business_day)
        )
        billing.due_day = rules.calendar.add_trading_days(billing.due_day, len(late))
        billing.save(update_fields=["due_day"])
        _update_sellers_todo(billing, moment)
        text = Text("The details came late, so the invoice is now due on {day}.", day=billing.due_day)
        audit.record(None, "invoice_put_off", billing.subject, text)


@transaction.atomic
def give_details(*, by: User, billing: Billing, details: Mapping[str, str]) -> Billing:
    """The buyer says whom to make the invoice out to (Delivery 15 and 25). Late details are still taken."""
    require(by, Permission.INVOICE, billing.buyer_member)
    moment = _enter(billing)
    if billing.leg == Billing.Leg.TO_EXCHANGE:
        raise Refusal(
            Text(
                "This invoice is made out to the exchange. Give your details for {number}.",
                number=billing.pk + Billing.ONWARD,
            )
        )
    if billing.details and billing.standing_invoices:
        raise Refusal(Text("An invoice has been made out to these details. Reject it first."))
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
    *, by: User, billing: Billing, serial: str, amount: Decimal, file: "File[bytes] | None" = None
) -> Invoice:
    require(by, Permission.INVOICE, billing.issuer)
    moment = _enter(billing)
    rules, owed = moment.rulebook.of(billing.contract), billing.uninvoiced
    if any(invoice.serial == serial for invoice in billing.standing_invoices):
        raise Refusal(
            Text("Invoice {serial} has already been passed for this delivery.", serial=serial), field="serial"
        )
    if not 0 < amount <= owed:
        raise Refusal(
            Text(
                "{owed} yuan are left to invoice, so an invoice cannot be for {amount}.",
                owed=owed,
                amount=amount,
            ),
            field="amount",
        )
    invoice = Invoice(billing=billing, serial=serial, amount=amount, passed_on=moment.today)
    if file:
        invoice.attach(file)
    invoice.save()
    _update_sellers_todo(billing, moment)
    answer = Todo(
        exchange_id=billing.exchange_id,
        party_id=billing.recipient,
        kind="answer_invoice",
        subject=invoice.number,
        title=Text("Confirm or reject invoice {serial} for {delivery}", serial=serial, delivery=billing.pk),
        consequence=Text("The seller's retention stays held, and the exchange may answer for you.")
        if billing.leg == Billing.Leg.DIRECT
        else Text("The invoicing stays open, and anything withheld stays held."),
        due_at=rules.moment(rules.days_after(moment.today, "invoice_answer_trading_days")),
        amount=amount,
        url=reverse("invoice-confirm", args=[invoice.number]),
    )
    todos.open_all([answer])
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


def _update_sellers_todo(billing: Billing, moment: hours.Moment) -> None:
    if owed := billing.uninvoiced:
        todos.open_all([invoice_todo(billing, moment.rulebook.of(billing.contract), owed)])
    else:
        todos.close("pass_invoice", [billing.pk])


def _answer(by: User, invoice: Invoice) -> hours.Moment:
    billing = invoice.billing
    require(by, Permission.ANSWER_INVOICE, billing.recipient, billing.exchange_id)
    moment = _enter(billing)
    invoice.refresh_from_db(fields=["state"])
    if invoice.state != Invoice.State.PASSED:
        raise Refusal(Text("{number} has already been decided.", number=invoice.serial))
    todos.close("answer_invoice", [invoice.number])
    return moment


@transaction.atomic
def confirm(*, by: User, invoice: Invoice) -> Invoice:
    invoice.confirmed_for = _answer(by, invoice).business_day
    invoice.state = Invoice.State.CONFIRMED
    invoice.save()
    audit.record(
        by,
        "invoice_confirmed",
        invoice.billing.subject,
        Text("Invoice {serial} was confirmed.", serial=invoice.serial),
    )
    return invoice


@transaction.atomic
def reject(*, by: User, invoice: Invoice, reason: str) -> Invoice:
    """A rejected invoice counts as never passed, so late fees run from the due day."""
    moment = _answer(by, invoice)
    invoice.state, invoice.reason = Invoice.State.REJECTED, reason
    invoice.save()
    _update_sellers_todo(invoice.billing, moment)
    audit.record(
        by,
        "invoice_rejected",
        invoice.billing.subject,
        Text("Invoice {serial} was rejected: {reason}", serial=invoice.serial, reason=reason),
    )
    return invoice


@transaction.atomic
def propose_terms(
    *, by: User, billing: Billing, due_day: date, daily_rate: Decimal, vat_waived: bool, note: str
) -> Terms:
    require(by, Permission.INVOICE, billing.seller_member, billing.buyer_member)
    moment = _enter(billing)
    if billing.leg != Billing.Leg.DIRECT:
        raise Refusal(
            Text("The terms of a bonded invoice cannot be changed by agreement."), article="Iron Ore 25"
        )
    if billing.terms.filter(state=Terms.State.PROPOSED).exists():
        raise Refusal(Text("Earlier terms still await an answer. Decline them first."))
    if not 0 <= daily_rate <= MAX_DAILY_RATE or daily_rate != round(daily_rate, 6):
        raise Refusal(
            Text(
                "The daily rate is a fraction from 0 to {limit}, with at most six decimals.",
                limit=MAX_DAILY_RATE,
            ),
            field="daily_rate",
        )
    if due_day != billing.due_day and not 0 <= (due_day - moment.today).days <= 366:
        raise Refusal(Text("A new due day must be today or within the next year."), field="due_day")
    terms = Terms.objects.create(
        billing=billing,
        proposer=by.party,
        proposed_by=by,
        due_day=due_day,
        daily_rate=daily_rate,
        vat_waived=vat_waived,
        note=note,
    )
    todo = Todo(
        exchange_id=billing.exchange_id,
        party_id=terms.other_side,
        kind="answer_terms",
        subject=billing.pk,
        title=Text("Answer the invoice terms proposed for {delivery}", delivery=billing.pk),
        consequence=Text("The present terms stay."),
        due_at=moment.rulebook.of(billing.contract).moment(
            max(billing.due_day, moment.business_day), "night_starts"
        ),
        optional=True,
        url=reverse("terms-accept", args=[terms.number]),
    )
    todos.open_all([todo])
    text = Text(
        "Invoice terms were proposed: due {day}, {rate} a day. {note}",
        day=due_day,
        rate=percent(daily_rate),
        note=note,
    )
    audit.record(by, "terms_proposed", billing.pk, text)
    return terms


def _decide(terms: Terms, state: str) -> hours.Moment:
    moment = _enter(terms.billing)
    if not Terms.objects.filter(pk=terms.pk, state=Terms.State.PROPOSED).update(state=state):
        raise Refusal(Text("{number} has already been decided.", number=terms.number))
    terms.state = state
    todos.close("answer_terms", [terms.billing_id])
    return moment


@transaction.atomic
def accept_terms(*, by: User, terms: Terms) -> Terms:
    """The next close brings the fees already charged into line with the new terms."""
    require(by, Permission.INVOICE, terms.other_side)
    if by.pk == terms.proposed_by_id:
        raise Refusal(Text("You entered this, so a colleague must approve it."))
    moment, billing = _decide(terms, Terms.State.ACCEPTED), terms.billing
    billing.due_day, billing.daily_rate, billing.vat_waived = (
        terms.due_day,
        terms.daily_rate,
        terms.vat_waived,
    )
    billing.save()
    _update_sellers_todo(billing, moment)
    audit.record(by, "terms_accepted", billing.pk, Text("Both sides agreed to the proposed invoice terms."))
    return terms


@transaction.atomic
def decline_terms(*, by: User, terms: Terms) -> Terms:
    require(by, Permission.INVOICE, terms.billing.seller_member, terms.billing.buyer_member)
    _decide(terms, Terms.State.DECLINED)
    audit.record(by, "terms_declined", terms.billing_id, Text("The proposed invoice terms were declined."))
    return terms
