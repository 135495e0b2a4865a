"""The seller's notice, and what both sides do at the port (old Delivery 13 and 16, Iron Ore 76-78)."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from django.core.files import File
from django.db import transaction

from delivery.models import Lading, LadingPaper
from delivery.processes.lading import doubts, figures, guards, progress
from portal.core import hours, slips
from portal.core.permissions import Permission, require
from portal.models import Party, QueriedFigure, User
from portal.models.base import phrase
from rulebook import lading, prices, weights
from rulebook.calendar import BEIJING
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import ZERO
from warehouses.inspection import inspections
from warehouses.models import Brand, Inspection

State, Check = Lading.State, Lading.Check
_OF_A_CARGO = (
    "unloading_at", "brand_check", "sampled_on", "report", "wet_tonnes", "weighed_on", "weight_check", "deliverable",
    "moisture", "quality_premium", "deduction_percent", "quality_check", "customs_declaration", "signatures",
    "graded_on", "stored_at",
)  # fmt: skip


def changed(by: User | None, row: Lading, rules: ContractRules, today: date, text: Text) -> Lading:
    """Whoever had signed for other figures signs again."""
    signers = sorted({row.firms[side] for side in row.signatures})
    if signers:
        text = Text("{event} This undoes the signatures of {firms}.", event=text, firms=", ".join(signers))
    row.signatures, row.changed_on, row.reason = {}, today, ""
    return progress.move(by, row, rules, text, tell=[*row.sides, *signers])


def _require_goods(row: Lading, rules: ContractRules, brand: Brand | None, bonded: bool) -> None:
    if bonded and not (rules.value("bonded") and row.place.takes_bonded):
        text = Text(
            "{product} cannot be held in bond at {place}.", product=row.product_name, place=row.place_id
        )
        raise Refusal(text, field="bonded")
    if bonded:
        # A missing rate is better found now than on the last day.
        prices.bonded_price(rules, row.delivery.price)
    if (brand or rules.has_rule("lading_documents")) and not (
        brand and brand.product == row.product and brand.is_active
    ):
        raise Refusal(Text("Choose a brand that may be delivered."), article="Iron Ore 76", field="brand")


def _replace_cargo(row: Lading) -> None:
    QueriedFigure.objects.filter(case=row.number).delete()
    inspections.cancel([row.number])
    for name in _OF_A_CARGO:
        setattr(row, name, Lading._meta.get_field(name).get_default())  # type: ignore[union-attr]
    row.cargo += 1


@transaction.atomic
def give_notice(
    row: Lading,
    *,
    by: User,
    arrival_day: date,
    way: str,
    vessel: str,
    bill_number: str,
    brand: Brand | None,
    bonded: bool,
    loading_moisture: Decimal,
) -> Lading:
    """Sending it again tells the buyer of a change. Other goods, or an earlier day, need the full notice again."""
    require(by, Permission.DECLARE, row.member)
    moment, rules = progress.enter(row, State.MATCHED, State.ARRIVING, State.CHECKING)
    same_goods = (row.bill_number, row.way, row.brand, row.bonded) == (
        bill_number,
        way,
        brand,
        bonded,
    ) and not row.failed
    known_in_time = same_goods and row.arrival_day and arrival_day >= row.arrival_day
    if same_goods:
        guards.before_unloading(row, rules, moment)
    else:
        guards.notice(row, rules, moment)
        _require_goods(row, rules, brand, bonded)
    if row.arrival_day and not same_goods:
        _replace_cargo(row)
    try:
        weights.require_moisture(loading_moisture)
    except Refusal as refusal:
        raise Refusal(refusal.text, field="loading_moisture") from None
    last_day = figures.last_day(row, rules)
    if not moment.today <= arrival_day <= last_day:
        text = Text(
            "The goods must arrive from today to {day}. For later, ask for a postponement.", day=last_day
        )
        raise Refusal(text, field="arrival_day")
    notified = lading.notice_day(rules, arrival_day)
    if moment.business_day > notified and not known_in_time:
        text = Text(
            "Goods that arrive on {arrival} had to be notified by the close of {day}.",
            arrival=arrival_day,
            day=notified,
        )
        raise Refusal(text, article=rules.article("old Delivery 13"), field="arrival_day")
    row.top_up_day = min(row.top_up_day, lading.top_up_day(rules, notified))
    row.arrival_day, row.way, row.vessel, row.bill_number = arrival_day, way, vessel, bill_number
    if brand != row.brand:
        row.brand_premium = brand.premium if brand else ZERO
    row.brand, row.bonded, row.loading_moisture = brand, bonded, loading_moisture
    slips.query(row, doubts.of_notice(row), topic=doubts.NOTICE)
    text = Text(
        "Arrival notice: {vessel}, on {day}. At {moisture}% moisture, the full weight is {wet} t.",
        vessel=vessel,
        day=arrival_day,
        moisture=trimmed(loading_moisture),
        wet=weights.wet_weight(rules.quantity(row.lots), loading_moisture).result,
    )
    row.changed_on, row.unloading_at = moment.today, None
    return progress.move(by, row, rules, text, tell=row.firms.values())


@transaction.atomic
def call(row: Lading, *, by: User, unloading_at: datetime) -> Lading:
    """The hour can be changed, with the same notice, until the checks have begun."""
    require(by, Permission.DECLARE, row.member)
    moment, rules = progress.enter(row, State.ARRIVING, State.CHECKING, door=hours.begin)
    guards.call(row, rules, moment)
    assert row.arrival_day
    unloading_at, hours_ahead = unloading_at.astimezone(BEIJING), rules.value("lading_call_hours")
    if unloading_at < figures.earliest_unloading(rules, moment.now):
        text = Text(
            "The buyer must have {hours} hours' notice, and it is now {now}.",
            hours=hours_ahead,
            now=moment.now,
        )
        raise Refusal(text, article=rules.article("old Delivery 16"), field="unloading_at")
    last_day = figures.last_day(row, rules)
    if not row.arrival_day <= unloading_at.date() <= last_day:
        text = Text("The days must lie from {first} to {last}.", first=row.arrival_day, last=last_day)
        raise Refusal(text, field="unloading_at")
    row.unloading_at, row.changed_on = unloading_at, moment.today
    text = Text("The unloading or inspection begins at {time}.", time=unloading_at)
    return progress.move(by, row, rules, text, tell=row.firms.values())


def keep(row: Lading, kind: str, file: "File[bytes]", day: date) -> LadingPaper:
    paper = LadingPaper(exchange_id=row.exchange_id, lading=row, cargo=row.cargo, kind=kind, day=day)
    paper.attach(file)
    paper.save()
    return paper


@transaction.atomic
def add_paper(row: Lading, *, by: User, kind: str, file: "File[bytes]") -> LadingPaper:
    require(by, Permission.DECLARE, row.member)
    moment, rules = progress.enter(row, State.ARRIVING, State.CHECKING, door=hours.begin)
    if kind in figures.missing_papers(row, rules):
        row.changed_on = moment.today
    paper = keep(row, kind, file, moment.today)
    progress.move(by, row, rules, Text("Sent: {kind}", kind=phrase(LadingPaper.Kind(kind).label)))
    return paper


@transaction.atomic
def sample(row: Lading, *, by: User, agency: Party, seal: str) -> Inspection:
    """The buyer engages the agency, and another if the first does not report."""
    require(by, Permission.DECLARE, row.buyer_member)
    moment, rules = progress.enter(row, State.CHECKING, door=hours.begin)
    guards.sampling(row, rules, moment)
    inspections.cancel([row.number])
    row.sampled_on = row.sampled_on or moment.today
    due_day = max(figures.after_sampling(row, rules, "lading_report_period").date(), moment.today)
    row.report = job = inspections.order(
        by,
        row,
        rules,
        agency,
        Inspection.Purpose.HANDOVER,
        rules.quantity(row.lots),
        moment.today,
        due_day,
        seals=[seal],
    )
    text = Text("Samples were sealed as {seal}. The buyer bears the inspection.", seal=seal)
    progress.move(by, row, rules, text, tell=[row.member])
    return job


@transaction.atomic
def weigh(row: Lading, *, by: User, wet_tonnes: Decimal, file: "File[bytes] | None") -> Lading:
    """Entering it again amends it, until the buyer has confirmed it or signed."""
    require(by, Permission.DECLARE, row.member)
    moment, rules = progress.enter(row, State.CHECKING, door=hours.begin)
    guards.weighing(row, rules, moment)
    doubts.require_possible_weight(row, rules, wet_tonnes, "wet_tonnes")
    text = Text("The port weighed {weight}.", weight=row.with_unit(wet_tonnes))
    if row.wet_tonnes is not None:
        text = Text(
            "The seller changed the wet weight from {old} to {new}.",
            old=row.with_unit(row.wet_tonnes),
            new=row.with_unit(wet_tonnes),
        )
    # One that is entered after the close is the next day's to answer, so that the buyer has time to.
    late = moment.now >= rules.moment(moment.today)
    row.wet_tonnes, row.weighed_on, row.weight_check = wet_tonnes, moment.today + timedelta(days=late), ""
    slips.query(row, doubts.of_weight(row, rules), topic=doubts.WEIGHT)
    if file:
        keep(row, LadingPaper.Kind.WEIGHT_NOTE, file, moment.today)
    return changed(by, row, rules, moment.today, text)


def _enter_on_weight(by: User, row: Lading) -> tuple[hours.Moment, ContractRules]:
    require(by, Permission.DECLARE, row.buyer_member)
    moment, rules = progress.enter(row, State.CHECKING, door=hours.begin)
    guards.weight_answer(row, rules, moment)
    return moment, rules


@transaction.atomic
def confirm_weight(row: Lading, *, by: User) -> Lading:
    _, rules = _enter_on_weight(by, row)
    row.weight_check = Check.ACCEPTED
    return progress.move(by, row, rules, Text("The buyer confirmed the weight."))


@transaction.atomic
def object_to_weight(row: Lading, *, by: User, reason: str) -> Lading:
    moment, rules = _enter_on_weight(by, row)
    row.wet_tonnes, row.buyer_held_up = None, True
    slips.query(row, [], topic=doubts.WEIGHT)
    return changed(
        by, row, rules, moment.today, Text("The buyer objected to the weight: {reason}", reason=reason)
    )


@transaction.atomic
def record_clearance(row: Lading, *, by: User, declaration: str) -> Lading:
    require(by, Permission.DECLARE, row.member)
    moment, rules = progress.enter(row, State.ARRIVING, State.CHECKING)
    guards.clearance(row, rules, moment)
    row.customs_declaration = declaration
    return changed(by, row, rules, moment.today, Text("Declared to customs as {number}.", number=declaration))
