"""Loading in batches, and entering each one's weight and quality (ZCE 65 and 86-90)."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction

from delivery.core import signatures
from delivery.models.board import SELLER, Batch, Shipment
from delivery.processes.board import checks, figures, progress, stakes, standard
from portal.core import hours, slips
from portal.core.permissions import Permission, require
from portal.models import User
from rulebook import board, grading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.indicators import listed
from rulebook.text import Text, trimmed
from rulebook.working import ZERO, Worked
from warehouses.inspection import inspections
from warehouses.models import Inspection

State = Batch.State
SPOT_CHECK = ("pieces", "checked_pieces", "gross_kilograms", "container_kilograms")


def set_quality(batch: Batch, rules: ContractRules, values: grading.Values) -> None:
    """Coal that is loaded is always taken, at the price of ZCE 92. Yarn has its seller's premium and no other."""
    checks.require_possible_quality(rules, values)
    grade = grading.grade(standard.agreed(batch.shipment, rules, batch.day), values)
    batch.values = {code: f"{value:f}" for code, value in values.items()}
    batch.deliverable, batch.grading = grade.deliverable, grade.working
    batch.premium, batch.addition_percent = grade.premium, grade.deduction_percent
    if rules.has_rule("board_agency_inspects"):
        batch.deliverable, batch.grading, batch.addition_percent = True, grade.working[:-1], ZERO
    if rules.has_rule("board_agency_inspects") or rules.has_rule("board_own_premium"):
        batch.premium = ZERO


def check_deadline(rules: ContractRules, moment: hours.Moment) -> datetime:
    return moment.now + timedelta(hours=rules.value("board_check_hours"))


def require_may_load(row: Shipment, rules: ContractRules, moment: hours.Moment) -> None:
    progress.require_paid(row)
    if figures.termination(row):
        raise Refusal(
            Text("Nothing is loaded while an application to end the delivery stands."), article="ZCE 93"
        )
    # Otherwise a seller could always keep one batch open, and so hold off any termination.
    if moment.today > (last_day := figures.last_day(row, rules)):
        text = Text("The last delivery day was {day}. Ask the exchange for a deferral.", day=last_day)
        raise Refusal(text, article="ZCE 93")
    if figures.report_fails(row):
        raise Refusal(Text("The goods failed the buyer's inspection."), article="ZCE 85")
    if row.report and row.report.state == Inspection.State.ORDERED and moment.today <= row.report.due_day:
        text = Text("Loading waits for the buyer's inspection, until {day}.", day=row.report.due_day)
        raise Refusal(text, article="ZCE 85")
    standing = figures.standing(row)
    if row.ships and len(standing) >= row.ships:
        raise Refusal(Text("All the ships of the Confirmation Form have been loaded."))
    if row.agency_id and figures.towards_quantity(standing) >= row.quantity:
        raise Refusal(Text("The whole quantity has been loaded."))


def _prescribed(row: Shipment, standing: list[Batch], given: Decimal | None) -> Decimal | None:
    """Ships share the quantity equally unless the seller says otherwise, and the last one takes what is left."""
    if not row.ships:
        if given is not None:
            raise Refusal(Text("A weight is prescribed only for a ship of coal."), field="prescribed_tonnes")
        return None
    left, to_come = row.quantity - figures.towards_quantity(standing), row.ships - len(standing)
    if given is None:
        return board.to_kilogram(left / to_come)
    if given != left if to_come == 1 else not 0 < given < left:
        text = Text("{tonnes} t are left for {ships} ships.", tonnes=trimmed(left), ships=to_come)
        raise Refusal(text, field="prescribed_tonnes")
    return given


def _weight(rules: ContractRules, tonnes: Decimal | None, spot_check: Mapping[str, Any]) -> Worked:
    """Apples can also be weighed in any other way that the sides accept (ZCE 90)."""
    if any(value is not None for value in spot_check.values()):
        if tonnes is not None or not rules.has_rule("board_spot_check"):
            raise Refusal(Text("Give the tonnes or, for apples, a spot check, but not both."), field="tonnes")
        for name in SPOT_CHECK:
            if spot_check.get(name) is None:
                raise Refusal(Text("A spot check needs all four of its figures."), field=name)
        weight = board.spot_checked_weight(**spot_check)
    else:
        weight = Worked(tonnes or ZERO, ())
    checks.require_possible_weight(weight.result)
    return weight


def spot_check_of(batch: Batch) -> dict[str, str]:
    """The figures of a spot check, which only the batch's working keeps."""
    kept = batch.weighing[0].text.values if batch.weighing else {}
    names = zip(SPOT_CHECK, ("pieces", "checked", "gross", "containers"), strict=True)
    return {field: str(kept[name]).replace(",", "") for field, name in names} if "pieces" in kept else {}


def _enter_figures(
    by: User, batch: Batch, rules: ContractRules, moment: hours.Moment, weight: Worked, values: grading.Values
) -> None:
    """The seller signs what it enters, and the buyer's time to check it starts."""
    row, limits = batch.shipment, standard.agreed(batch.shipment, rules, batch.day)
    batch.tonnes, batch.weighing = weight.result, weight.working
    set_quality(batch, rules, standard.measured(limits, values))
    others = [one for one in figures.standing(row) if one.pk != batch.pk]
    room = figures.ceiling(row, rules) - figures.towards_quantity(others)
    if figures.towards_quantity([batch]) > room:
        text = Text("At most {tonnes} t more can be delivered.", tonnes=trimmed(max(room, ZERO)))
        raise Refusal(text, field="tonnes")
    batch.state = State.PRESENTED
    signatures.withdraw(batch)
    signatures.sign(batch, [SELLER], by, moment.now)
    batch.answer_by = check_deadline(rules, moment)
    batch.save()
    quality = checks.of_quality(limits, batch.measured, row.declared)
    slips.query(batch, [*checks.of_loading(batch), *checks.of_weight(batch, rules), *quality])


@transaction.atomic
def load(
    row: Shipment,
    *,
    by: User,
    carrier: str,
    prescribed_tonnes: Decimal | None,
    tonnes: Decimal | None,
    values: Mapping[str, Decimal],
    **spot_check: Any,
) -> Batch:
    """The seller enters what the two sides found on the spot, or calls the agency."""
    require(by, Permission.DECLARE, row.member)
    moment, rules = progress.enter(row, Shipment.State.LOADING, door=hours.begin)
    require_may_load(row, rules, moment)
    if row.report and row.report.state == Inspection.State.ORDERED:
        inspections.cancel([row.number])
    standing = figures.standing(row)
    batch = Batch(exchange_id=row.exchange_id, shipment=row, carrier=carrier, day=moment.today)
    batch.prescribed_tonnes = _prescribed(row, standing, prescribed_tonnes)
    if row.agency:
        if tonnes is not None or values or any(value is not None for value in spot_check.values()):
            raise Refusal(Text("The agency gives the weight and the quality of coal."), article="ZCE 90")
        left = row.quantity - figures.towards_quantity(standing)
        batch.report = inspections.order(
            by,
            row,
            rules,
            row.agency,
            Inspection.Purpose.HANDOVER,
            batch.prescribed_tonnes or left,
            moment.today,
        )
        batch.state, batch.answer_by = State.MEASURING, rules.day_end(batch.report.due_day)
        batch.save()
        slips.query(batch, checks.of_loading(batch))
    else:
        _enter_figures(by, batch, rules, moment, _weight(rules, tonnes, spot_check), values)
    text = Text("The seller presented {batch}: {carrier}", batch=batch.number, carrier=carrier)
    if batch.deliverable is False:
        text = Text(
            "The seller presented {batch}, which failed the standard: {carrier}",
            batch=batch.number,
            carrier=carrier,
        )
    progress.record(by, row, rules, "batch_loaded", text)
    return batch


def require_amendable(batch: Batch, rules: ContractRules, moment: hours.Moment) -> None:
    if batch.report_id:
        raise Refusal(Text("The agency gives the weight and the quality of coal."), article="ZCE 90")
    if batch.objector:
        raise Refusal(
            Text("{batch} has gone to a re-inspection, so it cannot be amended.", batch=batch.number)
        )
    # Otherwise a seller could keep the batch open, and so hold off any termination.
    last_day = max(figures.last_day(batch.shipment, rules), batch.day + timedelta(1))
    if moment.today > last_day:
        raise Refusal(Text("{batch} could be amended until {day}.", batch=batch.number, day=last_day))


def _entry(batch: Batch, limits: grading.Standard) -> dict[Text, object]:
    assert batch.tonnes
    found = {limits[code].label: value for code, value in batch.measured.items() if code in limits}
    return {Text("Ship or vehicles"): batch.carrier, Text("Weighed (t)"): trimmed(batch.tonnes), **found}


@transaction.atomic
def amend(
    batch: Batch,
    *,
    by: User,
    carrier: str,
    tonnes: Decimal | None,
    values: Mapping[str, Decimal],
    **spot_check: Any,
) -> Batch:
    """The seller corrects its entry before the buyer has confirmed it. That also answers a disputed weight."""
    require(by, Permission.DECLARE, batch.member)
    row, moment, rules = progress.enter_part(batch, State.PRESENTED, door=hours.begin)
    require_amendable(batch, rules, moment)
    limits = standard.agreed(row, rules, batch.day)
    old = _entry(batch, limits)
    batch.carrier, batch.weight_disputed, batch.reason = carrier, False, ""
    _enter_figures(by, batch, rules, moment, _weight(rules, tonnes, spot_check), values)
    new = _entry(batch, limits)
    changes = [
        Text("{name} from {old} to {new}", name=name, old=old.get(name, "—"), new=new.get(name, "—"))
        for name in old | new
        if old.get(name) != new.get(name)
    ]
    if not changes:
        raise Refusal(Text("{batch} already has these figures.", batch=batch.number))
    text = Text("The seller amended {batch}: {changes}.", batch=batch.number, changes=listed(changes))
    progress.record(by, row, rules, "batch_amended", text, tell=row.sides)
    return batch


def take_measurement(by: User, batch: Batch, rules: ContractRules, moment: hours.Moment, text: Text) -> None:
    """The time to object runs from the agency's last figure."""
    if batch.has_agencys_figures:
        batch.state = State.PRESENTED
        signatures.withdraw(batch)
        batch.answer_by = rules.day_end(rules.period_end(moment.today, "board_objection_period"))
    if batch.values:
        price = figures.coal_price(batch.shipment, rules, batch.measured)
        text = Text("{event} {result}", event=text, result=price.working[-1].text)
    batch.save()
    progress.record(by, batch.shipment, rules, "batch_measured", text, tell=batch.shipment.sides)


def require_agency(batch: Batch, *_: object) -> None:
    if not batch.agency_id:
        raise Refusal(Text("The sides weigh this product themselves."), article="ZCE 90")


@transaction.atomic
def weigh(batch: Batch, *, by: User, tonnes: Decimal) -> Batch:
    """A later certificate replaces the first, as when the seller tops a short ship up (ZCE 49)."""
    require(by, Permission.TAKE_PART, batch.agency_id or batch.exchange_id)
    require_agency(batch)
    _, moment, rules = progress.enter_part(batch, State.MEASURING, State.PRESENTED, door=hours.begin)
    checks.require_possible_weight(tonnes)
    text = Text("The agency weighed {batch} at {tonnes} t.", batch=batch.number, tonnes=trimmed(tonnes))
    if batch.tonnes is not None:
        text = stakes.both(
            text, Text("This replaces its certificate of {tonnes} t.", tonnes=trimmed(batch.tonnes))
        )
    batch.tonnes = tonnes
    take_measurement(by, batch, rules, moment, text)
    slips.query(batch, checks.of_weight(batch, rules), topic="weight")
    return batch
