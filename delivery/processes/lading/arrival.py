"""The seller's notice, the hour, the documents and customs (old Delivery 13 and 16, Iron Ore 76-78)."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Annotated

from django import forms
from django.core.files import File
from django.utils.translation import gettext_lazy as _

from delivery.models import Lading, LadingPaper
from delivery.processes.lading import doubts, figures, progress
from delivery.processes.lading.workflow import LADINGS
from portal.core import slips
from portal.core.transitions import Act
from portal.models import QueriedFigure
from portal.models.base import phrase
from portal.web.fields import DayField, PriceField, attachment_field, moment_field
from rulebook import lading, prices, weights
from rulebook.calendar import BEIJING
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import ZERO
from warehouses.goods.fields import bonded_field, brand_field
from warehouses.inspection import inspections
from warehouses.models import Brand

State = Lading.State
_OF_A_CARGO = (
    "unloading_at", "brand_check", "sampled_on", "report", "wet_tonnes", "weighed_on", "weight_check", "deliverable",
    "moisture", "quality_premium", "deduction_percent", "quality_check", "customs_declaration", "signatures",
    "graded_on", "stored_at",
)  # fmt: skip
# The letter comes with the notification that rests on it.
_PAPER_KINDS = [one for one in LadingPaper.Kind.choices if one[0] != LadingPaper.Kind.LETTER]


def _require_goods(row: Lading, rules: ContractRules, brand: Brand | None, bonded: bool) -> None:
    if bonded and not (rules.value("bonded") and row.place.takes_bonded):
        text = Text(
            "{product} cannot be held in bond at {place}.", product=row.product_name, place=row.place_id
        )
        raise Refusal(text, field="bonded")
    if bonded:
        # A missing rate is better found now than on the last day.
        prices.bonded_price(rules, row.delivery.price)
    deliverable = brand and brand.product == row.product and brand.is_active
    if (brand or rules.has_rule("lading_documents")) and not deliverable:
        raise Refusal(Text("Choose a brand that may be delivered."), article="Iron Ore 76", field="brand")


def _replace_cargo(row: Lading) -> None:
    QueriedFigure.objects.filter(case=row.number).delete()
    inspections.cancel([row.number])
    for name in _OF_A_CARGO:
        setattr(row, name, Lading._meta.get_field(name).get_default())  # type: ignore[union-attr]
    row.cargo += 1


def _notice_is_open(row: Lading, act: Act) -> None:
    if row.in_dispute or (row.sampled_on and not row.failed):
        raise Refusal(
            Text("Once samples are taken, other goods can be notified only after these have failed.")
        )
    last_day = figures.last_day(row, act.rules)
    deadline = figures.notice_deadline(row, act.rules)
    only_other_goods = not row.arrival_day or row.failed or row.weighed_on
    if act.today > last_day or (only_other_goods and act.now >= deadline):
        text = Text(
            "Goods that arrive by the last day, {day}, had to be notified by {time}. Only a postponement gives "
            "more time.",
            day=last_day,
            time=deadline,
        )
        raise Refusal(text, article=act.rules.article("old Delivery 13"))


def _nothing_is_checked_yet(row: Lading, act: Act) -> None:
    if row.sampled_on or row.weighed_on:
        raise Refusal(Text("The unloading has begun."))


@LADINGS.transition(
    "notice",
    Text("Send the arrival notice"),
    done=Text("The buyer and the port have the notice."),
    actors="member",
    states=[State.MATCHED, State.ARRIVING, State.CHECKING],
    conditions=[_notice_is_open],
)
def give_notice(
    row: Lading,
    act: Act,
    *,
    arrival_day: Annotated[date, DayField(label=_("Day of the arrival or inspection"))],
    way: Annotated[str, forms.ChoiceField(label=_("Goods"), choices=Lading.Way.choices)],
    vessel: Annotated[str, forms.CharField(label=_("Vessel"), max_length=80)],
    bill_number: Annotated[str, forms.CharField(label=_("Ocean bill of lading number"), max_length=40)],
    brand: Annotated[Brand | None, brand_field()],
    loading_moisture: Annotated[Decimal, PriceField(label=_("Moisture at loading (%)"))],
    bonded: Annotated[bool, bonded_field()],
) -> None:
    """Tell the buyer which goods arrive and when. Other goods, or an earlier day, need the full notice again."""
    goods = (bill_number, way, brand, bonded)
    same_goods = goods == (row.bill_number, row.way, row.brand, row.bonded) and not row.failed
    known_in_time = same_goods and row.arrival_day and arrival_day >= row.arrival_day
    if same_goods:
        _nothing_is_checked_yet(row, act)
    else:
        _require_goods(row, act.rules, brand, bonded)
    if row.arrival_day and not same_goods:
        _replace_cargo(row)
    try:
        weights.require_moisture(loading_moisture)
    except Refusal as refusal:
        raise Refusal(refusal.text, field="loading_moisture") from None
    last_day = figures.last_day(row, act.rules)
    if not act.today <= arrival_day <= last_day:
        text = Text(
            "The goods must arrive from today to {day}. For later, ask for a postponement.", day=last_day
        )
        raise Refusal(text, field="arrival_day")
    notified = lading.notice_day(act.rules, arrival_day)
    if act.moment.business_day > notified and not known_in_time:
        text = Text(
            "Goods that arrive on {arrival} had to be notified by the close of {day}.",
            arrival=arrival_day,
            day=notified,
        )
        raise Refusal(text, article=act.rules.article("old Delivery 13"), field="arrival_day")
    row.top_up_day = min(row.top_up_day, lading.top_up_day(act.rules, notified))
    row.arrival_day = arrival_day
    row.way = way
    row.vessel = vessel
    row.bill_number = bill_number
    if brand != row.brand:
        row.brand_premium = brand.premium if brand else ZERO
    row.brand = brand
    row.bonded = bonded
    row.loading_moisture = loading_moisture
    slips.query(row, doubts.of_notice(row), topic=doubts.NOTICE)
    text = Text(
        "Arrival notice: {vessel}, on {day}. At {moisture}% moisture, the full weight is {wet} t.",
        vessel=vessel,
        day=arrival_day,
        moisture=trimmed(loading_moisture),
        wet=weights.wet_weight(act.rules.quantity(row.lots), loading_moisture).result,
    )
    row.changed_on = act.today
    row.unloading_at = None
    progress.move(act.by, row, act.rules, text, tell=row.firms.values())


def _earliest_unloading(act: Act) -> datetime:
    return act.now + timedelta(hours=act.rules.value("lading_call_hours"))


def _call_still_fits(row: Lading, act: Act) -> None:
    if _earliest_unloading(act).date() > (last_day := figures.last_day(row, act.rules)):
        text = Text(
            "The buyer must have {hours} hours' notice, which no longer fits before the last day, {day}.",
            hours=act.rules.value("lading_call_hours"),
            day=last_day,
        )
        raise Refusal(text, article=act.rules.article("old Delivery 16"))


@LADINGS.transition(
    "call",
    Text("Set the hour of unloading"),
    done=Text("The buyer and the port have been told."),
    actors="member",
    states=[State.ARRIVING, State.CHECKING],
    conditions=[_nothing_is_checked_yet, _call_still_fits],
    any_hour=True,
)
def call(row: Lading, act: Act, *, unloading_at: Annotated[datetime, moment_field()]) -> None:
    """Call the buyer to the unloading. A change of the hour needs the same notice."""
    assert row.arrival_day
    unloading_at = unloading_at.astimezone(BEIJING)
    if unloading_at < _earliest_unloading(act):
        text = Text(
            "The buyer must have {hours} hours' notice, and it is now {now}.",
            hours=act.rules.value("lading_call_hours"),
            now=act.now,
        )
        raise Refusal(text, article=act.rules.article("old Delivery 16"), field="unloading_at")
    last_day = figures.last_day(row, act.rules)
    if not row.arrival_day <= unloading_at.date() <= last_day:
        text = Text("The days must lie from {first} to {last}.", first=row.arrival_day, last=last_day)
        raise Refusal(text, field="unloading_at")
    row.unloading_at = unloading_at
    row.changed_on = act.today
    text = Text("The unloading or inspection begins at {time}.", time=unloading_at)
    progress.move(act.by, row, act.rules, text, tell=row.firms.values())


def unloading_has_begun(row: Lading, act: Act) -> None:
    if row.unloading_at and act.now < row.unloading_at:
        raise Refusal(
            Text("The unloading or inspection begins at {time}.", time=row.unloading_at.astimezone(BEIJING))
        )


def keep_paper(row: Lading, kind: str, file: File, day: date) -> LadingPaper:
    paper = LadingPaper(exchange_id=row.exchange_id, lading=row, cargo=row.cargo, kind=kind, day=day)
    paper.attach(file)
    paper.save()
    return paper


@LADINGS.transition(
    "add-paper",
    Text("Add a document"),
    done=Text("The document is filed."),
    actors="member",
    states=[State.ARRIVING, State.CHECKING],
    any_hour=True,
)
def add_paper(
    row: Lading,
    act: Act,
    *,
    kind: Annotated[str, forms.ChoiceField(label=_("Kind"), choices=_PAPER_KINDS)],
    file: Annotated[File, attachment_field(required=True)],
) -> LadingPaper:
    if kind in figures.missing_papers(row, act.rules):
        row.changed_on = act.today
    paper = keep_paper(row, kind, file, act.today)
    progress.move(act.by, row, act.rules, Text("Sent: {kind}", kind=phrase(LadingPaper.Kind(kind).label)))
    return paper


def _is_not_cleared_yet(row: Lading, act: Act) -> None:
    if row.customs_declaration:
        raise Refusal(Text("The clearance is already recorded, as {number}.", number=row.customs_declaration))


@LADINGS.transition(
    "cleared",
    Text("Record the customs clearance"),
    done=Text("The clearance is recorded."),
    actors="member",
    states=[State.ARRIVING, State.CHECKING],
    unless={lambda row: row.bonded: Text("Bonded goods are handed over without a customs clearance.")},
    conditions=[_is_not_cleared_yet],
)
def record_clearance(
    row: Lading,
    act: Act,
    *,
    declaration: Annotated[str, forms.CharField(label=_("Customs declaration number"), max_length=40)],
) -> None:
    row.customs_declaration = declaration
    text = Text("Declared to customs as {number}.", number=declaration)
    progress.amend(act.by, row, act.rules, act.today, text)
