"""Invoice terms that the two members agree on, in place of the rules' (Clearing 64)."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from operator import attrgetter

from django.urls import reverse

from invoicing.invoices import billing_todos
from invoicing.invoices.billing import move_due_day
from invoicing.invoices.invoices import BILLINGS, lock_part, still_open
from invoicing.models import Billing, Terms
from portal.core import audit, slips, todos
from portal.core.permissions import Permission
from portal.core.slips import Doubt
from portal.core.transitions import Act, Workflow
from portal.models import Todo, User
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, percent
from rulebook.working import to_fen

MAX_DAILY_RATE = Decimal("0.01")
# Terms beyond these are queried. They are the portal's choice, and no rule.
USUAL_RATE_FACTOR = 5
USUAL_EXTENSION_DAYS = 60
TERMS = Workflow(
    Terms,
    permission=Permission.INVOICE,
    exchange=attrgetter("billing.exchange_id"),
    rules=lambda terms, rulebook: rulebook.agreed(terms.billing),
    lock=lock_part,
)


def _doubts(terms: Terms, rules: ContractRules) -> Iterator[Doubt]:
    billing = terms.billing
    rate = terms.daily_rate
    usual = rules.value("late_invoice_daily_rate")
    if rate and not usual / USUAL_RATE_FACTOR <= rate <= usual * USUAL_RATE_FACTOR:
        text = Text(
            "A daily rate of {rate} is {fee} yuan a day. The rules' rate is {usual}, or {usual_fee} yuan a day.",
            rate=percent(rate),
            fee=to_fen(billing.amount * rate),
            usual=percent(usual),
            usual_fee=to_fen(billing.amount * usual),
        )
        yield Doubt(text, "daily_rate")
    days = (terms.due_day - billing.due_day).days
    dates = {"day": terms.due_day, "due": billing.due_day}
    if days > USUAL_EXTENSION_DAYS:
        yield Doubt(
            Text("{day} is {days} days after the present due day, {due}.", days=days, **dates), "due_day"
        )
    elif days < 0:
        text = Text("{day} is before the present due day, {due}, so late fees would start sooner.", **dates)
        yield Doubt(text, "due_day")


def _open_to_new_terms(billing: Billing, act: Act) -> None:
    if billing.leg != Billing.Leg.DIRECT:
        raise Refusal(
            Text("The terms of a bonded invoice cannot be changed by agreement."), article="Iron Ore 25"
        )
    if any(one.state == Terms.State.PROPOSED for one in billing.terms.all()):
        raise Refusal(Text("Earlier terms still await an answer. Decline them first."))


@BILLINGS.transition(
    "terms",
    Text("Propose other invoice terms"),
    intro=Text("Terms that both sides agree on prevail over the rules, also for days already charged."),
    done=Text("The terms are with the other side."),
    actors=["seller_member", "buyer_member"],
    conditions=[still_open, _open_to_new_terms],
    route="terms-propose",
)
def propose(
    billing: Billing, act: Act, *, due_day: date, daily_rate: Decimal, vat_waived: bool, note: str
) -> Terms:
    if not 0 <= daily_rate <= MAX_DAILY_RATE or daily_rate != round(daily_rate, 6):
        raise Refusal(
            Text(
                "The daily rate is a fraction from 0 to {limit}, with at most six decimals.",
                limit=MAX_DAILY_RATE,
            ),
            field="daily_rate",
        )
    if due_day != billing.due_day and not 0 <= (due_day - act.today).days <= 366:
        raise Refusal(Text("A new due day must be today or within the next year."), field="due_day")
    terms = Terms.objects.create(
        billing=billing,
        proposer=act.by.party,
        proposed_by=act.by,
        due_day=due_day,
        daily_rate=daily_rate,
        vat_waived=vat_waived,
        note=note,
    )
    slips.query(terms, _doubts(terms, act.rules))
    todo = Todo(
        exchange_id=billing.exchange_id,
        party_id=terms.other_side,
        kind="answer_terms",
        subject=billing.pk,
        title=Text("Answer the invoice terms proposed for {delivery}", delivery=billing.pk),
        consequence=Text(
            "The present terms stay: the invoice is due on {day}, and each late day costs the seller {fee} yuan.",
            day=billing.due_day,
            fee=billing_todos.daily_fee(billing, act.rules),
        ),
        due_at=act.rules.day_end(max(billing.due_day, act.moment.business_day)),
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
    audit.record(act.by, "terms_proposed", billing.subject, text)
    return terms


def _undecided(terms: Terms, act: Act) -> Text | None:
    decided = Text("{number} has already been decided.", number=terms.number)
    return still_open(terms.billing, act) or (None if terms.state == Terms.State.PROPOSED else decided)


def _not_ones_own(terms: Terms, act: Act) -> Text | None:
    if act.by.pk == terms.proposed_by_id:
        return Text("You entered this, so a colleague must approve it.")
    return None


def _decide(by: User, terms: Terms, state: str, text: Text) -> None:
    billing = terms.billing
    terms.state = state
    terms.save()
    todos.close("answer_terms", [billing.pk])
    audit.record(by, f"terms_{state}", billing.subject, text)
    if by.party_id != terms.proposer_id:
        todos.open_all([billing_todos.news(billing, terms.proposer_id, "terms_answered", text, terms.number)])


@TERMS.transition(
    "accept",
    Text("Accept the terms"),
    done=Text("The terms are agreed."),
    actors="other_side",
    conditions=[_undecided, _not_ones_own],
    instead=["decline"],
    route="terms-accept",
)
def accept(terms: Terms, act: Act) -> None:
    """Put the terms in force. The next close brings the fees already charged into line with them."""
    _decide(act.by, terms, Terms.State.ACCEPTED, Text("Both sides agreed to the proposed invoice terms."))
    billing = terms.billing
    billing.daily_rate = terms.daily_rate
    billing.vat_waived = terms.vat_waived
    billing.save()
    move_due_day(billing, terms.due_day, Text("The two sides agreed on another day."))
    billing_todos.update_sellers(billing, act.rules)


@TERMS.transition(
    "decline",
    Text("Decline the terms"),
    done=Text("The terms are declined."),
    actors=["billing.seller_member", "billing.buyer_member"],
    conditions=[_undecided],
    route="terms-decline",
)
def decline(terms: Terms, act: Act) -> None:
    """Decline the other side's terms, or withdraw one's own."""
    text = Text("The proposed invoice terms were declined.")
    if act.by.party_id != terms.other_side:
        terms.ending = Terms.Ending.WITHDRAWN
        text = Text("The proposed invoice terms were withdrawn.")
    _decide(act.by, terms, Terms.State.DECLINED, text)
