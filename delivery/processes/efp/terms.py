"""The goods and the prices of an EFP, and those of its figures that are queried."""

from collections.abc import Iterator
from decimal import Decimal

from django.core.files import File
from django.db.models import Sum

from delivery.core import declarations, offers, stakes
from delivery.models import Efp
from portal.core import market
from portal.core.rules import Rulebook
from portal.core.slips import Doubt, is_far
from rulebook import payments, prices
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.positions import LONG, SHORT
from rulebook.text import Text, trimmed
from rulebook.working import ZERO, Line, Worked
from warehouses.goods import stock
from warehouses.models import BondedSale, Place
from warehouses.receipts import bonded_sales

ARTICLE = "Trading V"
SELLER = "seller"
BUYER = "buyer"


def set_goods(
    efp: Efp, rules: ContractRules, place: Stock | None, quantity: Decimal | None, file: "File[bytes] | None"
) -> None:
    allowed = rules.parameter("efp_goods")
    needed = rules.quantity(efp.lots)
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
        declarations.require_designated(place.place, rules, offers.designated_places(efp.contract.product))
        efp.place_id, efp.bonded = place
        if efp.bonded:
            efp.place_premium = stock.premiums(efp.contract.product)[place.place]
    elif not file:
        raise Refusal(Text("Send the agreement on the goods."), article=rules.article(ARTICLE), field="file")
    if file:
        efp.attach(file)


def set_prices(efp: Efp, rulebook: Rulebook, price: Decimal | None, goods_price: Decimal | None) -> None:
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
        efp.goods_price = bonded.result
        efp.working = (Line(text, "Iron Ore 61"), *bonded.working)
        return
    if not price or price < 0 or price % rules.value("tick"):
        raise Refusal(Text("Give a price in whole ticks of {tick}.", tick=rules.value("tick")), field="price")
    if rules.has_rule("efp_at_any_price"):
        text = Text("The sides agree the futures price, and no price limit binds it.")
        efp.working = (Line(text, rules.parameter("efp_at_any_price").article),)
    else:
        (previous,) = market.quotes(efp.contract, [rules.calendar.add_trading_days(efp.day, -1)])
        limits = prices.price_limits(rules, efp.day, previous.settle)
        limits.require(price, rules.article(ARTICLE))
        efp.working = limits.working
    if goods_price is not None and goods_price <= 0:
        raise Refusal(Text("The amount must be above zero."), field="goods_price")
    efp.price = price
    efp.goods_price = goods_price or price
    if efp.place_id:
        payment = payments.payment(rules, efp.goods_price, ZERO, efp.lots)
        efp.payment = payment.result
        efp.working = efp.working + payment.working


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
    return bonded_sales.priced(sale, rules, Worked(efp.goods_price, efp.working[:2]), efp.place_premium)


def doubtful_terms(efp: Efp, rules: ContractRules) -> Iterator[Doubt]:
    if efp.bonded:
        return
    price = trimmed(efp.price)
    needed = rules.quantity(efp.lots)
    last = rules.has_rule("efp_at_any_price") and stakes.last_price(efp.contract, efp.day)
    if last and is_far(price, last):
        text = Text(
            "The futures price of {price} yuan is far from the last settlement price of {expected} yuan.",
            price=price,
            expected=last,
        )
        yield Doubt(text, "price")
    if is_far(efp.goods_price, price):
        text = Text(
            "The price of the goods, {price} yuan, is far from the futures price of {expected} yuan.",
            price=trimmed(efp.goods_price),
            expected=price,
        )
        yield Doubt(text, "goods_price")
    if is_far(efp.quantity, needed):
        text = Text(
            "The quantity of {quantity} {unit} is far above the {needed} {unit} of {lots} lots.",
            quantity=trimmed(efp.quantity),
            unit=rules.unit,
            needed=needed,
            lots=efp.lots,
        )
        yield Doubt(text, "quantity")


def doubtful_position(efp: Efp, side: str, *, own: bool) -> list[Doubt]:
    """Query a side whose position does not cover the lots. Both firms read this, so it gives no figure.

    Another firm's client is queried only if it has none at all. Otherwise trial applications would measure it.
    """
    code, opens = (efp.seller_id, efp.seller_opens) if side == SELLER else (efp.buyer_id, efp.buyer_opens)
    rows = market.current_positions(efp.contract, efp.day).filter(
        account=code, side=SHORT if side == SELLER else LONG
    )
    if opens or rows.aggregate(total=Sum("lots", default=0))["total"] >= (efp.lots if own else 1):
        return []
    terms = {"account": code, "lots": efp.lots, "contract": efp.contract_id}
    text = (
        Text(
            "The seller {account} is to close {lots} short lots of {contract}, but its position at the last "
            "close does not cover them. The EFP fails unless it holds them at the close.",
            **terms,
        )
        if side == SELLER
        else Text(
            "The buyer {account} is to close {lots} long lots of {contract}, but its position at the last "
            "close does not cover them. The EFP fails unless it holds them at the close.",
            **terms,
        )
    )
    return [Doubt(text, "lots")]
