"""Loading in batches, and each one's weight and quality (ZCE 65 and 86-90)."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Annotated, Any

from django.utils.translation import gettext_lazy as _

from delivery.core import signatures
from delivery.models.board import SELLER, Batch, Shipment
from delivery.processes.board import checks, figures, progress, stakes, standard
from delivery.processes.board.workflows import BATCHES, SHIPMENTS
from portal.core import hours, slips
from portal.core.permissions import Permission
from portal.core.transitions import Act
from portal.models import User
from portal.web.fields import (
    QuantityField,
)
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
    """Grade the batch. Loaded coal is always taken, at the price of ZCE 92, and yarn has only its seller's premium."""
    checks.require_possible_quality(rules, values)
    grade = grading.grade(standard.agreed(batch.shipment, rules, batch.day), values)
    batch.values = {code: f"{value:f}" for code, value in values.items()}
    batch.deliverable = grade.deliverable
    batch.grading = grade.working
    batch.premium = grade.premium
    batch.addition_percent = grade.deduction_percent
    if rules.has_rule("board_agency_inspects"):
        batch.deliverable = True
        batch.grading = grade.working[:-1]
        batch.addition_percent = ZERO
    if rules.has_rule("board_agency_inspects") or rules.has_rule("board_own_premium"):
        batch.premium = ZERO


def check_deadline(rules: ContractRules, moment: hours.Moment) -> datetime:
    return moment.now + timedelta(hours=rules.value("board_check_hours"))


def _may_load(row: Shipment, act: Act) -> None:
    progress.require_paid(row)
    if figures.termination(row):
        raise Refusal(
            Text("Nothing is loaded while an application to end the delivery stands."), article="ZCE 93"
        )
    # Otherwise a seller could always keep one batch open, and so hold off any termination.
    if act.today > (last_day := figures.last_day(row, act.rules)):
        text = Text("The last delivery day was {day}. Ask the exchange for a deferral.", day=last_day)
        raise Refusal(text, article="ZCE 93")
    if figures.report_fails(row):
        raise Refusal(Text("The goods failed the buyer's inspection."), article="ZCE 85")
    if row.report and row.report.state == Inspection.State.ORDERED and act.today <= row.report.due_day:
        text = Text("Loading waits for the buyer's inspection, until {day}.", day=row.report.due_day)
        raise Refusal(text, article="ZCE 85")
    standing = figures.standing(row)
    if row.ships and len(standing) >= row.ships:
        raise Refusal(Text("All the ships of the Confirmation Form have been loaded."))
    if figures.towards_quantity(standing) >= row.quantity:
        raise Refusal(Text("The whole quantity has been loaded."))


def _prescribed(row: Shipment, standing: list[Batch], given: Decimal | None) -> Decimal | None:
    """Prescribe the next ship's tonnes: an equal share unless the seller gives another, or for the last the rest."""
    if not row.ships:
        if given is not None:
            raise Refusal(Text("A weight is prescribed only for a ship of coal."), field="prescribed_tonnes")
        return None
    left = row.quantity - figures.towards_quantity(standing)
    to_come = row.ships - len(standing)
    if given is None:
        return board.to_kilogram(left / to_come)
    if given != left if to_come == 1 else not 0 < given < left:
        text = Text("{tonnes} t are left for {ships} ships.", tonnes=trimmed(left), ships=to_come)
        raise Refusal(text, field="prescribed_tonnes")
    return given


def _weight(rules: ContractRules, tonnes: Decimal | None, spot_check: Mapping[str, Any]) -> Worked:
    """The batch's weight, as given or, for apples, worked out from a spot check (ZCE 90)."""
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


def _present(batch: Batch, act: Act, weight: Worked, values: grading.Values) -> None:
    """Save the seller's figures with its signature, and start the buyer's time to check them."""
    row = batch.shipment
    limits = standard.agreed(row, act.rules, batch.day)
    batch.tonnes = weight.result
    batch.weighing = weight.working
    set_quality(batch, act.rules, standard.measured(limits, values))
    room = figures.ceiling(row, act.rules) - figures.towards_quantity(figures.others(batch))
    if figures.towards_quantity([batch]) > room:
        text = Text("At most {tonnes} t more can be delivered.", tonnes=trimmed(max(room, ZERO)))
        raise Refusal(text, field="tonnes")
    batch.state = State.PRESENTED
    signatures.withdraw(batch)
    signatures.sign(batch, [SELLER], act.by, act.now)
    batch.answer_by = check_deadline(act.rules, act.moment)
    batch.save()
    quality = checks.of_quality(limits, batch.measured, row.declared)
    slips.query(batch, [*checks.of_loading(batch), *checks.of_weight(batch, act.rules), *quality])


@SHIPMENTS.transition(
    "load",
    Text("Present a batch"),
    done=Text("The batch is recorded."),
    actors="member",
    states=[Shipment.State.LOADING],
    conditions=[_may_load],
    any_hour=True,
    confirm=True,
)
def load(
    row: Shipment,
    act: Act,
    *,
    carrier: str,
    prescribed_tonnes: Decimal | None,
    tonnes: Decimal | None,
    values: Mapping[str, Decimal],
    **spot_check: Any,
) -> Batch:
    """Present what the two sides found on the spot, or call the agency to measure it."""
    if row.report and row.report.state == Inspection.State.ORDERED:
        inspections.cancel([row.number])
    standing = figures.standing(row)
    batch = Batch(exchange_id=row.exchange_id, shipment=row, carrier=carrier, day=act.today)
    batch.prescribed_tonnes = _prescribed(row, standing, prescribed_tonnes)
    if row.agency:
        if tonnes is not None or values or any(value is not None for value in spot_check.values()):
            raise Refusal(Text("The agency gives the weight and the quality of coal."), article="ZCE 90")
        expected = batch.prescribed_tonnes or row.quantity - figures.towards_quantity(standing)
        purpose = Inspection.Purpose.HANDOVER
        batch.report = inspections.order(act.by, row, act.rules, row.agency, purpose, expected, act.today)
        batch.state = State.MEASURING
        batch.answer_by = act.rules.day_end(batch.report.due_day)
        batch.save()
        slips.query(batch, checks.of_loading(batch))
    else:
        _present(batch, act, _weight(act.rules, tonnes, spot_check), values)
    text = Text("The seller presented {batch}: {carrier}", batch=batch.number, carrier=carrier)
    if batch.deliverable is False:
        text = Text(
            "The seller presented {batch}, which failed the standard: {carrier}",
            batch=batch.number,
            carrier=carrier,
        )
    progress.record(act.by, row, act.rules, "batch_loaded", text)
    return batch


def _is_amendable(batch: Batch, act: Act) -> None:
    if batch.report_id:
        raise Refusal(Text("The agency gives the weight and the quality of coal."), article="ZCE 90")
    if batch.objector:
        raise Refusal(
            Text("{batch} has gone to a re-inspection, so it cannot be amended.", batch=batch.number)
        )
    # Otherwise a seller could keep the batch open, and so hold off any termination.
    last_day = max(figures.last_day(batch.shipment, act.rules), batch.day + timedelta(1))
    if act.today > last_day:
        raise Refusal(Text("{batch} could be amended until {day}.", batch=batch.number, day=last_day))


def _entry(batch: Batch, limits: grading.Standard) -> dict[Text, object]:
    assert batch.tonnes
    found = {limits[code].label: value for code, value in batch.measured.items() if code in limits}
    return {Text("Ship or vehicles"): batch.carrier, Text("Weighed (t)"): trimmed(batch.tonnes), **found}


@BATCHES.transition(
    "amend",
    Text("Amend the batch"),
    done=Text("The batch is amended."),
    actors="member",
    states=[State.PRESENTED],
    conditions=[_is_amendable],
    any_hour=True,
    confirm=True,
)
def amend(
    batch: Batch,
    act: Act,
    *,
    carrier: str,
    tonnes: Decimal | None,
    values: Mapping[str, Decimal],
    **spot_check: Any,
) -> None:
    """Correct the seller's figures before the buyer has confirmed them. That also answers a disputed weight."""
    limits = standard.agreed(batch.shipment, act.rules, batch.day)
    old = _entry(batch, limits)
    batch.carrier = carrier
    batch.weight_disputed = False
    batch.reason = ""
    _present(batch, act, _weight(act.rules, tonnes, spot_check), values)
    new = _entry(batch, limits)
    changes = [
        Text("{name} from {old} to {new}", name=name, old=old.get(name, "—"), new=new.get(name, "—"))
        for name in old | new
        if old.get(name) != new.get(name)
    ]
    if not changes:
        raise Refusal(Text("{batch} already has these figures.", batch=batch.number))
    text = Text("The seller amended {batch}: {changes}.", batch=batch.number, changes=listed(changes))
    progress.record(act.by, batch.shipment, act.rules, "batch_amended", text, tell=batch.shipment.sides)


def take_measurement(by: User, batch: Batch, rules: ContractRules, moment: hours.Moment, text: Text) -> None:
    """Save a figure of the agency's. Once it has given both, the time to object runs from the later one."""
    if batch.has_agencys_figures:
        batch.state = State.PRESENTED
        signatures.withdraw(batch)
        batch.answer_by = rules.day_end(rules.period_end(moment.today, "board_objection_period"))
    if batch.values:
        price = figures.coal_price(batch.shipment, rules, batch.measured)
        text = Text("{event} {result}", event=text, result=price.working[-1].text)
    batch.save()
    progress.record(by, batch.shipment, rules, "batch_measured", text, tell=batch.shipment.sides)


def _has_agency(batch: Batch, act: Act) -> None:
    if not batch.agency_id:
        raise Refusal(Text("The sides weigh this product themselves."), article="ZCE 90")


@BATCHES.transition(
    "weigh",
    Text("Certify the weight"),
    done=Text("The weight is recorded."),
    permission=Permission.TAKE_PART,
    actors=lambda batch: [batch.agency_id or batch.exchange_id],
    states=[State.MEASURING, State.PRESENTED],
    conditions=[_has_agency],
    any_hour=True,
    confirm=True,
)
def weigh(
    batch: Batch, act: Act, *, tonnes: Annotated[Decimal, QuantityField(label=_("Tonnes weighed"))]
) -> None:
    """Certify the weight. A later certificate replaces the first, as when a short ship is topped up (ZCE 49)."""
    checks.require_possible_weight(tonnes)
    text = Text("The agency weighed {batch} at {tonnes} t.", batch=batch.number, tonnes=trimmed(tonnes))
    if batch.tonnes is not None:
        text = stakes.both(
            text, Text("This replaces its certificate of {tonnes} t.", tonnes=trimmed(batch.tonnes))
        )
    batch.tonnes = tonnes
    take_measurement(act.by, batch, act.rules, act.moment, text)
    slips.query(batch, checks.of_weight(batch, act.rules), topic="weight")
