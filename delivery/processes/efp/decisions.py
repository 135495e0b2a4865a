"""The exchange's decision after the close, and what follows an approval."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.core.files import File
from django.db import transaction
from django.dispatch import receiver

from delivery.core import offers
from delivery.models import Efp, Proof
from delivery.processes.efp.applications import (
    decision_deadline,
    described,
    last_day_to_decide,
    purse,
    unwind,
)
from delivery.processes.efp.terms import ARTICLE, bonded_parts
from delivery.processes.zce.responses import lots_bound
from invoicing.models import Kind, Pot
from invoicing.services import billing, close_outs, funds
from invoicing.services.ledger import Journal, Purse
from portal import db
from portal.core import cases, hours, steps
from portal.core.market import previous_quote
from portal.core.permissions import Permission, require
from portal.core.rules import Rulebook
from portal.market import books
from portal.models import Step, Todo, User
from portal.models.base import phrase
from rulebook import payments, prices
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.positions import LONG, SHORT
from rulebook.text import Text
from rulebook.working import Worked
from warehouses.goods import stock
from warehouses.receipts import bonded_sales, receipts

State = Efp.State


def require_decidable(efp: Efp, moment: hours.Moment) -> None:
    rules = moment.rulebook.agreed(efp)
    moment.require_before(decision_deadline(efp, rules), rules.article(ARTICLE))
    closed = moment.now >= rules.moment(moment.today) and rules.calendar.is_trading_day(moment.today)
    if not (closed or rules.has_rule("efp_advance_share")):
        raise Refusal(
            Text("An EFP is decided after the close, at {time}.", time=rules.value("market_close")),
            article=rules.article(ARTICLE),
        )


def require_approvable(efp: Efp, moment: hours.Moment) -> None:
    require_decidable(efp, moment)
    for code in (efp.seller_id, efp.buyer_id):
        stock.qualification(code, moment.rulebook.agreed(efp), efp.day)
    stock.require_unexpired(efp.number, moment.business_day)


def _enter(by: User, efp: Efp) -> hours.Moment:
    require(by, Permission.REVIEW, efp.exchange_id)
    return cases.enter(efp, State.APPLIED)


def _seal_quote(efp: Efp, rules: ContractRules, rulebook: Rulebook) -> None:
    """Staff may have corrected the quote since the application. From here on they cannot."""
    if rules.has_rule("efp_at_any_price"):
        return
    before = rulebook.calendar.add_trading_days(efp.day, -1)
    contract = (
        previous_quote(efp.contract.product, rulebook, efp.day).contract if efp.bonded else efp.contract
    )
    (quote,) = books.use_quotes(contract, [before])
    if not efp.bonded:
        prices.price_limits(rules, efp.day, quote.settle).require(efp.price, rules.article(ARTICLE))
    elif quote.settle != efp.price:
        raise Refusal(Text("The settlement price has been corrected since the application. Reject it."))


def _require_unbound(efp: Efp) -> None:
    """An EFP closes its lots before the match, so it must leave those that responses have bound (ZCE 72)."""
    db.lock(f"responses {efp.contract_id}")
    for account, side in ((efp.seller, SHORT), (efp.buyer, LONG)):
        bound, held = (
            lots_bound(account.pk, side, efp.contract),
            offers.net_lots(account, efp.contract, efp.day, side),
        )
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
    """What each side pays. A rate for EFPs that was first set after this one was agreed does not reach it."""
    own_rate = efp.agreed_settings is None or "efp_commission" in efp.agreed_settings
    return payments.commission(rules, efp.lots, "efp_commission" if own_rate else "commission")


def trade(efp: Efp, rules: ContractRules, journal: Journal) -> None:
    """The day's closing positions come from the trading system, which knows nothing of the EFP yet."""
    db.lock(f"book {efp.contract_id}")
    book, closed = books.own_book(efp.contract, efp.day), []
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
        journal.move(Kind.COMMISSION, Purse.of(code), journal.exchanges(Pot.COMMISSIONS), fee, efp.number)


def hand_over(efp: Efp, rules: ContractRules, journal: Journal) -> None:
    assert efp.payment
    efp.settled_payment, efp.seller_paid_on = efp.payment, journal.day
    efp.save(update_fields=["settled_payment", "seller_paid_on"])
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
    consequence = Text("The exchange may treat the EFP as not bona fide. These rules fix no charge for that.")
    return [
        cases.todo(efp, party, "prove", title, consequence, due_at)
        for party in (efp.seller_member, efp.buyer_member)
    ]


@transaction.atomic
def approve(efp: Efp, *, by: User) -> Efp:
    """Everything is booked to the day of the approval, whose close has just passed or, at ZCE, comes next."""
    moment = _enter(by, efp)
    require_approvable(efp, moment)
    rules = moment.rulebook.agreed(efp)
    _seal_quote(efp, rules, moment.rulebook)
    if efp.bonded and bonded_sales.total(bonded_parts(efp, rules)).result != efp.payment:
        raise Refusal(Text("The rates or premiums have changed since the application. Reject it."))
    efp.day, both = moment.today, [efp.seller_member, efp.buyer_member]
    text = Text("Approved: {request}", request=described(efp))
    if rules.has_rule("efp_advance_share"):
        _require_unbound(efp)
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
    moment = _enter(by, efp)
    require_decidable(efp, moment)
    unwind([efp], moment.today)
    cases.reject(by, efp, State.REJECTED, reason, tell=[efp.seller_member, efp.buyer_member])
    return efp


def lapse(exchange: str, rulebook: Rulebook, day: date) -> Text:
    """An application is valid on its own day only, unless its edition gives the exchange longer to decide."""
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


def require_provable(efp: Efp, moment: hours.Moment) -> None:
    if efp.goods != Efp.Goods.OTHER:
        raise Refusal(Text("An EFP by receipts needs no proof, because the exchange hands them over itself."))


@transaction.atomic
def prove(efp: Efp, *, by: User, kind: str, file: "File[bytes]") -> Proof:
    """Either side can send either proof, and more of them if the exchange asks."""
    require(by, Permission.DECLARE, efp.seller_member, efp.buyer_member)
    moment = cases.enter(efp, *Efp.APPROVED)
    require_provable(efp, moment)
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
