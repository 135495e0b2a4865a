"""The two sides' application. Each puts up its receipts or its money as it agrees."""

from datetime import date, datetime
from decimal import Decimal
from itertools import chain

from django.core.files import File
from django.db import transaction

from delivery.core import declarations
from delivery.models import Efp
from delivery.processes.efp import terms
from delivery.processes.efp.terms import ARTICLE, BUYER, SELLER
from invoicing.funds import funds
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind, Pot
from portal import db
from portal.core import cases, hours, slips
from portal.core.permissions import Permission, require
from portal.core.transitions import Act, Workflow
from portal.models import Account, Contract, User
from portal.web.fields import Reason
from rulebook import payments
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.text import Text, trimmed
from rulebook.working import ZERO, Worked
from warehouses.goods import stock
from warehouses.receipts import bonded_sales, receipts

State = Efp.State
EFPS = Workflow(
    Efp, permission=Permission.DECLARE, first_buttons=("confirm", "approve", "prove", "withdraw", "reject")
)
_LAPSES = Text(
    "The application lapses with no charge. No position changes, and any receipts and money that are held for "
    "it go back."
)


def described(efp: Efp) -> Text:
    return Text(
        "EFP of {lots} lots of {contract} at {price}",
        lots=efp.lots,
        contract=efp.contract_id,
        price=trimmed(efp.price),
    )


def purse(efp: Efp) -> Purse:
    return Purse.of(efp.buyer_id, Pot.ADVANCE, efp.number)


def last_day(rules: ContractRules) -> date:
    if rules.has_rule("efp_last_day_of_month_before"):
        day: date = rules.month_before[rules.value("efp_last_day_of_month_before")]
        return day
    if not rules.has_rule("efp_last_trading_days"):
        return rules.timetable.last_trading_day
    return rules.calendar.add_trading_days(
        rules.timetable.last_trading_day, -rules.value("efp_last_trading_days")
    )


def _deadline_name(rules: ContractRules, goods: str) -> str:
    earlier = goods == Efp.Goods.RECEIPTS and rules.has_rule("efp_receipts_deadline")
    return "efp_receipts_deadline" if earlier else "efp_deadline"


def deadline(rules: ContractRules, day: date, goods: str) -> datetime:
    return rules.moment(day, _deadline_name(rules, goods))


def _require_before_deadline(rules: ContractRules, moment: hours.Moment, day: date, goods: str) -> None:
    article = rules.parameter(_deadline_name(rules, goods)).article or rules.article(ARTICLE)
    moment.require_before(deadline(rules, day, goods), article)


def _in_time(efp: Efp, act: Act) -> None:
    _require_before_deadline(act.rules, act.moment, efp.day, efp.goods)


def _still_withdrawable(efp: Efp, act: Act) -> None:
    """Refuse after the time for applications, once both sides have applied."""
    if efp.state == State.APPLIED:
        _in_time(efp, act)


def last_day_to_decide(efp: Efp, rules: ContractRules) -> date:
    longer = efp.goods == Efp.Goods.OTHER and rules.has_rule("efp_review_trading_days")
    return rules.days_after(efp.day, "efp_review_trading_days") if longer else efp.day


def decision_deadline(efp: Efp, rules: ContractRules) -> datetime:
    if rules.has_rule("efp_advance_share"):
        return rules.moment(efp.day)
    return rules.day_end(last_day_to_decide(efp, rules))


def _require_open(rules: ContractRules, moment: hours.Moment, goods: str) -> None:
    if not rules.calendar.is_trading_day(moment.today) or moment.today > last_day(rules):
        text = Text(
            "An EFP of {code} can be applied for on trading days up to {day}.",
            code=rules.code,
            day=last_day(rules),
        )
        raise Refusal(text, article=rules.article(ARTICLE), field="contract")
    _require_before_deadline(rules, moment, moment.today, goods)


def _require_clients(rules: ContractRules, account: Account, counterparty: Account) -> None:
    for field, one in (("account", account), ("counterparty", counterparty)):
        if one.client.is_individual:
            raise Refusal(
                Text("Only institutional clients may apply for an EFP."),
                article=rules.article(ARTICLE),
                field=field,
            )
    if account.client_id == counterparty.client_id:
        raise Refusal(Text("The two sides must be different clients."), field="counterparty")


def _require_may_agree(efp: Efp, side: str, rules: ContractRules) -> None:
    stock.qualification(efp.seller_id if side == SELLER else efp.buyer_id, rules, efp.day)
    if efp.stock:
        declarations.require_invoices(efp.seller if side == SELLER else efp.buyer, rules)
    if efp.stock and side == BUYER:
        declarations.require_may_take(efp.buyer, rules, bonded=efp.bonded)


def _agree(efp: Efp, side: str, rules: ContractRules) -> None:
    """Record one side's agreement, and hold its receipts or its money."""
    unpaid = efp.buyer_agreed and not efp.payment
    if side == SELLER:
        efp.seller_agreed = True
        if efp.stock:
            receipts.lock_owners([efp.seller_id])
            receipts.freeze(
                efp.contract.product,
                [receipts.Freeze(efp.seller_id, efp.stock, efp.lots, efp.number)],
                efp.day,
            )
        if efp.bonded:
            payment = bonded_sales.total(terms.bonded_parts(efp, rules))
            efp.payment = payment.result
            efp.working = payment.working
    else:
        efp.buyer_agreed = unpaid = True
    if unpaid and efp.payment:
        due = Worked(efp.payment, ())
        if rules.has_rule("efp_advance_share"):
            due = payments.share_of(rules, "efp_advance_share", efp.payment)
        try:
            funds.hold(efp, purse(efp), Kind.PREPAYMENT, due, efp.day)
        except Refusal:
            if side == BUYER:
                raise
            # The seller may not learn how much the buyer's member has.
            raise Refusal(
                Text("The buyer's member cannot pay in {amount} yuan just now.", amount=due.result)
            ) from None
    efp.save()


@transaction.atomic
def propose(
    *,
    by: User,
    contract: Contract,
    side: str,
    account: Account,
    counterparty: Account,
    lots: int,
    opens: bool,
    counterparty_opens: bool,
    goods: str,
    place: Stock | None,
    price: Decimal | None,
    goods_price: Decimal | None,
    quantity: Decimal | None,
    file: "File[bytes] | None",
) -> Efp:
    require(by, Permission.DECLARE, account.member_id)
    moment = hours.begin_by_day(contract.exchange_id)
    rules = moment.rulebook.of(contract)
    _require_open(rules, moment, goods)
    _require_clients(rules, account, counterparty)
    if (opens or counterparty_opens) and not rules.value("efp_may_open"):
        text = Text("An EFP of {code} only closes positions.", code=rules.code)
        raise Refusal(text, article=rules.parameter("efp_may_open").article, field="opens")
    sides = [(account, opens), (counterparty, counterparty_opens)]
    (seller, seller_opens), (buyer, buyer_opens) = sides if side == SELLER else reversed(sides)
    efp = Efp(
        exchange_id=contract.exchange_id,
        contract=contract,
        day=moment.today,
        seller=seller,
        buyer=buyer,
        seller_opens=seller_opens,
        buyer_opens=buyer_opens,
        lots=lots,
        goods=goods,
        agreed_settings=dict(rules.settings),
    )
    terms.set_goods(efp, rules, place, quantity, file)
    terms.set_prices(efp, moment.rulebook, price, goods_price)
    efp.save()
    _require_may_agree(efp, side, rules)
    _agree(efp, side, rules)
    positions = (
        terms.doubtful_position(efp, name, own=one.member_id == account.member_id)
        for name, one in ((SELLER, seller), (BUYER, buyer))
    )
    slips.query(efp, chain(terms.doubtful_terms(efp, rules), *positions))
    answer = cases.todo(
        efp,
        efp.answerer,
        "page",
        Text("Confirm or decline: {efp}", efp=described(efp)),
        _LAPSES,
        deadline(rules, efp.day, efp.goods),
        amount=efp.payment,
    )
    cases.note(by, efp, "efp_proposed", Text("Proposed: {efp}", efp=described(efp)), answer)
    return efp


def _side_to_confirm(efp: Efp) -> str:
    return BUYER if efp.seller_agreed else SELLER


@EFPS.transition(
    "confirm",
    Text("Confirm the EFP"),
    done=Text("The exchange has the application."),
    actors="answerer",
    states=[State.PROPOSED],
    conditions=[_in_time, lambda efp, act: _require_may_agree(efp, _side_to_confirm(efp), act.rules)],
    instead=["withdraw"],
)
def confirm(efp: Efp, act: Act) -> None:
    side = _side_to_confirm(efp)
    _agree(efp, side, act.rules)
    # The firm has just been shown what was queried at the proposal, and is not asked that again.
    shown = [one.text for one in slips.flags([efp.number])]
    doubts = terms.doubtful_position(efp, side, own=True)
    slips.query(efp, [one for one in doubts if one.text not in shown], topic="confirmation")
    decide = cases.todo(
        efp,
        efp.exchange_id,
        "page",
        Text("Decide before the close: {efp}", efp=described(efp))
        if act.rules.has_rule("efp_advance_share")
        else Text("Decide after the close: {efp}", efp=described(efp)),
        _LAPSES,
        decision_deadline(efp, act.rules),
        amount=efp.payment,
    )
    cases.move(act.by, efp, State.APPLIED, Text("Both sides have applied."), decide, tell=efp.members)


def unwind(efps: list[Efp], day: date) -> None:
    """Give back the receipts and the money of applications that will not be approved."""
    numbers = [efp.number for efp in efps]
    receipts.release(numbers)
    journal = Journal(efps[0].exchange_id, day, numbers)
    for efp in efps:
        journal.give_back(Kind.REFUND, purse(efp))
        efp.settled_payment = ZERO if efp.place_id else None
    db.update_rows(efps, "settled_payment")
    journal.post()


@EFPS.transition(
    "withdraw",
    Text("Call off"),
    done=Text("The EFP is called off."),
    actors=["seller_member", "buyer_member"],
    states=Efp.STANDING,
    conditions=[_still_withdrawable],
)
def withdraw(efp: Efp, act: Act, *, reason: Reason) -> None:
    unwind([efp], act.moment.business_day)
    cases.reject(act.by, efp, State.WITHDRAWN, reason, tell=efp.members)
