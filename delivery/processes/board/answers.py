"""What becomes of a batch: it is confirmed, disputed or struck (ZCE 86-90)."""

from django.db import transaction

from delivery.core import signatures
from delivery.models.board import BUYER, SELLER, Batch
from delivery.processes.board import figures, papers, progress, stakes
from portal.core import hours, slips
from portal.core.permissions import Permission, require
from portal.models import User
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import Line
from warehouses.inspection import inspections
from warehouses.models import Inspection

State = Batch.State


def conclude(by: User | None, batch: Batch, rules: ContractRules, text: Text) -> Batch:
    batch.state = State.CONFIRMED if figures.counts(batch, rules) else State.FAILED
    batch.save()
    text = stakes.both(text, stakes.of_batch(batch, rules))
    papers.batch_confirmation(batch, rules)
    progress.record(by, batch.shipment, rules, "batch_concluded", text, tell=batch.shipment.sides)
    return batch


def _require_overdue(batch: Batch, moment: hours.Moment) -> None:
    assert batch.answer_by
    if moment.now < batch.answer_by:
        raise Refusal(Text("The exchange steps in only after {time}.", time=batch.answer_by))


def require_still_on_offer(batch: Batch, rules: ContractRules, moment: hours.Moment) -> None:
    if batch.state == State.NEGOTIATING and batch.answer_by:
        moment.require_before(batch.answer_by, rules.parameter("board_negotiation_period").article)


@transaction.atomic
def confirm(batch: Batch, *, by: User) -> Batch:
    """Exchange staff sign for a buyer that has let its time pass."""
    if by.is_exchange:
        require(by, Permission.REVIEW, batch.exchange_id)
    sides = [SELLER, BUYER] if by.is_exchange else progress.sides_of(by, batch.shipment)
    _, moment, rules = progress.enter_part(batch, State.PRESENTED, State.NEGOTIATING, door=hours.begin)
    if batch.state == State.NEGOTIATING:
        require(by, Permission.DECLARE, batch.buyer_member)
        require_still_on_offer(batch, rules, moment)
        batch.deliverable = True
        signatures.sign(batch, [BUYER], by, moment.now)
        batch.grading += (Line(Text("The buyer takes the goods all the same."), "ZCE 80"),)
        return conclude(by, batch, rules, Text("The buyer took {batch} all the same.", batch=batch.number))
    if by.is_exchange:
        _require_overdue(batch, moment)
    else:
        # A buyer that confirms takes back its dispute.
        batch.weight_disputed, batch.reason = False, ""
    if not (left := [side for side in sides if side in signatures.unsigned(batch)]):
        raise Refusal(Text("You have already confirmed {batch}.", batch=batch.number))
    signatures.sign(batch, left, by, moment.now)
    text = Text("{firm} confirmed the quality and weight of {batch}.", firm=by.party_id, batch=batch.number)
    if not signatures.unsigned(batch):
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
    row, _, rules = progress.enter_part(batch, State.MEASURING, State.PRESENTED, door=hours.begin)
    if not by.is_exchange and batch.is_measured_by_agency:
        raise Refusal(Text("The agency has measured this batch, so only the exchange can strike it."))
    batch.struck_by, batch.reason = by.party_id, reason
    void(batch)
    for topic in ("", "weight", "quality"):
        slips.query(batch, [], topic=topic)
    text = Text("{firm} struck {batch}: {reason}", firm=by.party_id, batch=batch.number, reason=reason)
    progress.record(by, row, rules, "batch_struck", text, tell=row.sides)
    return batch


def require_disputable(batch: Batch, *_: object) -> None:
    if batch.report_id:
        raise Refusal(Text("The agency gives the weight and the quality of coal."), article="ZCE 90")
    if batch.weight_disputed:
        raise Refusal(Text("The weight of {batch} is already disputed.", batch=batch.number))


@transaction.atomic
def dispute_weight(batch: Batch, *, by: User, reason: str) -> Batch:
    """The buyer disputes the weight, or that the goods came at all. That goes to the exchange at once (ZCE 90)."""
    require(by, Permission.DECLARE, batch.buyer_member)
    row, moment, rules = progress.enter_part(batch, State.PRESENTED, door=hours.begin)
    require_disputable(batch)
    assert batch.answer_by
    batch.answer_by = min(batch.answer_by, moment.now)
    batch.weight_disputed, batch.reason = True, reason
    batch.save()
    text = Text("The buyer disputes the weight of {batch}: {reason}", batch=batch.number, reason=reason)
    progress.record(by, row, rules, "batch_queried", text, tell=row.sides)
    return batch
