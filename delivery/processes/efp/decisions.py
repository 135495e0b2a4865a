"""The exchange's decision after the close, and what follows an approval."""

from collections.abc import Callable, Iterable
from datetime import date
from typing import Annotated, Any

from django import forms
from django.core.files import File
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from delivery.core import declarations, offers
from delivery.core.cash import charge_commission
from delivery.models import Efp, Proof
from delivery.processes.efp.applications import (
    EFPS,
    decision_deadline,
    described,
    last_day_to_decide,
    purse,
    unwind,
)
from delivery.processes.efp.terms import ARTICLE, bonded_parts
from invoicing.funds import funds
from invoicing.invoices import billing
from invoicing.ledger import close_outs
from invoicing.ledger.journal import Journal
from portal import db
from portal.core import cases, market, steps
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.core.transitions import Act
from portal.market import books
from portal.models import Contract, Step, Todo
from portal.models.base import phrase
from portal.web.fields import Reason, attachment_field
from rulebook import payments, prices
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.positions import LONG, SHORT
from rulebook.text import Text
from rulebook.working import Worked
from warehouses.goods import stock
from warehouses.receipts import bonded_sales, receipts

State = Efp.State
ProofKind = Annotated[str, forms.ChoiceField(label=_("Kind"), choices=Proof.Kind.choices)]
ProofFile = Annotated["File[bytes]", attachment_field(required=True)]


def _time_to_decide(efp: Efp, act: Act) -> None:
    rules = act.rules
    act.moment.require_before(decision_deadline(efp, rules), rules.article(ARTICLE))
    closed = act.now >= rules.moment(act.today) and rules.calendar.is_trading_day(act.today)
    if not (closed or rules.has_rule("efp_advance_share")):
        raise Refusal(
            Text("An EFP is decided after the close, at {time}.", time=rules.value("market_close")),
            article=rules.article(ARTICLE),
        )


def _may_change_hands(efp: Efp, act: Act) -> None:
    for code in (efp.seller_id, efp.buyer_id):
        stock.qualification(code, act.rules, efp.day)
    stock.require_unexpired(efp.number, act.moment.business_day)


def _prices_stand(
    efp: Efp, act: Act, quotes: Callable[[Contract, list[date]], list[prices.Quote]] = market.quotes
) -> None:
    """Refuse where the quote, a rate or a premium has been corrected since the application."""
    rules = act.rules
    if not rules.has_rule("efp_at_any_price"):
        contract = efp.contract
        if efp.bonded:
            contract = market.previous_quote(contract.product, act.moment.rulebook, efp.day).contract
        (quote,) = quotes(contract, [rules.calendar.add_trading_days(efp.day, -1)])
        if not efp.bonded:
            prices.price_limits(rules, efp.day, quote.settle).require(efp.price, rules.article(ARTICLE))
        elif quote.settle != efp.price:
            raise Refusal(Text("The settlement price has been corrected since the application. Reject it."))
    if efp.bonded and bonded_sales.total(bonded_parts(efp, rules)).result != efp.payment:
        raise Refusal(Text("The rates or premiums have changed since the application. Reject it."))


def _leaves_bound_lots(efp: Efp, act: Act) -> None:
    """Refuse an EFP that would close, before the match, lots that responses have bound (ZCE 72)."""
    if not act.rules.has_rule("efp_advance_share"):
        return
    for account, side in ((efp.seller, SHORT), (efp.buyer, LONG)):
        bound = declarations.lots_bound(account.pk, side, efp.contract)
        held = offers.net_lots(account, efp.contract, act.today, side)
        if bound and bound + efp.lots > held:
            text = Text(
                "{account} holds {held} lots, and has committed {bound} of them today.",
                account=account.pk,
                held=held,
                bound=bound,
            )
            raise Refusal(text)


def _require_matched(efp: Efp) -> None:
    steps.require_caught_up(efp.exchange_id)
    if Step.objects.filter(contract=efp.contract, day=efp.day).exclude(state=Step.State.DONE).exists():
        raise Refusal(Text("Today's match of {contract} must run first.", contract=efp.contract_id))


def commission(efp: Efp, rules: ContractRules) -> Worked:
    """Work out what each side pays. A rate for EFPs that was first set after this one was agreed does not apply."""
    own_rate = efp.agreed_settings is None or "efp_commission" in efp.agreed_settings
    return payments.commission(rules, efp.lots, "efp_commission" if own_rate else "commission")


def trade(efp: Efp, rules: ContractRules, journal: Journal) -> None:
    """Change both sides' positions and charge the commission. The trading system's book lacks the EFP."""
    db.lock(f"book {efp.contract_id}")
    book = books.own_book(efp.contract, efp.day)
    closed = []
    for code, opens, opened, held in (
        (efp.seller_id, efp.seller_opens, LONG, SHORT),
        (efp.buyer_id, efp.buyer_opens, SHORT, LONG),
    ):
        if opens:
            books.open_lots(book, code, opened, efp.lots, efp.day)
        else:
            closed += books.close_lots(book, code, held, efp.lots)
    close_outs.record(efp.contract, rules, efp.day, efp.price, closed)
    fee = commission(efp, rules)
    for code in (efp.seller_id, efp.buyer_id):
        charge_commission(journal, code, fee, efp.number)


def hand_over(efp: Efp, rules: ContractRules, journal: Journal) -> None:
    assert efp.payment
    efp.settled_payment = efp.payment
    efp.seller_paid_on = journal.day
    efp.save(update_fields=["settled_payment", "seller_paid_on"])
    sales = bonded_parts(efp, rules) if efp.bonded else []
    billing.pay_seller(journal, rules, purse(efp), efp.seller_id, Worked(efp.payment, ()), bonded=efp.bonded)
    receipts.transfer([receipts.Transfer(efp.number, efp.lots, efp.buyer_id)])
    bonded_sales.record(rules, sales, journal.day)
    parties = (efp.seller_id, efp.buyer_id)
    bonded_on = journal.day if efp.bonded else None
    billings = billing.unsaved(
        efp.number, efp.get_absolute_url(), efp.contract, *parties, efp.payment, bonded_on=bonded_on
    )
    for one in billings:
        one.retained = True
    billing.open_all(billings, rules, journal.day)


def _proof_todos(efp: Efp, rules: ContractRules) -> list[Todo]:
    due_at = rules.day_end(rules.period_end(efp.day, "efp_proof_period"))
    title = Text("Send the proof of handover and of payment for {number}", number=efp.number)
    consequence = Text("The exchange may treat the EFP as not bona fide. These rules fix no charge for that.")
    return [cases.todo(efp, party, "prove", title, consequence, due_at) for party in efp.members]


@EFPS.transition(
    "approve",
    Text("Approve the EFP"),
    done=Text("The EFP is approved."),
    permission=Permission.REVIEW,
    actors="exchange_id",
    states=[State.APPLIED],
    conditions=[_time_to_decide, _may_change_hands, _prices_stand, _leaves_bound_lots],
    instead=["reject"],
)
def approve(efp: Efp, act: Act) -> None:
    """Approve the EFP and book it to today, whose close has just passed or, at ZCE, comes next."""
    rules = act.rules
    # The quote and the responses have locks of their own, so their conditions are checked again under them.
    _prices_stand(efp, act, books.use_quotes)
    efp.day = act.today
    text = Text("Approved: {request}", request=described(efp))
    if rules.has_rule("efp_advance_share"):
        offers.lock_responses(efp.contract_id)
        _leaves_bound_lots(efp, act)
        cases.move(act.by, efp, State.ACCEPTED, text, tell=efp.members)
        steps.schedule("efp_trade", [efp.contract], act.moment.rulebook)
        return
    _require_matched(efp)
    journal = Journal(efp.exchange_id, efp.day, [efp.number])
    trade(efp, rules, journal)
    if efp.place_id:
        cases.move(act.by, efp, State.INVOICING, text, tell=efp.members)
        hand_over(efp, rules, journal)
    else:
        cases.move(act.by, efp, State.PROVING, text, *_proof_todos(efp, rules), tell=efp.members)
    journal.post()
    funds.show_debts(efp.exchange_id, act.moment.rulebook, act.moment.business_day)


@EFPS.transition(
    "reject",
    Text("Reject"),
    done=Text("Rejected."),
    permission=Permission.REVIEW,
    actors="exchange_id",
    states=[State.APPLIED],
    conditions=[_time_to_decide],
)
def reject(efp: Efp, act: Act, *, reason: Reason) -> None:
    unwind([efp], act.today)
    cases.reject(act.by, efp, State.REJECTED, reason, tell=efp.members)


def lapse(exchange: str, rulebook: Rulebook, day: date) -> Text:
    """End the applications that were not decided on their day, or within the time that the edition allows."""
    undecided = [
        efp
        for efp in Efp.objects.filter(day__lte=day, exchange=exchange, state__in=Efp.STANDING)
        if efp.state == State.PROPOSED or last_day_to_decide(efp, rulebook.agreed(efp)) <= day
    ]
    if undecided:
        unwind(undecided, day)
    for state, text in (
        (State.PROPOSED, Text("The application lapsed, because the other side did not confirm it in time.")),
        (State.APPLIED, Text("The application lapsed, because the exchange did not decide on it in time.")),
    ):
        rows = [efp for efp in undecided if efp.state == state]
        cases.end_all(rows, State.LAPSED, text, "seller_member", "buyer_member")
    return Text("Lapsed: {count}.", count=len(undecided))


@EFPS.transition(
    "prove",
    Text("Send a proof"),
    done=Text("The document is filed."),
    actors=["seller_member", "buyer_member"],
    states=Efp.APPROVED,
    unless={
        lambda efp: efp.goods != Efp.Goods.OTHER: Text(
            "An EFP by receipts needs no proof, because the exchange hands them over itself."
        )
    },
)
def prove(efp: Efp, act: Act, *, kind: ProofKind, file: ProofFile) -> Proof:
    """File a proof. Either side can send either kind, and more of them if the exchange asks."""
    proof = Proof(exchange_id=efp.exchange_id, efp=efp, kind=kind, sender=act.by.party, day=act.today)
    proof.attach(file)
    proof.save()
    cases.note(act.by, efp, "proof_sent", Text("Sent: {kind}", kind=phrase(Proof.Kind(kind).label)))
    if efp.state == State.PROVING and set(efp.proofs.values_list("kind", flat=True)) == set(Proof.Kind):
        cases.move(act.by, efp, State.COMPLETE, Text("Both proofs are on file."), tell=[efp.exchange_id])
    return proof


@receiver(billing.settled)
def _complete(numbers: Iterable[str], **_others: Any) -> None:
    Efp.objects.all_numbered(numbers).update(state=State.COMPLETE)
