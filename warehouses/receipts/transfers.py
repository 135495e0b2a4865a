"""Receipts that change hands outside a delivery. One member proposes, and the other accepts (LPG 17)."""

from datetime import date
from decimal import Decimal

from django.core.files import File
from django.db import transaction
from django.urls import reverse

from invoicing.funds import funds
from invoicing.invoices import billing
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind, Pot
from portal.approvals import approvals
from portal.approvals.gate import Terms, needs_approval
from portal.core import cases, hours, market, todos
from portal.core.permissions import Permission, require
from portal.core.rules import Rulebook
from portal.core.transitions import Act, Workflow
from portal.models import Account, Approval, User
from portal.web.fields import Reason
from rulebook import prices
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.text import Text
from rulebook.working import ZERO, Worked
from warehouses.goods import stock
from warehouses.goods.terms import current_rules, keep_terms, terms_of, under_terms
from warehouses.models import BondedSale, Transfer
from warehouses.receipts import bonded_sales, holds, receipts, registration

State = Transfer.State
TRANSFERS = Workflow(
    Transfer,
    permission=Permission.OWN_GOODS,
    rules=current_rules,
    first_buttons=("accept", "approve", "decline"),
)


def _sales(transfer: Transfer, day: date) -> list[BondedSale]:
    assert transfer.price and transfer.contract
    sale = BondedSale(
        subject=transfer.number,
        method=BondedSale.Method.TRANSFER,
        contract=transfer.contract,
        seller_id=transfer.owner_id,
        buyer_id=transfer.buyer_id,
        place=transfer.place,
    )
    agreed = terms_of(transfer.number)
    rules = under_terms(Rulebook(day).of(transfer.contract), agreed)
    return bonded_sales.priced(
        sale, rules, Worked(transfer.price, ()), agreed.place_premium if agreed else None
    )


def _require_unchanged(transfer: Transfer, payment: Worked) -> None:
    if transfer.payment and payment.result != transfer.payment:
        raise Refusal(
            Text("The rates or premiums have changed, so the seller's invoice no longer fits. Start again.")
        )


def _price(transfer: Transfer, day: date) -> None:
    """Price a bonded sale by the limits and tax rates of the day on which both sides have applied (Iron Ore 57)."""
    rulebook = Rulebook(day)
    quote = market.previous_quote(transfer.product, rulebook, day, trading_on=day)
    rules = rulebook.of(quote.contract)
    limits = prices.after_tax(rules, prices.price_limits(rules, day, quote.settle))
    limits.require(transfer.price or ZERO, rules.article("Iron Ore 57"))
    transfer.contract = quote.contract
    payment = bonded_sales.total(_sales(transfer, day))
    _require_unchanged(transfer, payment)
    transfer.payment = payment.result
    transfer.working = limits.working + payment.working


def _purse(transfer: Transfer) -> Purse:
    return Purse.of(transfer.buyer_id, Pot.ADVANCE, transfer.number)


def _terms(transfer: Transfer, title: Text, consequence: Text, subject: str = "") -> Terms:
    """Describe a request for a second user's approval. It may wait for as long as the buyer has to answer."""
    rules = hours.current(transfer.exchange_id).rulebook.of_goods(transfer.product)
    due_at = rules.moment(transfer.last_day)
    return Terms(transfer.exchange_id, title, due_at, consequence, transfer.payment, subject)


def _proposal_terms(transfer: Transfer) -> Terms:
    title = Text("Transfer to {buyer}: {goods}", buyer=transfer.buyer_id, goods=transfer.described)
    return _terms(
        transfer, title, Text("The transfer is not proposed, and the receipts stay with their owner.")
    )


def _acceptance_terms(transfer: Transfer) -> Terms:
    title = Text("Accept the transfer to {buyer}: {goods}", buyer=transfer.buyer_id, goods=transfer.described)
    return _terms(transfer, title, Text("Your client does not get the receipts."), transfer.number)


@needs_approval("propose_transfer", Approval.Matter.TRANSFERS, _proposal_terms)
@transaction.atomic
def propose(
    *,
    by: User,
    owner: Account,
    product: str,
    place: Stock,
    lots: int,
    batch: int | None,
    buyer: Account,
    price: Decimal | None = None,
    serial: str = "",
    file: "File[bytes] | None" = None,
) -> Transfer:
    require(by, Permission.OWN_GOODS, owner.member_id)
    transfer, moment, rules = holds.open_case(Transfer, owner, product, place, lots)
    if buyer == owner:
        raise Refusal(Text("The buyer already owns these receipts."), field="buyer")
    if place.bonded != (price is not None):
        text = Text(
            "Bonded receipts, and no others, are sold through the exchange. Use “Sell bonded receipts” for them."
        )
        raise Refusal(text, article=rules.article("Iron Ore 57"), field="place")
    registration.require_may_hold(rules, buyer, "buyer")
    stock.qualification(owner.pk, rules, moment.today)
    transfer.buyer = buyer
    transfer.last_day = rules.period_end(moment.today, "answer_period")
    transfer.save()
    holds.freeze_for(transfer, batch, moment)
    if price is not None:
        transfer.price = price
        transfer.serial = serial
        if file:
            transfer.attach(file)
        _price(transfer, moment.business_day)
        transfer.save()
    answer = cases.todo(
        transfer,
        transfer.buyer_member,
        "accept",
        Text("Accept or decline a transfer to {buyer}: {goods}", buyer=buyer.pk, goods=transfer.described),
        Text(
            "If you do not accept by {deadline}, the transfer lapses at no cost, and the seller keeps the receipts.",
            deadline=rules.moment(transfer.last_day),
        ),
        rules.moment(transfer.last_day),
        amount=transfer.payment,
    )
    text = Text("Proposed to {buyer}: {goods}", buyer=buyer.pk, goods=transfer.described)
    cases.note(by, transfer, "transfer_proposed", text, answer)
    return transfer


def _both_are_qualified(transfer: Transfer, act: Act) -> None:
    for account in (transfer.owner_id, transfer.buyer_id):
        stock.qualification(account, act.rules, act.today)


@TRANSFERS.transition(
    "accept",
    Text("Accept the transfer"),
    intro=Text(
        "This cannot be undone. Your client pays for storage from the day after it gets the receipts."
    ),
    done=Text("The transfer is accepted."),
    actors="buyer_member",
    states=[State.PROPOSED],
    before=lambda transfer, rules: rules.moment(transfer.last_day),
    conditions=[_both_are_qualified],
    approval=needs_approval("accept_transfer", Approval.Matter.TRANSFERS, _acceptance_terms),
    instead=["decline"],
)
def accept(transfer: Transfer, act: Act) -> None:
    """Pass the title, or for bonded receipts take the buyer's payment and apply to the exchange."""
    if not transfer.bonded:
        _pass_title(act.by, transfer)
        return
    day = transfer.applied_on = act.moment.business_day
    _price(transfer, day)
    assert transfer.contract
    premium = stock.premiums(transfer.product).get(transfer.place_id, ZERO)
    keep_terms([transfer.number], Rulebook(day).of(transfer.contract), place_premium=premium)
    funds.hold(transfer, _purse(transfer), Kind.PREPAYMENT, Worked(transfer.payment or ZERO, ()), day)
    review = cases.todo(
        transfer,
        transfer.exchange_id,
        "page",
        Text("Approve or reject a sale of bonded receipts: {goods}", goods=transfer.described),
        Text(
            "Until you answer, the receipts stay frozen, and the buyer's {amount} yuan stay held.",
            amount=transfer.payment,
        ),
        act.rules.day_end(day),
        amount=transfer.payment,
    )
    text = Text("The buyer agreed, and paid in.")
    cases.move(act.by, transfer, State.APPLIED, text, review, tell=[transfer.member])


def _pass_title(by: User, transfer: Transfer) -> None:
    receipts.transfer([receipts.Transfer(transfer.number, transfer.lots, transfer.buyer_id)])
    text = Text("{goods} went to {buyer}.", goods=transfer.described, buyer=transfer.buyer_id)
    cases.move(by, transfer, State.DONE, text, tell=[transfer.member, transfer.buyer_member])
    # The warehouse learns who owns the goods, and nothing of the terms.
    url = f"{reverse('receipts')}?q={transfer.buyer_id}"
    todos.open_all(
        [todos.notice(transfer.exchange_id, transfer.operator, "transferred", transfer.number, text, url)]
    )


def _can_be_handled_today(transfer: Transfer, act: Act) -> None:
    if transfer.applied_on and act.today < transfer.applied_on:
        text = Text("It came after the close, so it is handled on {day}.", day=transfer.applied_on)
        raise Refusal(text, article=act.rules.article("Iron Ore 57"))
    stock.require_unexpired(transfer.number, act.moment.business_day)


@TRANSFERS.transition(
    "approve",
    Text("Approve"),
    intro=Text("Check the seller's invoice first."),
    done=Text("The receipts and the payment have changed hands."),
    permission=Permission.REVIEW,
    actors="exchange_id",
    states=[State.APPLIED],
    conditions=[_can_be_handled_today],
)
def approve(transfer: Transfer, act: Act) -> None:
    """Pay the seller in full and pass the title. The exchange has had the seller's invoice since the application."""
    assert transfer.applied_on and transfer.contract and transfer.payment
    day = act.today
    rules = under_terms(act.moment.rulebook.of(transfer.contract), terms_of(transfer.number))
    sales = _sales(transfer, transfer.applied_on)
    _require_unchanged(transfer, bonded_sales.total(sales))
    journal = Journal(transfer.exchange_id, day, [transfer.number])
    paid = Worked.of(
        transfer.payment,
        Text(
            "The exchange has the seller's invoice, so nothing is retained: {amount}", amount=transfer.payment
        ),
    )
    journal.charge(Kind.PROCEEDS, _purse(transfer), Purse.of(transfer.owner_id), paid, transfer.number)
    journal.post()
    _pass_title(act.by, transfer)
    bonded_sales.record(rules, sales, day)
    parties = transfer.owner_id, transfer.buyer_id
    _, onward = billing.unsaved(
        transfer.number,
        transfer.get_absolute_url(),
        transfer.contract,
        *parties,
        transfer.payment,
        bonded_on=day,
    )
    onward.retained = True
    billing.open_all([onward], rules, day)


@TRANSFERS.transition(
    "reject",
    Text("Reject"),
    done=Text("Rejected."),
    permission=Permission.REVIEW,
    actors="exchange_id",
    states=[State.APPLIED],
)
def reject(transfer: Transfer, act: Act, *, reason: Reason) -> None:
    journal = Journal(transfer.exchange_id, act.moment.business_day, [transfer.number])
    journal.give_back(Kind.REFUND, _purse(transfer))
    journal.post()
    receipts.release([transfer.number])
    cases.reject(act.by, transfer, State.DECLINED, reason, tell=[transfer.member, transfer.buyer_member])


@TRANSFERS.transition(
    "decline",
    Text("Call off"),
    done=Text("The transfer is called off."),
    actors=["member", "buyer_member"],
    states=[State.PROPOSED],
)
def decline(transfer: Transfer, act: Act, *, reason: Reason) -> None:
    receipts.release([transfer.number])
    transfer.withdrawn = act.by.party_id == transfer.member
    cases.reject(act.by, transfer, State.DECLINED, reason, tell=[transfer.member, transfer.buyer_member])
    approvals.lapse_about(transfer.number)


def lapse(exchange: str, day: date) -> int:
    overdue = list(Transfer.objects.filter(exchange=exchange, state=State.PROPOSED, last_day__lte=day))
    if overdue:
        receipts.release(one.number for one in overdue)
        cases.end_all(
            overdue, State.LAPSED, Text("The transfer lapsed unanswered."), "member", "buyer_member"
        )
    return len(overdue)
