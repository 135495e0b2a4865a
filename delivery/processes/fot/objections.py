"""An objection to an FOT handover's weight or quality, and what its result does to the confirmation."""

from typing import Annotated, Any

from django.db.models import Q
from django.dispatch import receiver
from django.forms import ChoiceField
from django.utils.translation import gettext_lazy as _

from delivery.core import signatures
from delivery.models import Handover
from delivery.models.after_handover import EITHER_SIDE
from delivery.processes.fot import figures
from delivery.processes.fot.confirmation import ask_to_sign, has_yet_to_sign
from delivery.processes.fot.workflows import FOT_HANDOVERS
from portal.core import cases, hours
from portal.core.transitions import Act
from portal.models import AuditEvent, User
from rulebook import fot, grading
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import ZERO
from warehouses.disputes import amendments, objections, rulings
from warehouses.disputes.fields import CodesField, Grounds
from warehouses.goods.standards import standard_of
from warehouses.goods.terms import terms_of
from warehouses.inspection import inspections
from warehouses.models import Dispute, Inspection

State = Handover.State
KINDS = {Dispute.Kind.WEIGHT.value: _("The weight"), Dispute.Kind.QUALITY.value: _("The quality")}


def why_not_object(row: Handover, user: User, kind: str) -> Text | None:
    if not row.weighed:
        return Text(
            "Nothing was weighed, so there is nothing to inspect. Send the confirmation back instead."
        )
    # A withdrawn objection still counts against its own side, or it could put the payment off for ever.
    owner = row.buyer_id if "buyer" in signatures.left_for(row, user) else row.owner_id
    earlier = row.disputes().filter(Q(owner=owner) | ~Q(state=Dispute.State.WITHDRAWN), kind=kind).first()
    return Text("This has already been raised, as {number}.", number=earlier.number) if earlier else None


def _has_something_to_object_to(row: Handover, act: Act) -> Text | None:
    reasons = [why_not_object(row, act.by, kind) for kind in KINDS]
    return reasons[0] if all(reasons) else None


@FOT_HANDOVERS.transition(
    "object",
    Text("Object"),
    intro=Text(
        "An agency inspects again, and the payment waits. You advance the costs, and whoever is found wrong bears them."
    ),
    done=Text("The dispute is filed."),
    actors=EITHER_SIDE,
    states=[State.SIGNING],
    conditions=[has_yet_to_sign, _has_something_to_object_to],
    any_hour=True,
)
def object_to(
    row: Handover,
    act: Act,
    *,
    kind: Annotated[str, ChoiceField(label=_("Object to"), choices=list(KINDS.items()))],
    indicators: Annotated[list[str], CodesField(label=_("Indicators, for the quality"), required=False)],
    grounds: Grounds,
) -> Dispute:
    """Ask for a re-inspection, and hold the payment until it is decided."""
    if why := why_not_object(row, act.by, kind):
        raise Refusal(why)
    if kind == Dispute.Kind.QUALITY:
        standard = standard_of(act.rules, terms=terms_of(row.number))
        objections.require_indicators(act.rules, indicators, standard)
    cases.move(act.by, row, State.DISPUTED, Text("An objection holds the payment until it is decided."))
    by_buyer = "buyer" in signatures.left_for(row, act.by)
    return objections.file_dispute(
        act.by,
        row,
        act.moment,
        kind,
        "inspection_advance",
        None,
        owner_id=row.buyer_id if by_buyer else row.owner_id,
        other_side_id=row.member if by_buyer else row.buyer_member,
        indicators=indicators if kind == Dispute.Kind.QUALITY else [grading.WEIGHT],
        first_report=row.report,
        quantity=row.weighed,
        grounds=grounds,
    )


def _take_result(row: Handover, dispute: Dispute, grade: grading.Grade | None) -> None:
    """Take the new figures, or put the first ones back where an amended report no longer replaces them."""
    replaced = dispute.warehouse_at_fault
    if dispute.kind == Dispute.Kind.WEIGHT and dispute.inspection:
        row.weighed = round(dispute.inspection.measured[grading.WEIGHT], 3) if replaced else dispute.quantity
    elif graded := grade if replaced else dispute.first_report:
        row.deliverable = bool(graded.deliverable)
        row.quality_premium = graded.premium or ZERO
        row.deduction_percent = graded.deduction_percent or ZERO


@receiver(rulings.ended)
def _resume(dispute: Dispute, moment: hours.Moment, grade: grading.Grade | None, **others: Any) -> None:
    """Ask again for the signatures, also of whoever signed other figures. An amended report runs this again."""
    row = Handover.objects.numbered(dispute.subject).filter(state__in=[State.DISPUTED, State.SIGNING]).first()
    if not row:
        return
    rules = moment.rulebook.agreed(row.delivery)
    site = row.signatures["site"]
    if dispute.warehouse_at_fault is not None:
        _take_result(row, dispute, grade)
    if dispute.warehouse_at_fault:
        signatures.withdraw(row)
    # The site's finding of fault counts for as long as the weight is short.
    site.setdefault("at_fault", row.at_fault)
    row.at_fault = site["at_fault"] if row.weighed < fot.bounds(rules, row.lots).least else ""
    text = Text("{number} has ended, and the confirmation can be signed.", number=dispute.number)
    text = Text("{event} {verdict}", event=text, verdict=figures.verdict(row, rules))
    ask_to_sign(None, row, rules, moment.today, text)


def _is_amendable(report: Inspection) -> bool:
    """Whether a re-weighing or re-test can be amended: until a side acts on it, or silence signs it."""
    dispute = Dispute.objects.numbered(report.subject).get()
    inspections.take_turn(dispute.subject)
    row = Handover.objects.numbered(dispute.subject).get()
    steps = AuditEvent.objects.filter(subject=row.number, action__in=["signed", f"handover_{State.SIGNING}"])
    # Only the end of a dispute asks for signatures with no user behind it.
    untouched = not steps.latest("pk").user_id
    return row.state == State.SIGNING and row.disputes().last() == dispute and untouched


amendments.AMENDABLE[Handover.prefix] = _is_amendable
