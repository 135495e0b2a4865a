"""The exchange's decision after the close, and what follows an approval."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.core.files import File
from django.db import transaction
from django.dispatch import receiver

from delivery.efp.applications import (
    ARTICLE,
    bonded_parts,
    decision_deadline,
    described,
    last_day_to_decide,
    purse,
    unwind,
)
from delivery.models import Efp, Proof
from invoicing.models import Kind, Pot
from invoicing.services import billing, close_outs, funds
from invoicing.services.ledger import Journal, Purse
from portal import db
from portal.models import Step, Todo, User
from portal.models.base import phrase
from portal.permissions import Permission, require
from portal.selectors.market import previous_quote
from portal.selectors.rules import Rulebook
from portal.services import cases, hours, market, steps
from rulebook import payments, prices
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.positions import LONG, SHORT
from rulebook.text import Text
from rulebook.working import Worked
from warehouses.selectors import stock
from warehouses.services import bonded_sales, receipts

State = Efp.State


def _enter(by: User, efp: Efp) -> tuple[hours.Moment, ContractRules]:
    require(by, Permission.REVIEW, efp.exchange_id)
    moment = cases.enter(efp, State.APPLIED)
    rules = moment.rulebook.of(efp.contract)
    moment.require_before(decision_deadline(efp, rules), rules.article(ARTICLE))
    closed = moment.now >= rules.moment(moment.today) and rules.calendar.is_trading_day(moment.today)
    if not (closed or rules.asks("efp_advance_share")):
        raise Refusal(
            Text("An EFP is decided after the close, at {time}.", time=rules.value("market_close")),
            article=rules.article(ARTICLE),
        )
    return moment, rules


def _seal_quote(efp: Efp, rulebook: Rulebook) -> None:
    """Staff may have corrected the quote since the application. From here on they cannot."""
    before = rulebook.calendar.add_trading_days(efp.day, -1)
    contract = (
        previous_quote(efp.contract.product, rulebook, efp.day).contract if efp.bonded else efp.contract
    )
    (quote,) = market.use_quotes(contract, [before])
    if not efp.bonded:
        prices.price_limits(rulebook.of(contract), efp.day, quote.settle).require(
            efp.price, rulebook.of(contract).article(ARTICLE)
        )
    elif quote.settle != efp.price:
        raise Refusal(Text("The settlement price has been corrected since the application. Reject it."))


def _require_matched(efp: Efp) -> None:
    steps.require_caught_up(efp.exchange_id)
    if Step.objects.filter(contract=efp.contract, day=efp.day).exclude(state=Step.State.DONE).exists():
        raise Refusal(Text("Today's match of {contract} must run first.", contract=efp.contract_id))


def trade(efp: Efp, rules: ContractRules, journal: Journal) -> None:
    """The day's closing positions come from the trading system, which knows nothing of the EFP yet."""
    db.lock(f"book {efp.contract_id}")
    book, closed = market.own_book(efp.contract, efp.day), []
    for code, opens, opened, held in (
        (efp.seller_id, efp.seller_opens, LONG, SHORT),
        (efp.buyer_id, efp.buyer_opens, SHORT, LONG),
    ):
        if opens:
            market.open_lots(book, code, opened, efp.lots, efp.day)
        else:
            closed += market.close_lots(book, code, held, efp.lots)
    close_outs.record(efp.contract, rules, efp.day, efp.price, closed)
    commission = payments.commission(rules, efp.lots, "efp_commission")
    for code in (efp.seller_id, efp.buyer_id):
        journal.move(
            Kind.COMMISSION, Purse.of(code), journal.exchanges(Pot.COMMISSIONS), commission, efp.number
        )


def hand_over(efp: Efp, rules: ContractRules, journal: Journal) -> None:
    """`rules` are those of the day of the application."""
    assert efp.payment
    sales = bonded_parts(efp, rules) if efp.bonded else []
    billing.pay_seller(journal, rules, purse(efp), efp.seller_id, Worked(efp.payment, ()), bonded=efp.bonded)
    receipts.transfer([receipts.Transfer(efp.number, efp.lots, efp.buyer_id)])
    bonded_sales.record(rules, sales, journal.day)
    parties, bonded_on = (efp.seller_id, efp.buyer_id), journal.day if efp.bonded else None
    billings = billing.unsaved(
        efp.number, efp.get_absolute_url(), efp.contract, *parties, efp.payment, bonded_on=bonded_on
    )
    for one in billings:
        one.retained = True
    billing.open_all(billings, rules, journal.day)


def _proof_todos(efp: Efp, rules: ContractRules) -> list[Todo]:
    due_at = rules.day_end(rules.period_end(efp.day, "efp_proof_period"))
    title = Text("Send the proof of handover and of payment for {number}", number=efp.number)
    consequence = Text("The exchange may treat the EFP as not bona fide.")
    return [
        cases.todo(efp, party, "prove", title, consequence, due_at)
        for party in (efp.seller_member, efp.buyer_member)
    ]


@transaction.atomic
def approve(efp: Efp, *, by: User) -> Efp:
    """Everything is booked to the day of the approval, whose close has just passed or, at ZCE, comes next."""
    moment, rules = _enter(by, efp)
    for code in (efp.seller_id, efp.buyer_id):
        stock.qualification(code, rules, efp.day)
    stock.require_unexpired(efp.number, moment.business_day)
    _seal_quote(efp, moment.rulebook)
    if efp.bonded and bonded_sales.total(bonded_parts(efp, rules)).result != efp.payment:
        raise Refusal(Text("The rates or premiums have changed since the application. Reject it."))
    efp.day, both = moment.today, [efp.seller_member, efp.buyer_member]
    text = Text("Approved: {request}", request=described(efp))
    if rules.asks("efp_advance_share"):
        cases.move(by, efp, State.ACCEPTED, text, tell=both)
        steps.schedule("efp_trade", [efp.contract], moment.rulebook)
        return efp
    _require_matched(efp)
    journal = Journal(efp.exchange_id, efp.day, [efp.number])
    trade(efp, rules, journal)
    if efp.place_id:
        cases.move(by, efp, State.INVOICING, text, tell=both)
        hand_over(efp, rules, journal)
    else:
        cases.move(by, efp, State.PROVING, text, *_proof_todos(efp, rules), tell=both)
    journal.post()
    funds.show_debts(efp.exchange_id, moment.rulebook, moment.business_day)
    return efp


@transaction.atomic
def reject(efp: Efp, *, by: User, reason: str) -> Efp:
    moment, _ = _enter(by, efp)
    unwind([efp], moment.today)
    cases.reject(by, efp, State.REJECTED, reason, tell=[efp.seller_member, efp.buyer_member])
    return efp


def lapse(exchange: str, rulebook: Rulebook, day: date) -> Text:
    """An application is valid on its own day only, unless its edition gives the exchange longer to decide."""
    standing = Efp.objects.filter(day__lte=day, exchange=exchange, state__in=Efp.STANDING)
    undecided = [
        efp
        for efp in standing.select_related("contract")
        if efp.state == State.PROPOSED or last_day_to_decide(efp, rulebook.of(efp.contract)) <= day
    ]
    if undecided:
        unwind(undecided, day)
        cases.end_all(
            undecided,
            State.LAPSED,
            Text("The application lapsed with its day."),
            "seller_member",
            "buyer_member",
        )
    return Text("Lapsed: {count}.", count=len(undecided))


@transaction.atomic
def prove(efp: Efp, *, by: User, kind: str, file: "File[bytes]") -> Proof:
    """Either side can send either proof, and more of them if the exchange asks."""
    require(by, Permission.DECLARE, efp.seller_member, efp.buyer_member)
    moment = cases.enter(efp, *Efp.APPROVED)
    if efp.goods != Efp.Goods.OTHER:
        raise Refusal(Text("This does not apply here."))
    proof = Proof(exchange_id=efp.exchange_id, efp=efp, kind=kind, sender=by.party, day=moment.today)
    proof.attach(file)
    proof.save()
    cases.note(by, efp, "proof_sent", Text("Sent: {kind}", kind=phrase(Proof.Kind(kind).label)))
    if efp.state == State.PROVING and set(efp.proofs.values_list("kind", flat=True)) == set(Proof.Kind):
        cases.move(by, efp, State.COMPLETE, Text("Both proofs are on file."), tell=[efp.exchange_id])
    return proof


@receiver(billing.settled)
def _complete(numbers: Iterable[str], **_: Any) -> None:
    Efp.objects.all_numbered(numbers).update(state=State.COMPLETE)
