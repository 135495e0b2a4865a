"""The two sides' application. Each puts up its receipts or its money as it agrees."""

from datetime import date, datetime
from decimal import Decimal

from django.core.files import File
from django.db import transaction

from delivery.models import Efp
from invoicing.models import Kind, Pot
from invoicing.services import funds
from invoicing.services.ledger import Journal, Purse
from portal.models import Account, Contract, User
from portal.permissions import Permission, require
from portal.selectors import market
from portal.selectors.rules import Rulebook
from portal.services import cases, hours
from rulebook import payments, prices
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.text import Text, trimmed
from rulebook.working import ZERO, Line, Worked
from warehouses.models import BondedSale, Place
from warehouses.selectors import stock
from warehouses.services import bonded_sales, receipts

ARTICLE, State = "Trading V", Efp.State
SELLER, BUYER = "seller", "buyer"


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
    if rules.asks("efp_last_day_of_month_before"):
        day: date = rules.month_before[rules.value("efp_last_day_of_month_before")]
        return day
    if not rules.asks("efp_last_trading_days"):
        return rules.timetable.last_trading_day
    return rules.calendar.add_trading_days(
        rules.timetable.last_trading_day, -rules.value("efp_last_trading_days")
    )


def deadline(rules: ContractRules, day: date, goods: str) -> datetime:
    earlier = goods == Efp.Goods.RECEIPTS and rules.asks("efp_receipts_deadline")
    return rules.moment(day, "efp_receipts_deadline" if earlier else "efp_deadline")


def last_day_to_decide(efp: Efp, rules: ContractRules) -> date:
    longer = efp.goods == Efp.Goods.OTHER and rules.asks("efp_review_trading_days")
    return rules.days_after(efp.day, "efp_review_trading_days") if longer else efp.day


def decision_deadline(efp: Efp, rules: ContractRules) -> datetime:
    return (
        rules.moment(efp.day)
        if rules.asks("efp_advance_share")
        else rules.day_end(last_day_to_decide(efp, rules))
    )


def _require_open(rules: ContractRules, moment: hours.Moment, goods: str) -> None:
    if not rules.calendar.is_trading_day(moment.today) or moment.today > last_day(rules):
        text = Text(
            "An EFP of {code} can be applied for on trading days up to {day}.",
            code=rules.code,
            day=last_day(rules),
        )
        raise Refusal(text, article=rules.article(ARTICLE), field="contract")
    moment.require_before(deadline(rules, moment.today, goods), rules.article(ARTICLE))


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


def _set_goods(
    efp: Efp, rules: ContractRules, place: Stock | None, quantity: Decimal | None, file: "File[bytes] | None"
) -> None:
    allowed, needed = rules.parameter("efp_goods"), rules.quantity(efp.lots)
    if efp.goods not in allowed.value:
        text = Text(
            "An EFP of {product} can only be by goods other than receipts.", product=rules.code.product.name
        )
        raise Refusal(text, article=allowed.article, field="goods")
    if bool(place) != (efp.goods == Efp.Goods.RECEIPTS):
        raise Refusal(Text("Give the place for receipts, and none for other goods."), field="place")
    efp.quantity = needed if quantity is None else quantity
    if not efp.lots or efp.quantity < needed or (place and efp.quantity != needed):
        text = Text(
            "{lots} lots are {needed} {unit}. Receipts must equal that, and other goods must cover it.",
            lots=efp.lots,
            needed=needed,
            unit=rules.unit,
        )
        raise Refusal(text, article=rules.article(ARTICLE), field="quantity" if efp.lots else "lots")
    if place:
        rules.require_whole_units(efp.lots)
        rules.require_status(place.bonded)
        if not Place.objects.filter(pk=place.place).exists():
            raise Refusal(Text("There is no place {place}.", place=place.place), field="place")
        efp.place_id, efp.bonded = place
    elif not file:
        raise Refusal(Text("Send the agreement on the goods."), article=rules.article(ARTICLE), field="file")
    if file:
        efp.attach(file)


def _set_prices(efp: Efp, rulebook: Rulebook, price: Decimal | None, goods_price: Decimal | None) -> None:
    rules = rulebook.of(efp.contract)
    if efp.bonded:
        if price or goods_price or efp.seller_opens or efp.buyer_opens:
            text = Text("A bonded EFP only closes positions, and at the rule's price. Give no price.")
            raise Refusal(text, article="Iron Ore 61", field="price")
        quote = market.previous_quote(efp.contract.product, rulebook, efp.day)
        efp.price = trimmed(quote.settle)
        text = Text(
            "{contract} settled at {price} on {day}",
            contract=quote.contract_id,
            price=efp.price,
            day=quote.day,
        )
        bonded = prices.bonded_price(rules, efp.price)
        efp.goods_price, efp.working = bonded.result, (Line(text, "Iron Ore 61"), *bonded.working)
        return
    if not price or price % rules.value("tick"):
        raise Refusal(Text("Give a price in whole ticks of {tick}.", tick=rules.value("tick")), field="price")
    (previous,) = market.quotes(efp.contract, [rules.calendar.add_trading_days(efp.day, -1)])
    limits = prices.price_limits(rules, efp.day, previous.settle)
    limits.require(price, rules.article(ARTICLE))
    if goods_price is not None and goods_price <= 0:
        raise Refusal(Text("The amount must be above zero."), field="goods_price")
    efp.price, efp.goods_price, efp.working = price, goods_price or price, limits.working
    if efp.place_id:
        payment = payments.payment(rules, efp.goods_price, ZERO, efp.lots)
        efp.payment, efp.working = payment.result, efp.working + payment.working


def bonded_parts(efp: Efp, rules: ContractRules) -> list[BondedSale]:
    sale = BondedSale(
        subject=efp.number,
        method=BondedSale.Method.EFP,
        contract=efp.contract,
        seller_id=efp.seller_id,
        buyer_id=efp.buyer_id,
        place_id=efp.place_id or "",
        settlement_price=efp.price,
    )
    return bonded_sales.priced(sale, rules, Worked(efp.goods_price, efp.working[:2]))


def _agree(efp: Efp, side: str, rules: ContractRules) -> None:
    stock.qualification(efp.seller_id if side == SELLER else efp.buyer_id, rules, efp.day)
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
            payment = bonded_sales.total(bonded_parts(efp, rules))
            efp.payment, efp.working = payment.result, payment.working
    else:
        efp.buyer_agreed = unpaid = True
    if unpaid and efp.payment:
        due = Worked(efp.payment, ())
        if rules.asks("efp_advance_share"):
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
    moment = hours.enter_by_day(contract.exchange_id)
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
    )
    _set_goods(efp, rules, place, quantity, file)
    _set_prices(efp, moment.rulebook, price, goods_price)
    efp.save()
    _agree(efp, side, rules)
    answer = cases.todo(
        efp,
        efp.answerer,
        "page",
        Text("Confirm or decline: {efp}", efp=described(efp)),
        Text("The application lapses."),
        deadline(rules, efp.day, efp.goods),
        amount=efp.payment,
    )
    cases.note(by, efp, "efp_proposed", Text("Proposed: {efp}", efp=described(efp)), answer)
    return efp


@transaction.atomic
def confirm(efp: Efp, *, by: User) -> Efp:
    require(by, Permission.DECLARE, efp.answerer)
    moment = cases.enter(efp, State.PROPOSED)
    rules = moment.rulebook.of(efp.contract)
    moment.require_before(deadline(rules, efp.day, efp.goods), rules.article(ARTICLE))
    _agree(efp, BUYER if efp.seller_agreed else SELLER, rules)
    decide = cases.todo(
        efp,
        efp.exchange_id,
        "page",
        Text("Decide before the close: {efp}", efp=described(efp))
        if rules.asks("efp_advance_share")
        else Text("Decide after the close: {efp}", efp=described(efp)),
        Text("The application lapses."),
        decision_deadline(efp, rules),
        amount=efp.payment,
    )
    cases.move(
        by,
        efp,
        State.APPLIED,
        Text("Both sides have applied."),
        decide,
        tell=[efp.seller_member, efp.buyer_member],
    )
    return efp


def unwind(efps: list[Efp], day: date) -> None:
    """Give back the receipts and the money of applications that will not be approved."""
    numbers = [efp.number for efp in efps]
    receipts.release(numbers)
    journal = Journal(efps[0].exchange_id, day, numbers)
    for efp in efps:
        journal.give_back(Kind.REFUND, purse(efp))
    journal.post()


@transaction.atomic
def withdraw(efp: Efp, *, by: User, reason: str) -> Efp:
    """Either side can, until the time for applications ends."""
    both = efp.seller_member, efp.buyer_member
    require(by, Permission.DECLARE, *both)
    moment = cases.enter(efp, *Efp.STANDING)
    if efp.state == State.APPLIED:
        rules = moment.rulebook.of(efp.contract)
        moment.require_before(deadline(rules, efp.day, efp.goods), rules.article(ARTICLE))
    unwind([efp], moment.business_day)
    cases.reject(by, efp, State.WITHDRAWN, reason, tell=both)
    return efp
