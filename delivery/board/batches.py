"""Loading in batches, and the confirmation of each one's quality and quantity (ZCE 65 and 86-90)."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction

from delivery.board import figures, papers, progress
from delivery.models.board import BUYER, SELLER, Batch, Shipment
from portal.models import User
from portal.permissions import Permission, require
from portal.services import cases, hours
from rulebook import board, coal, grading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import ZERO, Line, Worked
from warehouses.models import Inspection
from warehouses.services import inspections

State = Batch.State
SPOT_CHECK = ("pieces", "checked_pieces", "gross_kilograms", "container_kilograms")


def set_quality(batch: Batch, rules: ContractRules, values: grading.Values) -> None:
    """Coal that is loaded is always taken, at the price of ZCE 92. Yarn has its seller's premium and no other."""
    grade = grading.grade(figures.standard(rules, batch.day), values)
    batch.values = {code: f"{value:f}" for code, value in values.items()}
    batch.deliverable, batch.grading = grade.deliverable, grade.working
    batch.premium, batch.addition_percent = grade.premium, grade.deduction_percent
    if rules.asks("board_agency_inspects"):
        for code in (*coal.Assay._fields, grading.MOISTURE):
            if code not in values:
                raise Refusal(Text("{field} is missing.", field=code), field=code)
        coal.require_possible(coal.Assay(*(values[code] for code in coal.Assay._fields)))
        batch.deliverable, batch.grading, batch.addition_percent = True, grade.working[:-1], ZERO
    if rules.asks("board_agency_inspects") or rules.asks("board_own_premium"):
        batch.premium = ZERO


def check_deadline(rules: ContractRules, moment: hours.Moment) -> datetime:
    return moment.now + timedelta(hours=rules.value("board_check_hours"))


def _require_may_load(row: Shipment, rules: ContractRules, moment: hours.Moment) -> None:
    progress.require_paid(row)
    if progress.termination(row):
        raise Refusal(
            Text("Nothing is loaded while an application to end the delivery stands."), article="ZCE 93"
        )
    # Otherwise a seller could always keep one batch open, and so hold off any termination.
    if moment.today > (last_day := figures.last_day(row, rules)):
        text = Text("The last delivery day was {day}. Ask the exchange for a deferral.", day=last_day)
        raise Refusal(text, article="ZCE 93")
    if figures.report_fails(row):
        raise Refusal(Text("The goods failed the buyer's inspection."), article="ZCE 85")
    if row.report and row.report.state == Inspection.State.ORDERED:
        if moment.today <= row.report.due_day:
            text = Text("Loading waits for the buyer's inspection, until {day}.", day=row.report.due_day)
            raise Refusal(text, article="ZCE 85")
        inspections.cancel([row.number])


def _prescribed(row: Shipment, standing: list[Batch], given: Decimal | None) -> Decimal | None:
    """Ships share the quantity equally unless the seller says otherwise, and the last one takes what is left."""
    if not row.ships:
        if given is not None:
            raise Refusal(Text("A weight is prescribed only for a ship of coal."), field="prescribed_tonnes")
        return None
    left, to_come = row.quantity - figures.towards_quantity(standing), row.ships - len(standing)
    if to_come < 1:
        raise Refusal(Text("All the ships of the Confirmation Form have been loaded."))
    if given is None:
        return board.to_kilogram(left / to_come)
    if given != left if to_come == 1 else not 0 < given < left:
        text = Text("{tonnes} t are left for {ships} ships.", tonnes=trimmed(left), ships=to_come)
        raise Refusal(text, field="prescribed_tonnes")
    return given


def _weight(rules: ContractRules, tonnes: Decimal | None, spot_check: Mapping[str, Any]) -> Worked:
    """Apples can also be weighed in any other way that the sides accept (ZCE 90)."""
    if any(value is not None for value in spot_check.values()):
        if tonnes is not None or not rules.asks("board_spot_check"):
            raise Refusal(Text("Give the tonnes or, for apples, a spot check, but not both."), field="tonnes")
        for name in SPOT_CHECK:
            if spot_check.get(name) is None:
                raise Refusal(Text("A spot check needs all four of its figures."), field=name)
        weight = board.spot_checked_weight(**spot_check)
    else:
        weight = Worked(tonnes or ZERO, ())
    if not weight.result:
        raise Refusal(Text("Give the weight of the batch."), field="tonnes")
    return weight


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
    moment, rules = progress.enter(row, Shipment.State.LOADING, door=hours.enter)
    _require_may_load(row, rules, moment)
    standing = figures.batches(row, *Batch.OPEN, State.CONFIRMED)
    room = figures.ceiling(row, rules) - figures.towards_quantity(standing)
    batch = Batch(exchange_id=row.exchange_id, shipment=row, carrier=carrier, day=moment.today)
    batch.prescribed_tonnes = _prescribed(row, standing, prescribed_tonnes)
    if row.agency:
        if tonnes is not None or values or any(value is not None for value in spot_check.values()):
            raise Refusal(Text("The agency gives the weight and the quality of coal."), article="ZCE 90")
        left = row.quantity - figures.towards_quantity(standing)
        if left <= 0:
            raise Refusal(Text("The whole quantity has been loaded."))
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
    else:
        batch.tonnes, batch.weighing = (weight := _weight(rules, tonnes, spot_check)).result, weight.working
        set_quality(batch, rules, figures.measured(figures.standard(rules, moment.today), values))
        if figures.towards_quantity([batch]) > room:
            text = Text("At most {tonnes} t more can be delivered.", tonnes=trimmed(max(room, ZERO)))
            raise Refusal(text, field="tonnes")
        batch.state, batch.signatures = State.PRESENTED, {SELLER: cases.signature(by, moment)}
        batch.answer_by = check_deadline(rules, moment)
    batch.save()
    text = Text("The seller presented {batch}: {carrier}", batch=batch.number, carrier=carrier)
    progress.record(by, row, rules, "batch_loaded", text)
    return batch


def take_measurement(by: User, batch: Batch, rules: ContractRules, moment: hours.Moment, text: Text) -> None:
    """The time to object runs from the agency's last figure."""
    if batch.has_agencys_figures:
        batch.state, batch.signatures = State.PRESENTED, {}
        batch.answer_by = rules.day_end(rules.period_end(moment.today, "board_objection_period"))
    if batch.values:
        price = figures.coal_price(batch.shipment, rules, batch.measured)
        text = Text("{event} {result}", event=text, result=price.working[-1].text)
    batch.save()
    progress.record(by, batch.shipment, rules, "batch_measured", text, tell=batch.shipment.sides)


@transaction.atomic
def weigh(batch: Batch, *, by: User, tonnes: Decimal) -> Batch:
    """A later certificate replaces the first, as when the seller tops a short ship up (ZCE 49)."""
    require(by, Permission.TAKE_PART, batch.agency_id or batch.exchange_id)
    if not batch.agency_id:
        raise Refusal(Text("The sides weigh this product themselves."), article="ZCE 90")
    _, moment, rules = progress.enter_part(batch, State.MEASURING, State.PRESENTED, door=hours.enter)
    if not tonnes:
        raise Refusal(Text("Give the weight of the batch."), field="tonnes")
    batch.tonnes = tonnes
    text = Text("The agency weighed {batch} at {tonnes} t.", batch=batch.number, tonnes=trimmed(tonnes))
    take_measurement(by, batch, rules, moment, text)
    return batch


def conclude(by: User | None, batch: Batch, rules: ContractRules, text: Text) -> Batch:
    """A ship so short that none of it would be paid for has not been delivered."""
    taken = batch.deliverable and figures.paid_weight(batch, rules).result
    batch.state = State.CONFIRMED if taken else State.FAILED
    batch.save()
    if not taken:
        text = Text("{event} The batch does not count, and the seller must replace it.", event=text)
    papers.batch_confirmation(batch, rules)
    progress.record(by, batch.shipment, rules, "batch_concluded", text, tell=batch.shipment.sides)
    return batch


def _require_overdue(batch: Batch, moment: hours.Moment) -> None:
    assert batch.answer_by
    if moment.now < batch.answer_by:
        raise Refusal(Text("The exchange steps in only after {time}.", time=batch.answer_by))


@transaction.atomic
def confirm(batch: Batch, *, by: User) -> Batch:
    """Exchange staff sign for a buyer that has let its time pass."""
    if by.is_exchange:
        require(by, Permission.REVIEW, batch.exchange_id)
    sides = [SELLER, BUYER] if by.is_exchange else progress.sides_of(by, batch.shipment)
    _, moment, rules = progress.enter_part(batch, State.PRESENTED, State.NEGOTIATING, door=hours.enter)
    if batch.state == State.NEGOTIATING:
        require(by, Permission.DECLARE, batch.buyer_member)
        assert batch.answer_by
        moment.require_before(batch.answer_by, rules.parameter("board_negotiation_period").article)
        batch.deliverable, batch.signatures[BUYER] = True, cases.signature(by, moment)
        batch.grading += (Line(Text("The buyer takes the goods all the same."), "ZCE 80"),)
        return conclude(by, batch, rules, Text("The buyer took {batch} all the same.", batch=batch.number))
    if by.is_exchange:
        _require_overdue(batch, moment)
    if not set(sides) - batch.signatures.keys():
        raise Refusal(Text("You have already confirmed {batch}.", batch=batch.number))
    batch.signatures = {side: cases.signature(by, moment) for side in sides} | batch.signatures
    text = Text("{firm} confirmed the quality and weight of {batch}.", firm=by.party_id, batch=batch.number)
    if batch.signatures.keys() == {SELLER, BUYER}:
        return conclude(by, batch, rules, text)
    batch.save()
    progress.record(by, batch.shipment, rules, "batch_signed", text)
    return batch


def void(batch: Batch) -> None:
    """Its agencies are called off."""
    jobs = Inspection.objects.filter(
        pk__in=[batch.report_id, batch.retest_id], state=Inspection.State.ORDERED
    )
    inspections.call_off(list(jobs))
    batch.state = State.VOID
    batch.save()


@transaction.atomic
def strike(batch: Batch, *, by: User, reason: str) -> Batch:
    """The seller takes back its own entry. Once an agency has a figure, only the exchange can."""
    require(
        by,
        *((Permission.REVIEW, batch.exchange_id) if by.is_exchange else (Permission.DECLARE, batch.member)),
    )
    row, _, rules = progress.enter_part(batch, State.MEASURING, State.PRESENTED, door=hours.enter)
    if not by.is_exchange and batch.is_measured_by_agency:
        raise Refusal(Text("The agency has measured this batch, so only the exchange can strike it."))
    void(batch)
    text = Text("{firm} struck {batch}: {reason}", firm=by.party_id, batch=batch.number, reason=reason)
    progress.record(by, row, rules, "batch_struck", text, tell=row.sides)
    return batch


@transaction.atomic
def query(batch: Batch, *, by: User, reason: str) -> Batch:
    """The buyer disputes the weight, or that the goods came at all. That goes to the exchange at once (ZCE 90)."""
    require(by, Permission.DECLARE, batch.buyer_member)
    row, moment, rules = progress.enter_part(batch, State.PRESENTED, door=hours.enter)
    if batch.report_id:
        raise Refusal(Text("The agency gives the weight and the quality of coal."), article="ZCE 90")
    assert batch.answer_by
    batch.answer_by = min(batch.answer_by, moment.now)
    batch.save()
    text = Text("The buyer disputes the weight of {batch}: {reason}", batch=batch.number, reason=reason)
    progress.record(by, row, rules, "batch_queried", text, tell=row.sides)
    return batch
