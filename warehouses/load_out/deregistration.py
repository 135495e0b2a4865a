"""Deregistering receipts, which opens a load-out and issues its notice (Iron Ore 39-40 and 73)."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import prefetch_related_objects

from portal import db
from portal.core import audit, cases, documents, todos
from portal.core.permissions import Permission, require
from portal.models import Account, Document, User
from rulebook import standards, weights
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.text import Text, trimmed
from rulebook.working import Line, line
from warehouses.goods import fees
from warehouses.goods.terms import keep_terms, terms_of
from warehouses.load_out import clearances
from warehouses.load_out.load_outs import cost_of_delay, end, pick_up_period, pick_up_todo
from warehouses.models import Designation, Fee, LoadOut, Paper, PickupPoint, Receipt
from warehouses.receipts import holds, premiums, receipts

State = LoadOut.State


@transaction.atomic
def deregister(
    *,
    by: User,
    owner: Account,
    product: str,
    place: Stock,
    lots: int,
    batch: int | None,
    point: PickupPoint | None,
    customs: str,
) -> LoadOut:
    require(by, Permission.OWN_GOODS, owner.member_id)
    load_out, moment, rules = holds.open_case(LoadOut, owner, product, place, lots)
    points = list(load_out.place.points.filter(product=product))
    if (points or point) and point not in points:
        raise Refusal(
            Text("Choose one of the pick-up points of {place}.", place=place.place),
            article=rules.article("Iron Ore 39"),
            field="point",
        )
    if place.bonded != bool(customs):
        text = Text("For bonded goods, and for no others, say whether they will be imported.")
        raise Refusal(text, article=rules.article("Iron Ore 73"), field="customs")
    load_out.point = point
    open_all(by, rules, [load_out], moment.today, batch=batch, customs=customs)
    return load_out


def open_all(
    by: User | None,
    rules: ContractRules,
    load_outs: list[LoadOut],
    day: date,
    *,
    batch: int | None = None,
    customs: str = "",
    expired_by: date | None = None,
) -> None:
    """Deregister the receipts of these new load-outs of one product, and tell owners and warehouses."""
    product = rules.code.product.code
    places = {one.place_id: one for one in Designation.objects.filter(product=product)}
    fixed = {
        one.place_id: one for one in PickupPoint.objects.filter(product=product, dynamic=False).reverse()
    }
    for one in load_outs:
        one.day = day
        one.quantity = rules.quantity(one.lots)
        one.last_day = rules.period_end(day, pick_up_period(one))
        if one.place.is_factory:
            one.agreed_speed = places.get(one.place_id, Designation()).daily_speed
            one.daily_speed = one.agreed_speed or one.quantity
            one.point = one.point or fixed.get(one.place_id)
    db.insert(load_outs)
    _keep_terms(load_outs, rules, places)
    orders = [receipts.Freeze(one.owner_id, one.stock, one.lots, one.number, batch) for one in load_outs]
    taken = receipts.deregister(product, orders, expired_by)
    if standards.has_stages(rules):
        prefetch_related_objects([one.registration for pile in taken.values() for one in pile], "report")
    for one in load_outs:
        one.in_sacks = all(receipt.registration.in_sacks for receipt in taken[one.number])
        _count_due(one, rules, taken[one.number])
    db.update_rows(load_outs, "in_sacks", "quantity", "addition", "working")
    premiums.record_cancellations(by, rules, {one: taken[one.number] for one in load_outs})
    db.insert([fee for one in load_outs for fee in _premiums(one, rules, taken[one.number])])
    _copy_papers(load_outs, taken)
    clearances.open_all(rules, [one for one in load_outs if one.bonded], customs)
    owners = Account.objects.select_related("client").in_bulk({one.owner_id for one in load_outs})
    documents.file_all(
        [copy for one in load_outs for copy in _notice(one, rules, owners[one.owner_id], taken[one.number])]
    )
    texts = {
        one: Text("Deregistered by the exchange: {goods}", goods=one.described)
        if expired_by
        else Text("Deregistered: {goods}", goods=one.described)
        for one in load_outs
    }
    audit.record_all(by, "deregistered", [(one.number, text) for one, text in texts.items()])
    todos.open_all(
        todo
        for one, text in texts.items()
        for todo in (pick_up_todo(one, rules), *cases.news(one, "deregistered", text, [one.operator]))
    )


def _keep_terms(load_outs: Sequence[LoadOut], rules: ContractRules, places: dict[str, Designation]) -> None:
    for place in sorted({one.place_id for one in load_outs}):
        here = places.get(place, Designation())
        caps = {"load_out": here.load_out_cap, "service": here.service_cap}
        keep_terms(
            [one.number for one in load_outs if one.place_id == place],
            rules,
            fee_caps={kind: str(cap) for kind, cap in caps.items() if cap is not None},
        )


def _count_due(load_out: LoadOut, rules: ContractRules, taken: Sequence[Receipt]) -> None:
    """Add to what is due the goods' overage, and as much as their load-in report deducted (ZCE 8 and 71)."""
    lines: list[Line] = []
    for receipt in taken:
        goods = receipt.registration
        if overage := premiums.part_of(Decimal(goods.overage), receipt, weights.KILOGRAM):
            load_out.quantity += overage
            text = Text(
                "Overage or shortage of {units}: {overage} {unit}",
                units=receipt.units,
                overage=trimmed(overage),
                unit=rules.unit,
            )
            lines.append(line(text, rules.parameter("premiums_at_registration")))
        if standards.has_stages(rules) and (report := goods.report) and report.deduction_percent:
            quantity = rules.quantity(receipt.lots) + overage
            added = weights.addition(rules, quantity, report.deduction_percent, report.number)
            load_out.quantity = load_out.quantity + added.result
            load_out.addition = load_out.addition + added.result
            lines += added.working
    load_out.quantity = trimmed(load_out.quantity)
    load_out.working = tuple(lines) or None


def _premiums(load_out: LoadOut, rules: ContractRules, taken: Sequence[Receipt]) -> list[Fee]:
    owed = fees.premiums_of(load_out, rules, taken, load_out.day, owner_pays=True)
    if load_out.point and load_out.point.premium:
        amount = fees.premium(rules, load_out.point.premium, rules.quantity(load_out.lots), "Iron Ore 39")
        owed.append(fees.unsaved(load_out, Fee.Kind.POINT_PREMIUM, amount, load_out.day))
    return owed


def _copy_papers(load_outs: Sequence[LoadOut], taken: dict[str, list[Receipt]]) -> None:
    sources = {
        one.number: {receipt.registration.source for receipt in taken[one.number]} for one in load_outs
    }
    papers = defaultdict(list)
    checked = Paper.objects.filter(subject__in=set().union(*sources.values()), state=Paper.State.ACCEPTED)
    for paper in checked.order_by("pk").values("subject", "kind", "state", "file_sha256", "file_type"):
        papers[paper["subject"]].append(paper)
    db.insert(
        [
            Paper(**{**paper, **Paper.within(one)}, sender_id=one.operator)
            for one in load_outs
            for source in sorted(sources[one.number])
            for paper in papers[source]
        ]
    )


def _notice(
    load_out: LoadOut, rules: ContractRules, owner: Account, taken: Sequence[Receipt]
) -> list[Document]:
    point = [(Text("Pick-up point"), load_out.point.label)] if load_out.point else []
    facts = [
        (Text("Load-out"), load_out.number),
        (Text("Owner"), owner.label),
        (Text("Place"), load_out.place.label),
        *point,
        (Text("Product"), load_out.product_name),
        (Text("Customs status"), Text("Bonded") if load_out.bonded else Text("Duty-paid")),
        (
            Text("Quantity"),
            Text(
                "{lots} lots · {quantity} {unit}",
                lots=load_out.lots,
                quantity=load_out.quantity,
                unit=rules.unit,
            ),
        ),
        (Text("Receipts"), ", ".join(receipt.units for receipt in taken)),
        (Text("Deregistered on"), load_out.day),
        (Text("Start by") if load_out.place.is_factory else Text("Pick up by"), load_out.last_day),
        *([(Text("Daily load-out speed"), trimmed(load_out.daily_speed))] if load_out.daily_speed else []),
    ]
    period = rules.parameter(pick_up_period(load_out))
    working = [
        *(load_out.working or ()),
        line(Text("The time to pick up is {period} from deregistration.", period=period.value.label), period),
    ]
    notes = [
        Text(
            "This notice alone releases nothing. At the gate, give its load-out number and the pick-up code."
        ),
        Text("The owner's member gets the code in the portal. Each code opens one pick-up."),
        Text(
            "If you are late: {consequence}", consequence=cost_of_delay(load_out, rules, load_out.last_day)[0]
        ),
    ]
    if load_out.bonded:
        notes.append(Text("These goods are bonded. Check the release by customs before they leave."))
    parties = [load_out.member, load_out.operator]
    return documents.sheet(
        load_out.exchange_id,
        load_out.number,
        "load_out_notice",
        Text("Notice to Load Out"),
        parties,
        facts,
        working,
        notes,
    )


def return_to_seller(load_out: LoadOut, lots: int, seller: Account, rules: ContractRules, day: date) -> None:
    """Give the seller a load-out of the goods whose sale has been undone, as far as they are still there."""
    cases.lock(load_out)
    if load_out.state != State.OPEN or not (lots := min(lots, int(load_out.left // rules.quantity(1)))):
        return
    quantity = rules.quantity(lots)
    back = LoadOut.objects.create(
        **load_out.goods | {"owner_id": seller.pk},
        lots=lots,
        quantity=quantity,
        day=day,
        last_day=rules.period_end(day, pick_up_period(load_out)),
    )
    if agreed := terms_of(load_out.number):
        agreed.subject = back.number
        agreed.save(force_insert=True)
    taken = receipts.pass_deregistered(load_out.number, lots, back.number, seller.pk)
    db.insert(
        [*_premiums(back, rules, taken), *fees.premiums_of(load_out, rules, taken, day, owner_pays=False)]
    )
    documents.file_all(_notice(back, rules, seller, taken))
    text = Text("{goods} went back to the seller.", goods=back.described)
    cases.note(None, back, "returned", text, pick_up_todo(back, rules), tell=[back.operator])
    load_out.lots = load_out.lots - lots
    load_out.quantity = load_out.quantity - quantity
    if load_out.left:
        cases.move(None, load_out, State.OPEN, text, pick_up_todo(load_out, rules))
    else:
        end(None, load_out, State.COMPLETE, text, day)
