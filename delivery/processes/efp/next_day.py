"""An EFP approved before the close: positions close then, and receipts pass the next morning (ZCE 99)."""

from datetime import date

from django.db import transaction

from delivery.core import defaults
from delivery.models import Default, Efp
from delivery.processes.efp import decisions
from delivery.processes.efp.applications import purse, unwind
from invoicing.ledger import balances
from invoicing.ledger.journal import Journal
from invoicing.models import Kind
from portal.core import cases, steps
from portal.core.rules import Rulebook
from portal.market import books
from portal.models import Contract, Todo
from rulebook import payments
from rulebook.charges import Breach
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import Worked

State = Efp.State


def trade(contract: Contract, rules: ContractRules, day: date) -> Text:
    """Close the positions of today's approved EFPs. Reject any whose side no longer holds the lots."""
    # A part of the book would reject good EFPs, and could not be replaced before the match.
    books.use_book(contract, day)
    efps = list(Efp.objects.filter(contract=contract, day=day, state=State.ACCEPTED).order_by("pk"))
    rulebook = Rulebook(day)
    for efp in efps:
        rules = rulebook.agreed(efp)
        journal = Journal(efp.exchange_id, day, [efp.number])
        try:
            with transaction.atomic():
                decisions.trade(efp, rules, journal)
        except Refusal:
            unwind([efp], day)
            text = Text("A side no longer held the lots at the close.")
            cases.move(None, efp, State.REJECTED, text, tell=efp.members)
            continue
        journal.post()
        text = Text("Both sides' positions were closed.")
        if efp.payment:
            cases.move(
                None, efp, State.PAYING, text, _payment_todo(efp, rules, journal), tell=[efp.seller_member]
            )
        else:
            cases.move(None, efp, State.COMPLETE, text, tell=efp.members)
    return Text(
        "Closed: {count} of {all}.", count=sum(efp.state != State.REJECTED for efp in efps), all=len(efps)
    )


def damages(efp: Efp, rules: ContractRules) -> Worked:
    assert efp.payment
    return payments.share_of(rules, "damages_share", efp.payment)


def _payment_todo(efp: Efp, rules: ContractRules, journal: Journal) -> Todo:
    assert efp.payment
    # A close that was held up still leaves the buyer a whole trading day.
    reached = steps.day_reached(efp.exchange_id)
    efp.handover_day = rules.calendar.add_trading_days(max(efp.day, reached), 2 if reached > efp.day else 1)
    owed = efp.payment - journal.held[purse(efp)]
    return cases.todo(
        efp,
        efp.buyer_member,
        "page",
        Text("Have the funds for {delivery} ({contract})", delivery=efp.number, contract=efp.contract_id),
        Text(
            "If your funds do not cover the {owed} yuan, the whole EFP ends in default and you pay the seller "
            "{amount} yuan. The positions stay closed.",
            owed=owed,
            amount=damages(efp, rules).result,
        ),
        rules.payment_time(efp.handover_day),
        amount=owed,
    )


def hand_over(exchange: str, rulebook: Rulebook, day: date) -> Text:
    """Take each payment, after those of deliveries, and pass the receipts. Any shortfall ends the whole EFP."""
    efps = list(
        Efp.objects.filter(exchange=exchange, state=State.PAYING, handover_day__lte=day).order_by("pk")
    )
    free = balances.funds_by_member(exchange, day) if efps else {}
    for efp in efps:
        assert efp.payment
        rules = Rulebook(efp.day).agreed(efp)
        journal = Journal(exchange, day, [efp.number])
        held = purse(efp)
        if (owed := efp.payment - journal.held[held]) <= free[efp.buyer_member]:
            free[efp.buyer_member] -= owed
            journal.move(Kind.BALANCE_PAYMENT, held.owners_funds, held, owed, efp.number)
            cases.move(
                None, efp, State.INVOICING, Text("The buyer paid, and the receipts passed."), tell=efp.members
            )
            decisions.hand_over(efp, rules, journal)
        else:
            unwind([efp], day)
            breach = Breach(Default.Cause.SHORT, True, False, efp.lots, damages(efp, rules))
            default = defaults.from_breach(breach, efp.contract, day, efp.buyer_id, efp.seller_id)
            defaults.enforce(efp.contract, [default], journal)
            cases.close_deadlines([efp.number], Todo.State.MISSED)
            cases.move(None, efp, State.ENDED, default.summary)
        journal.post()
    short = sum(efp.state == State.ENDED for efp in efps)
    return Text("Payments due: {due}. Short: {short}.", due=len(efps), short=short)
