"""The to-dos of a billing, and the terms that they state."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db.models import QuerySet
from django.urls import reverse

from invoicing.models import Billing, Terms
from portal import clock
from portal.compiled import Compiled
from portal.models import Todo
from portal.selectors.rules import Rulebook
from portal.services import todos
from rulebook.calendar import at
from rulebook.charges import invoice_charges, invoice_limit, last_day_of_grace, withholding
from rulebook.contracts import ContractRules
from rulebook.parameters import Parameter, Parameters
from rulebook.text import Text, percent

_TODOS = ("invoice_details", "pass_invoice", "invoice_limit", "answer_terms")


def terms_of(billing: Billing, rules: ContractRules) -> Parameters:
    parameters = Parameters(rules.parameters)
    if billing.daily_rate is not None:
        parameters["late_invoice_daily_rate"] = Parameter(
            "late_invoice_daily_rate", billing.daily_rate, rules.article("Clearing 64")
        )
    return parameters


def last_free_day(billing: Billing, rules: ContractRules) -> date:
    """The invoice of bonded goods has a grace after its due day."""
    if billing.leg == Billing.Leg.TO_EXCHANGE:
        return last_day_of_grace(rules.parameters, rules.calendar, billing.due_day)
    return billing.due_day


def invoice_todo(billing: Billing, rules: ContractRules, amount: Decimal) -> Todo:
    """Lateness counts in calendar days, so the invoice is on time for as long as business is taken that day."""
    terms = terms_of(billing, rules)
    consequence = Text(
        "{rate} of the payment goes to the buyer for each late day.",
        rate=percent(terms.value("late_invoice_daily_rate")),
    )
    if not billing.vat_waived and rules.asks("refused_invoice_days"):
        consequence = Text(
            "{daily} After {days} days, it gets {share} of the payment instead.",
            daily=consequence,
            days=terms.value("refused_invoice_days"),
            share=percent(terms.value("vat_rate")),
        )
    elif not billing.vat_waived:
        consequence = Text(
            "{daily} After {days} days, so does the VAT.",
            daily=consequence,
            days=terms.value("late_invoice_days"),
        )
    due_at = rules.day_end(billing.due_day)
    if billing.leg == Billing.Leg.FROM_EXCHANGE:
        consequence = Text("The buyer has no invoice for what it paid.")
    elif billing.leg == Billing.Leg.TO_EXCHANGE and rules.asks("refused_invoice_days"):
        consequence = Text("After {day}: {cost}", day=last_free_day(billing, rules), cost=consequence)
    elif billing.leg == Billing.Leg.TO_EXCHANGE:
        # An EFP is approved only after the close by which its invoice was due, so the evening is still in time.
        close = rules.moment(billing.due_day)
        due_at, consequence = (
            close if clock.now() < close else due_at,
            Text(
                "At the close of {day}, {share} of the payment is withheld. A daily fee is drawn from it, "
                "and after {days} days all of it is lost.",
                day=last_day_of_grace(terms, rules.calendar, billing.due_day),
                share=percent(terms.value("bonded_withholding_share")),
                days=terms.value("late_invoice_days"),
            ),
        )
    return Todo(
        exchange_id=billing.exchange_id,
        party_id=billing.issuer,
        kind="pass_invoice",
        subject=billing.pk,
        title=Text(
            "Pass the invoice for {delivery} ({contract})", delivery=billing.pk, contract=billing.contract_id
        ),
        consequence=consequence,
        due_at=due_at,
        amount=amount,
        url=reverse("invoice-pass", args=[billing.pk]),
    )


def details_todo(billing: Billing, rules: ContractRules, due_at: datetime) -> Todo:
    consequence = Text("The invoice cannot be made out.")
    if rules.asks("invoice_waits_for_details") and billing.leg == Billing.Leg.DIRECT:
        consequence = Text(
            "The seller may pass the invoice later. With no details by its due day, it gets the whole payment."
        )
    return Todo(
        exchange_id=billing.exchange_id,
        party_id=billing.buyer_member,
        kind="invoice_details",
        subject=billing.pk,
        title=Text(
            "Give the invoice details for {delivery} ({contract})",
            delivery=billing.subject,
            contract=billing.contract_id,
        ),
        consequence=consequence,
        due_at=due_at,
        url=reverse("invoice-details", args=[billing.pk]),
    )


def drop(numbers: list[str]) -> None:
    todos.close(_TODOS, numbers, Todo.State.LAPSED)
    Terms.objects.filter(billing__in=numbers, state=Terms.State.PROPOSED).update(state=Terms.State.DECLINED)


def _last_chance(billing: Billing, rules: ContractRules) -> Todo:
    terms, start, days = (
        rules.parameters,
        last_free_day(billing, rules),
        invoice_limit(rules.parameters).value,
    )
    if billing.leg == Billing.Leg.DIRECT or rules.asks("refused_invoice_days"):
        at_stake = invoice_charges(terms, billing.amount, start, date.max).vat
        title = Text("Last day for an invoice that the buyer accepts, for {delivery}", delivery=billing.pk)
        consequence = Text("The VAT goes to the buyer, even if it rejects an earlier invoice only later.")
    else:
        at_stake = withholding(terms, billing.amount, start)
        title = Text("Last day for an invoice that the exchange accepts, for {delivery}", delivery=billing.pk)
        consequence = Text(
            "All of the withholding is lost, even if an earlier invoice is rejected only later."
        )
    return Todo(
        exchange_id=billing.exchange_id,
        party_id=billing.seller_member,
        kind="invoice_limit",
        subject=billing.pk,
        title=title,
        consequence=consequence,
        due_at=rules.day_end(start + timedelta(days)),
        amount=at_stake.result if at_stake else None,
        url=billing.url,
    )


@Compiled
def _unanswered(exchange: str, close: datetime) -> QuerySet[Todo]:
    return Todo.objects.filter(
        exchange=exchange, kind="answer_invoice", state=Todo.State.OPEN, due_at__lte=close
    ).exclude(party=exchange)


def chase(exchange: str, billings: list[Billing], rulebook: Rulebook, day: date) -> None:
    """Warn late sellers of the day that costs them most, and tell the exchange of buyers that do not answer."""
    work = []
    for billing in billings:
        rules = rulebook.of(billing.contract)
        if day > billing.due_day and not billing.vat_waived and billing.leg != Billing.Leg.FROM_EXCHANGE:
            work.append(_last_chance(billing, rules))
    todos.close("invoice_limit", [billing.pk for billing in billings], Todo.State.LAPSED)
    close = at(day, rulebook.of_exchange(exchange).value("market_close"))
    for todo in _unanswered.rows(exchange, close):
        todo.pk, todo.party_id = None, exchange
        todo.consequence = Text("The buyer is late with its answer, and the seller's retention stays held.")
        work.append(todo)
    todos.open_all(work)
