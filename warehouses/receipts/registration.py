"""Making receipts, and what any goods must meet to become them."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction

from portal import db
from portal.core import audit, hours, slips
from portal.core.permissions import Permission, require
from portal.models import Account, User
from rulebook import crops, storage
from rulebook.calendar import ONE_DAY
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.goods import stock
from warehouses.models import MAX_LOTS, Designation, Movement, Place, Receipt, Registration
from warehouses.receipts import doubts, expiry_warnings, premiums

OLDEST_GOODS_YEARS = 25
_KINDS_ONLY = {
    ("factory",): Text("{product} has factory receipts only."),
    ("storage",): Text("{product} has receipts at storage warehouses only."),
    ("storage", "factory"): Text("{product} has receipts at storage and factory warehouses only."),
    ("storage", "transit"): Text("{product} has receipts at storage and transit warehouses only."),
}


def require_whole_units(rules: ContractRules, lots: int) -> None:
    unit = rules.parameter("delivery_unit_lots")
    if not 0 < lots < MAX_LOTS or lots % unit.value:
        text = Text(
            "Receipts for {product} come in whole units of {unit} lots.",
            product=rules.code.product.name,
            unit=unit.value,
        )
        raise Refusal(text, article=unit.article, field="lots")


def require_may_hold(rules: ContractRules, owner: Account, field: str = "owner") -> None:
    if owner.client.is_individual:
        raise Refusal(
            Text("An individual client may not deliver."), article=rules.article("DCE 2013 4"), field=field
        )


def require_open(rules: ContractRules, place: Place, today: date) -> None:
    stock.require_no_epidemic(rules, place.pk, today, from_next_day=True)


def require_designated(rules: ContractRules, place: Place) -> None:
    goods = rules.code.product
    if not place.designations.filter(product=goods.code).exists():
        raise Refusal(
            Text("{place} is not designated for {product}.", place=place.pk, product=goods.name),
            field="place",
        )


def require_fit(
    rules: ContractRules, owner: Account, place: Place, lots: int, bonded: bool, today: date
) -> None:
    require_open(rules, place, today)
    if place.kind == Place.Kind.SITE:
        raise Refusal(Text("{place} is an FOT site, and holds no receipts.", place=place.pk), field="place")
    if place.kind == Place.Kind.PORT:
        raise Refusal(Text("{place} is a port, and holds no receipts.", place=place.pk), field="place")
    goods = rules.code.product
    kinds = rules.parameter("receipt_kinds")
    if place.kind == Place.Kind.GROUP:
        text = Text("{place} is a group warehouse. Choose one of its sub-warehouses.", place=place.pk)
        raise Refusal(text, field="place")
    require_designated(rules, place)
    if place.kind not in kinds.value:
        text = _KINDS_ONLY.get(tuple(kinds.value), Text("{product} has no receipts at a place of this kind."))
        raise Refusal(Text(text.template, product=goods.name), article=kinds.article, field="place")
    if bonded and not (place.takes_bonded and rules.value("bonded")):
        text = Text("{product} cannot be held in bond at {place}.", product=goods.name, place=place.pk)
        raise Refusal(text, field="bonded")
    require_whole_units(rules, lots)
    require_may_hold(rules, owner)
    if set(place.points.filter(product=goods.code).values_list("dynamic", flat=True)) == {True}:
        text = Text("{place} must also offer a pick-up point with a fixed premium.", place=place.pk)
        raise Refusal(text, article=rules.article("Iron Ore 39"), field="place")


def take_room(rules: ContractRules, place: Place, lots: int) -> None:
    """Lock the place for this transaction, and refuse to go past its capacity."""
    db.lock(f"place {place.pk}")
    require_room(rules, place, lots)


def require_room(rules: ContractRules, place: Place, lots: int) -> None:
    designation = Designation.objects.filter(place=place, product=rules.code.product.code).first()
    capacity = designation.capacity_lots if designation else 0
    if capacity is not None and lots > (room := capacity - stock.lots_in_store(place, rules)):
        text = Text(
            "{place} has room for {room} more lots of its {capacity}, fewer than {lots}.",
            place=place.pk,
            room=max(room, 0),
            capacity=capacity,
            lots=lots,
        )
        raise Refusal(text)


def paid_through(typed: date | None, today: date) -> date:
    if typed and abs((typed - today).days) > 366:
        raise Refusal(
            Text("Storage must be paid up to a day within a year of today."), field="storage_paid_through"
        )
    return typed or today


def _require_possible(produced_on: date | None, today: date) -> None:
    if produced_on and not 0 <= (today - produced_on).days <= 366 * OLDEST_GOODS_YEARS:
        text = Text(
            "The goods cannot have been produced on {day}. Give a day in the {years} years up to today, {today}.",
            day=produced_on,
            years=OLDEST_GOODS_YEARS,
            today=today,
        )
        raise Refusal(text, field="produced_on")


def require_production_day(rules: ContractRules, produced_on: date | None, today: date) -> None:
    _require_possible(produced_on, today)
    if produced_on and not crops.ages(rules):
        text = Text("{product} is not priced by its age. Leave it empty.", product=rules.code.product.name)
        raise Refusal(text, field="produced_on")
    crops.last_day(rules, produced_on, today)


def _expiry(moment: hours.Moment, product: str, produced_on: date | None) -> date | None:
    """Give the day on which new receipts expire. It is never that of a close which has already run."""
    rules = moment.rulebook.of_goods(product)
    if "receipt_life_trading_days" in rules.parameters:
        # Their life runs from the day of registration itself, whatever its hour (Egg 40). It goes by the month's
        # contract, whose dates a notice may have moved.
        last = storage.expiry_day(moment.rulebook.of_month(product, moment.today), moment.today)
        return max(last or moment.today, moment.business_day)
    return crops.last_day(rules, produced_on, moment.business_day) or storage.expiry_day(
        rules, moment.business_day
    )


def create(by: User, moment: hours.Moment, rules: ContractRules, owner: str, **goods: Any) -> Receipt:
    _require_possible(goods.get("produced_on"), moment.today)
    expires_on = _expiry(moment, goods["product"], goods.get("produced_on"))
    registration = Registration(day=moment.today, expires_on=expires_on, **goods)
    registration.in_sacks |= rules.has_rule("always_in_sacks")
    if rules.has_rule("storage_from_registration") and not registration.storage_paid_through:
        registration.storage_paid_through = moment.today - ONE_DAY
    premiums.fix_terms(rules, registration)
    registration.save()
    units = {"registration": registration, "first_unit": 1, "lots": registration.lots, "owner_id": owner}
    receipt = Receipt.objects.create(**units)
    Movement.objects.create(
        **units, kind=Movement.Kind.REGISTERED, at=moment.now, subject=registration.source
    )
    text = Text(
        "Registered {lots} lots of {product} at {place} for {owner}",
        lots=registration.lots,
        product=rules.code.product.name,
        place=registration.place_id,
        owner=owner,
    )
    audit.record(by, "registered", receipt.number, text)
    premiums.record_registration(rules, receipt)
    if expires_on == moment.business_day:
        # No close comes in between to give the warning.
        expiry_warnings.warn(registration.place.exchange_id, moment.rulebook, moment.today)
    return receipt


@transaction.atomic
def register(
    *,
    by: User,
    owner: Account,
    place: Place,
    product: str,
    lots: int,
    bonded: bool = False,
    quality_premium: Decimal | None = None,
    brand_premium: Decimal | None = None,
    storage_paid_through: date | None = None,
    produced_on: date | None = None,
) -> Receipt:
    """Register receipts that did not come through a load-in here, such as an opening stock."""
    require(by, Permission.REGISTER_RECEIPTS, place.exchange_id)
    moment = hours.begin_by_day(place.exchange_id)
    rules = moment.rulebook.of_goods(product)
    require_fit(rules, owner, place, lots, bonded, moment.today)
    take_room(rules, place, lots)
    if storage_paid_through or not rules.has_rule("storage_from_registration"):
        storage_paid_through = paid_through(storage_paid_through, moment.today)
    receipt = create(
        by,
        moment,
        rules,
        owner.pk,
        place=place,
        product=rules.code.product.code,
        bonded=bonded,
        lots=lots,
        produced_on=produced_on,
        quality_premium=quality_premium or 0,
        brand_premium=brand_premium or 0,
        storage_paid_through=storage_paid_through,
    )
    typed = {"quality_premium": quality_premium, "brand_premium": brand_premium}
    slips.query(receipt, doubts.about_premiums(rules, moment.today, **typed))
    return receipt
