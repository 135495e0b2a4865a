"""What becomes of a batch: it is confirmed, disputed or struck (ZCE 86-90)."""

from delivery.core import signatures
from delivery.models.board import BUYER, Batch
from delivery.processes.board import figures, papers, progress, stakes
from delivery.processes.board.workflows import BATCHES
from portal.core import slips
from portal.core.permissions import Permission, require
from portal.core.transitions import Act
from portal.models import User
from portal.web.fields import Reason
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import Line
from warehouses.inspection import inspections
from warehouses.models import Inspection

State = Batch.State


def conclude(by: User | None, batch: Batch, rules: ContractRules, text: Text) -> None:
    batch.state = State.CONFIRMED if figures.counts(batch, rules) else State.FAILED
    batch.save()
    text = stakes.both(text, stakes.of_batch(batch, rules))
    papers.batch_confirmation(batch, rules)
    progress.record(by, batch.shipment, rules, "batch_concluded", text, tell=batch.shipment.sides)


def _has_own_permission(batch: Batch, act: Act) -> None:
    """Require what the user's own role needs, in an action that both members and exchange staff take."""
    require(act.by, Permission.REVIEW if act.by.is_exchange else Permission.DECLARE)


def _confirmers(batch: Batch) -> list[str]:
    if batch.state == State.NEGOTIATING:
        return [batch.buyer_member]
    return [batch.member, batch.buyer_member, batch.exchange_id]


def _awaits_confirmation(batch: Batch, act: Act) -> None:
    assert batch.answer_by
    if batch.state == State.NEGOTIATING:
        act.moment.require_before(batch.answer_by, act.rules.parameter("board_negotiation_period").article)
    elif act.by.is_exchange:
        if act.now < batch.answer_by:
            raise Refusal(Text("The exchange steps in only after {time}.", time=batch.answer_by))
    elif not signatures.left_for(batch, act.by):
        raise Refusal(Text("You have already confirmed {batch}.", batch=batch.number))


@BATCHES.transition(
    "confirm",
    Text("Confirm the batch"),
    done=Text("You have confirmed its quality and weight."),
    permission=Permission.SEE_DELIVERIES,
    actors=_confirmers,
    states=[State.PRESENTED, State.NEGOTIATING],
    conditions=[_has_own_permission, _awaits_confirmation],
    any_hour=True,
    instead=["reinspect", "dispute-weight"],
)
def confirm(batch: Batch, act: Act) -> None:
    """Sign for the batch's weight and quality. Exchange staff sign for a side that has let its time pass."""
    by = act.by
    if batch.state == State.NEGOTIATING:
        batch.deliverable = True
        signatures.sign(batch, [BUYER], by, act.now)
        batch.grading += (Line(Text("The buyer takes the goods all the same."), "ZCE 80"),)
        conclude(by, batch, act.rules, Text("The buyer took {batch} all the same.", batch=batch.number))
        return
    if by.is_exchange:
        signatures.sign(batch, signatures.unsigned(batch), by, act.now)
    else:
        signatures.sign(batch, signatures.left_for(batch, by), by, act.now)
        # A buyer that confirms takes back its dispute.
        batch.weight_disputed = False
        batch.reason = ""
    text = Text("{firm} confirmed the quality and weight of {batch}.", firm=by.party_id, batch=batch.number)
    if signatures.unsigned(batch):
        batch.save()
        progress.record(by, batch.shipment, act.rules, "batch_signed", text)
    else:
        conclude(by, batch, act.rules, text)


def void(batch: Batch) -> None:
    """Make the batch count for nothing, and call off its agencies."""
    jobs = Inspection.objects.filter(
        pk__in=[batch.report_id, batch.retest_id], state=Inspection.State.ORDERED
    )
    inspections.call_off(list(jobs))
    batch.state = State.VOID
    batch.save()


def _may_strike(batch: Batch, act: Act) -> None:
    if batch.is_measured_by_agency and not act.by.is_exchange:
        raise Refusal(Text("The agency has measured this batch, so only the exchange can strike it."))


@BATCHES.transition(
    "strike",
    Text("Strike the batch"),
    done=Text("The batch no longer counts."),
    permission=Permission.SEE_DELIVERIES,
    actors=["member", "exchange_id"],
    states=[State.MEASURING, State.PRESENTED],
    conditions=[_has_own_permission, _may_strike],
    any_hour=True,
)
def strike(batch: Batch, act: Act, *, reason: Reason) -> None:
    batch.struck_by = act.by.party_id
    batch.reason = reason
    void(batch)
    for topic in ("", "weight", "quality"):
        slips.query(batch, [], topic=topic)
    text = Text("{firm} struck {batch}: {reason}", firm=act.by.party_id, batch=batch.number, reason=reason)
    progress.record(act.by, batch.shipment, act.rules, "batch_struck", text, tell=batch.shipment.sides)


def _is_disputable(batch: Batch, act: Act) -> None:
    if batch.report_id:
        raise Refusal(Text("The agency gives the weight and the quality of coal."), article="ZCE 90")
    if batch.weight_disputed:
        raise Refusal(Text("The weight of {batch} is already disputed.", batch=batch.number))


@BATCHES.transition(
    "dispute-weight",
    Text("Dispute the weight"),
    done=Text("The exchange will decide on the batch."),
    actors="buyer_member",
    states=[State.PRESENTED],
    conditions=[_is_disputable],
    any_hour=True,
)
def dispute_weight(batch: Batch, act: Act, *, reason: Reason) -> None:
    """Dispute the weight, or that the goods came at all. That goes to the exchange at once (ZCE 90)."""
    assert batch.answer_by
    batch.answer_by = min(batch.answer_by, act.now)
    batch.weight_disputed = True
    batch.reason = reason
    batch.save()
    text = Text("The buyer disputes the weight of {batch}: {reason}", batch=batch.number, reason=reason)
    progress.record(act.by, batch.shipment, act.rules, "batch_queried", text, tell=batch.shipment.sides)
