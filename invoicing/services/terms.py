"""Invoice terms that the two members agree on, in place of the rules' (Clearing 64)."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.urls import reverse

from invoicing.models import Billing, Terms
from invoicing.services import billing_todos
from invoicing.services.billing import move_due_day
from invoicing.services.invoices import enter, why_ended
from portal.core import audit, hours, slips, todos
from portal.core.permissions import Permission, require
from portal.core.slips import Doubt
from portal.models import Todo, User
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, percent
from rulebook.working import to_fen

MAX_DAILY_RATE = Decimal("0.01")
# Terms beyond these are queried. They are the portal's choice, and no rule.
USUAL_RATE_FACTOR = 5
USUAL_EXTENSION_DAYS = 60


def why_not_propose(billing: Billing) -> Text | None:
    if billing.leg != Billing.Leg.DIRECT:
        return Text("The terms of a bonded invoice cannot be changed by agreement.")
    if any(one.state == Terms.State.PROPOSED for one in billing.terms.all()):
        return Text("Earlier terms still await an answer. Decline them first.")
    return why_ended(billing)


def why_not_decline(terms: Terms) -> Text | None:
    if terms.state != Terms.State.PROPOSED:
        return why_ended(terms.billing) or Text("{number} has already been decided.", number=terms.number)
    return None


def why_not_accept(terms: Terms, by: User) -> Text | None:
    own = Text("You entered this, so a colleague must approve it.") if by.pk == terms.proposed_by_id else None
    return why_not_decline(terms) or own


def _doubts(terms: Terms, rules: ContractRules) -> Iterator[Doubt]:
    billing, rate, usual = terms.billing, terms.daily_rate, rules.value("late_invoice_daily_rate")
    if rate and not usual / USUAL_RATE_FACTOR <= rate <= usual * USUAL_RATE_FACTOR:
        text = Text(
            "A daily rate of {rate} is {fee} yuan a day. The rules' rate is {usual}, or {usual_fee} yuan a day.",
            rate=percent(rate),
            fee=to_fen(billing.amount * rate),
            usual=percent(usual),
            usual_fee=to_fen(billing.amount * usual),
        )
        yield Doubt(text, "daily_rate")
    days, dates = (terms.due_day - billing.due_day).days, {"day": terms.due_day, "due": billing.due_day}
    if days > USUAL_EXTENSION_DAYS:
        yield Doubt(
            Text("{day} is {days} days after the present due day, {due}.", days=days, **dates), "due_day"
        )
    elif days < 0:
        text = Text("{day} is before the present due day, {due}, so late fees would start sooner.", **dates)
        yield Doubt(text, "due_day")


@transaction.atomic
def propose(
    *, by: User, billing: Billing, due_day: date, daily_rate: Decimal, vat_waived: bool, note: str
) -> Terms:
    require(by, Permission.INVOICE, billing.seller_member, billing.buyer_member)
    moment = enter(billing)
    rules = moment.rulebook.agreed(billing)
    if obstacle := why_not_propose(billing):
        raise Refusal(obstacle, article="" if billing.leg == Billing.Leg.DIRECT else "Iron Ore 25")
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
    slips.query(terms, _doubts(terms, rules))
    todo = Todo(
        exchange_id=billing.exchange_id,
        party_id=terms.other_side,
        kind="answer_terms",
        subject=billing.pk,
        title=Text("Answer the invoice terms proposed for {delivery}", delivery=billing.pk),
        consequence=Text(
            "The present terms stay: the invoice is due on {day}, and each late day costs the seller {fee} yuan.",
            day=billing.due_day,
            fee=billing_todos.daily_fee(billing, rules),
        ),
        due_at=rules.day_end(max(billing.due_day, moment.business_day)),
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
    audit.record(by, "terms_proposed", billing.subject, text)
    return terms


def _decide(by: User, terms: Terms, state: str, text: Text) -> hours.Moment:
    billing = terms.billing
    moment = enter(billing)
    if not Terms.objects.filter(pk=terms.pk, state=Terms.State.PROPOSED).update(
        state=state, ending=terms.ending
    ):
        raise Refusal(Text("{number} has already been decided.", number=terms.number))
    terms.state = state
    todos.close("answer_terms", [billing.pk])
    audit.record(by, f"terms_{state}", billing.subject, text)
    if by.party_id != terms.proposer_id:
        todos.open_all([billing_todos.news(billing, terms.proposer_id, "terms_answered", text, terms.number)])
    return moment


@transaction.atomic
def accept(*, by: User, terms: Terms) -> Terms:
    """The next close brings the fees already charged into line with the new terms."""
    require(by, Permission.INVOICE, terms.other_side)
    if obstacle := why_not_accept(terms, by):
        raise Refusal(obstacle)
    moment = _decide(
        by, terms, Terms.State.ACCEPTED, Text("Both sides agreed to the proposed invoice terms.")
    )
    billing = terms.billing
    billing.daily_rate, billing.vat_waived = terms.daily_rate, terms.vat_waived
    billing.save()
    move_due_day(billing, terms.due_day, Text("The two sides agreed on another day."))
    billing_todos.update_sellers(billing, moment.rulebook.agreed(billing))
    return terms


@transaction.atomic
def decline(*, by: User, terms: Terms) -> Terms:
    """The side that proposed the terms withdraws them in the same way."""
    require(by, Permission.INVOICE, terms.billing.seller_member, terms.billing.buyer_member)
    text = Text("The proposed invoice terms were declined.")
    if by.party_id != terms.other_side:
        terms.ending, text = Terms.Ending.WITHDRAWN, Text("The proposed invoice terms were withdrawn.")
    _decide(by, terms, Terms.State.DECLINED, text)
    return terms
