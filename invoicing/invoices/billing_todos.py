"""The to-dos of a billing, and the terms that they state."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db.models import Exists, OuterRef
from django.urls import reverse

from invoicing.models import Billing, Invoice, Terms
from portal.core import clock, todos
from portal.core.rules import Rulebook
from portal.models import Todo
from rulebook.calendar import ONE_DAY, at
from rulebook.charges import invoice_charges, invoice_limit, last_day_of_grace, withholding
from rulebook.contracts import ContractRules
from rulebook.parameters import Parameter, Parameters
from rulebook.payments import first_payment, pays_bonded_in_full
from rulebook.text import Text
from rulebook.working import to_fen


def terms_of(billing: Billing, rules: ContractRules) -> Parameters:
    parameters = Parameters(rules.parameters)
    if billing.daily_rate is not None:
        parameters["late_invoice_daily_rate"] = Parameter(
            "late_invoice_daily_rate", billing.daily_rate, rules.article("Clearing 64")
        )
    return parameters


def last_free_day(billing: Billing, rules: ContractRules) -> date:
    """Give the last day with no late fee: the due day, or the end of a bonded invoice's grace."""
    if billing.leg == Billing.Leg.TO_EXCHANGE:
        return last_day_of_grace(rules.parameters, rules.calendar, billing.due_day, billing.excused_days)
    return billing.due_day


def answer_day(invoice: Invoice, rules: ContractRules) -> date:
    return rules.days_after(invoice.passed_on, "invoice_answer_trading_days")


def lacks_details(billing: Billing, rules: ContractRules) -> bool:
    """Tell whether the seller's invoice waits for details that the buyer has not given (ZCE 95)."""
    return (
        billing.leg == Billing.Leg.DIRECT
        and rules.has_rule("invoice_waits_for_details")
        and not billing.details
    )


def daily_fee(billing: Billing, rules: ContractRules) -> Decimal:
    return to_fen(billing.amount * terms_of(billing, rules).value("late_invoice_daily_rate"))


def withholds(billing: Billing, rules: ContractRules) -> bool:
    return billing.leg == Billing.Leg.TO_EXCHANGE and pays_bonded_in_full(rules.parameters)


def _last_day(billing: Billing, rules: ContractRules) -> date:
    return last_free_day(billing, rules) + timedelta(invoice_limit(rules.parameters).value)


def _at_stake(billing: Billing, rules: ContractRules) -> Decimal:
    """Give the VAT, the penalty or the withholding that an invoice costs if it never comes."""
    if withholds(billing, rules):
        return withholding(rules.parameters, billing.amount, billing.due_day).result
    vat = invoice_charges(rules.parameters, billing.amount, billing.due_day, date.max).vat
    assert vat
    return vat.result


def _cost_of_never(billing: Billing, rules: ContractRules) -> Text:
    figures = {"day": _last_day(billing, rules), "amount": _at_stake(billing, rules)}
    if withholds(billing, rules):
        return Text("With no invoice by {day}, you lose all {amount} yuan that are withheld.", **figures)
    if rules.has_rule("refused_invoice_days"):
        return Text(
            "With no invoice by {day}, you pay the buyer {amount} yuan in place of the late fee.", **figures
        )
    return Text("With no invoice by {day}, you also pay the buyer the VAT of {amount} yuan.", **figures)


def _cost_of_delay(billing: Billing, rules: ContractRules) -> Text:
    if billing.leg == Billing.Leg.FROM_EXCHANGE:
        return Text(
            "No fee is charged, but the buyer has no invoice for the {amount} yuan that it paid.",
            amount=billing.amount,
        )
    figures = {"day": last_free_day(billing, rules), "fee": daily_fee(billing, rules)}
    daily = Text("You pay the buyer {fee} yuan for each day after {day}.", **figures)
    if withholds(billing, rules):
        daily = Text(
            "With no invoice by the close of {day}, {amount} yuan are withheld from your funds, and each "
            "later day costs {fee} yuan of them.",
            amount=_at_stake(billing, rules),
            **figures,
        )
    if billing.vat_waived:
        return daily
    return Text("{daily} {never}", daily=daily, never=_cost_of_never(billing, rules))


def _next_deadline(billing: Billing, rules: ContractRules) -> datetime:
    """Give the next time at which the invoice costs more. Once it is late, that is the end of each day.

    Lateness counts in calendar days, so an invoice is on time for as long as business is taken that day.
    """
    due = billing.due_day
    free = last_free_day(billing, rules)
    now = clock.now()
    ahead = [rules.day_end(due), rules.day_end(free)]
    if withholds(billing, rules):
        # An EFP is approved only after the close by which its invoice was due, so the evening is still in time.
        ahead = [rules.moment(due), rules.day_end(due), rules.moment(free)]
    ahead += [rules.day_end(now.date()), rules.day_end(now.date() + ONE_DAY)]
    return next(one for one in ahead if one > now)


def invoice_todo(billing: Billing, rules: ContractRules, amount: Decimal) -> Todo:
    return Todo(
        exchange_id=billing.exchange_id,
        party_id=billing.issuer,
        kind="pass_invoice",
        subject=billing.pk,
        title=Text(
            "Pass the invoice for {delivery} ({contract})", delivery=billing.pk, contract=billing.contract_id
        ),
        consequence=_cost_of_delay(billing, rules),
        due_at=_next_deadline(billing, rules),
        amount=amount,
        url=reverse("invoice-pass", args=[billing.pk]),
    )


def update_sellers(billing: Billing, rules: ContractRules) -> None:
    """Bring the seller's to-dos into line with the invoices and the terms."""
    if not (owed := billing.uninvoiced):
        todos.close(["pass_invoice", "invoice_limit"], [billing.pk])
        return
    warnings = _last_chance(billing, rules, clock.today()) if billing.retained else []
    if not warnings:
        todos.close("invoice_limit", [billing.pk], Todo.State.LAPSED)
    todos.open_all([invoice_todo(billing, rules, owed), *warnings])


def details_todo(billing: Billing, rules: ContractRules, due_at: datetime) -> Todo:
    retained = None
    consequence = Text(
        "No fee is charged, but the invoice for {amount} yuan cannot be made out to you.",
        amount=billing.amount,
    )
    if lacks_details(billing, rules):
        retained = billing.amount - first_payment(rules, billing.amount, bonded=False).result
        consequence = Text(
            "The seller may pass the invoice later. With no details by the invoice's due day, the seller "
            "gets the last {amount} yuan, and you may get no invoice.",
            amount=retained,
        )
    if due_at <= clock.now():
        due_at = rules.moment(rules.days_after(clock.today(), "invoice_details_trading_days"))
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
        amount=retained,
        url=reverse("invoice-details", args=[billing.pk]),
    )


def answer_todo(invoice: Invoice, rules: ContractRules) -> Todo:
    billing = invoice.billing
    if billing.leg == Billing.Leg.FROM_EXCHANGE:
        consequence = Text(
            "No fee is charged, but exchange staff may answer in your place for this invoice of {amount} yuan.",
            amount=invoice.amount,
        )
    elif billing.leg == Billing.Leg.TO_EXCHANGE:
        consequence = Text(
            "Whatever is held from the seller stays held. The further days that you take do not count "
            "towards its late fee of {fee} yuan a day.",
            fee=daily_fee(billing, rules),
        )
    else:
        consequence = Text(
            "Exchange staff may answer in your place. The further days that you take do not count towards "
            "the seller's late fee of {fee} yuan a day, even if you then reject the invoice.",
            fee=daily_fee(billing, rules),
        )
    return Todo(
        exchange_id=billing.exchange_id,
        party_id=billing.recipient,
        kind="answer_invoice",
        subject=invoice.number,
        title=Text(
            "Confirm or reject invoice {serial} for {delivery}", serial=invoice.serial, delivery=billing.pk
        ),
        consequence=consequence,
        due_at=rules.moment(answer_day(invoice, rules)),
        amount=invoice.amount,
        url=reverse("invoice-confirm", args=[invoice.number]),
    )


def news(billing: Billing, party: str, kind: str, text: Text, subject: str = "") -> Todo:
    title = Text("{number}: {news}", number=billing.subject, news=text)
    return todos.notice(billing.exchange_id, party, kind, subject or billing.pk, title, billing.url)


def drop(numbers: list[str]) -> None:
    todos.close(
        ["invoice_details", "pass_invoice", "invoice_limit", "answer_terms"], numbers, Todo.State.LAPSED
    )
    Terms.objects.filter(billing__in=numbers, state=Terms.State.PROPOSED).update(
        state=Terms.State.DECLINED, ending=Terms.Ending.LAPSED
    )


def _last_chance(billing: Billing, rules: ContractRules, day: date) -> list[Todo]:
    """Make the warning for a late seller, while it can still act on it."""
    exempt = billing.vat_waived or billing.leg == Billing.Leg.FROM_EXCHANGE
    if exempt or not (billing.uninvoiced and billing.due_day < day <= _last_day(billing, rules)):
        return []
    todo = Todo(
        exchange_id=billing.exchange_id,
        party_id=billing.seller_member,
        kind="invoice_limit",
        subject=billing.pk,
        title=Text("Last day to pass the invoice for {delivery}", delivery=billing.pk),
        consequence=_cost_of_never(billing, rules),
        due_at=rules.day_end(_last_day(billing, rules)),
        amount=_at_stake(billing, rules),
        url=reverse("invoice-pass", args=[billing.pk]),
    )
    return [todo]


def chase(exchange: str, billings: list[Billing], rulebook: Rulebook, day: date) -> None:
    """Warn late sellers of the day that costs them most, and tell the exchange of buyers that do not answer."""
    work = [todo for one in billings for todo in _last_chance(one, rulebook.agreed(one), day)]
    unwarned = {one.pk for one in billings} - {todo.subject for todo in work}
    todos.close("invoice_limit", unwarned, Todo.State.LAPSED)
    close = rulebook.of_exchange(exchange).value("market_close")
    answers = Todo.objects.filter(kind="answer_invoice", exchange=exchange)
    told = answers.filter(subject=OuterRef("subject"), party=exchange)
    for todo in answers.filter(~Exists(told), state=Todo.State.OPEN, due_at__lte=at(day, close)):
        todo.pk = None
        todo.party_id = exchange
        todo.due_at = at(rulebook.calendar.add_trading_days(day, 1), close)
        todo.consequence = Text(
            "The buyer is late with its answer, so you may answer in its place. Until then, this invoice of "
            "{amount} yuan releases no retention.",
            amount=todo.amount,
        )
        work.append(todo)
    todos.open_all(work)
