"""The bonded price of a delivery, and its publication (Iron Ore 64 and 67)."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

from delivery.core import batches, registry
from delivery.models import BondedPrice, Declaration, Delivery
from portal.core.rules import Rulebook
from portal.models import Contract
from rulebook import payments, prices
from rulebook.contracts import ContractRules
from rulebook.errors import MissingParameter
from rulebook.prices import Premiums
from rulebook.text import Text
from rulebook.working import Line, Worked
from warehouses.goods import stock
from warehouses.models import BondedSale, Brand, Place


def _publish(contract: Contract, process: str, day: date, settlement: Worked) -> BondedPrice:
    """Publish the bonded price at that day's fees and rates, unless it has been published already."""
    if published := BondedPrice.objects.filter(contract=contract, process=process, day=day).first():
        return published
    rules = Rulebook(day).of(contract)
    price = prices.bonded_price(rules, settlement.result)
    vat = rules.value("vat_rate")
    duty = rules.value("import_duty_rate")
    by_place = stock.premiums(contract.product)
    places = Place.objects.filter(pk__in=by_place, takes_bonded=True).values_list("pk", flat=True)
    brands = Brand.objects.filter(product=contract.product, is_active=True).values_list("name", "premium")
    lines = []
    for name, premium in [*((code, by_place[code]) for code in places), *brands]:
        bonded = prices.bonded_premium(premium, vat=vat, duty=duty).result
        lines.append(Line(Text("{name}: {finding}", name=name, finding=bonded)))
    return BondedPrice.objects.create(
        contract=contract,
        process=process,
        day=day,
        settlement_price=settlement.result,
        price=price.result,
        vat_rate=vat,
        duty_rate=duty,
        working=price.working,
        premiums=tuple(lines),
    )


def publish_if_possible(contract: Contract, process: str, day: date, settlement: Worked) -> None:
    """Publish the bonded price if its fees are known. Missing fees hold up only a match with bonded goods in it."""
    if Rulebook(day).of(contract).value("bonded"):
        with suppress(MissingParameter):
            _publish(contract, process, day, settlement)


def priced(
    deliveries: list[Delivery], declarations: list[Declaration], rules: ContractRules, settlement: Worked
) -> list[Delivery]:
    """Put each bonded delivery at the bonded price, and split it by its receipts' premiums."""
    if not any(one.bonded for one in deliveries):
        return deliveries
    run = deliveries[0].run
    published = _publish(run.contract, run.process, registry.maker_of(run).price_day(run), settlement)

    def price(part: Delivery, premiums: Premiums) -> None:
        premium = premiums.bonded(part.premium, vat=published.vat_rate, duty=published.duty_rate)
        payment = payments.payment(rules, published.price, premium.result, part.lots)
        part.price = published.price
        part.premium = premium.result
        part.payment = payment.result
        part.quality_premium, part.brand_premium = premiums
        part.working = settlement.working + published.working + premium.working + payment.working

    in_bond = [one for one in declarations if one.bonded]
    return batches.split(deliveries, in_bond, lambda goods: goods.premiums, price)


def sale(delivery: Delivery, lots: int, payment: Worked, quantity: Decimal | None = None) -> BondedSale:
    """Make the unsaved record of what was handed over of a bonded delivery."""
    return BondedSale(
        subject=delivery.number,
        method=delivery.process,
        contract=delivery.contract,
        seller_id=delivery.seller_id,
        buyer_id=delivery.buyer_id,
        place_id=delivery.place_id or "",
        lots=lots,
        quantity=quantity,
        settlement_price=delivery.run.price,
        price=delivery.price,
        quality_premium=delivery.quality_premium,
        brand_premium=delivery.brand_premium,
        premium=delivery.premium,
        payment=payment.result,
        working=payment.working,
    )
