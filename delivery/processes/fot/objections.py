"""An objection to a handover's weight or quality, and what its result does to the confirmation."""

from typing import Any

from django.db import transaction
from django.db.models import Q
from django.dispatch import receiver

from delivery.core import signatures
from delivery.models import Handover
from delivery.processes.fot import handovers
from delivery.processes.fot.confirmation import ask_to_sign, own_side
from delivery.processes.fot.site import enter
from portal.core import cases, hours
from portal.core.permissions import Permission, require
from portal.models import AuditEvent, User
from rulebook import fot, grading
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import ZERO
from warehouses.disputes import amendments, objections, rulings
from warehouses.goods.standards import standard_of
from warehouses.goods.terms import terms_of
from warehouses.inspection import inspections
from warehouses.models import Dispute, Inspection

State = Handover.State


def why_not_object(handover: Handover, member: str, kind: str) -> Text | None:
    if not handover.weighed:
        return Text(
            "Nothing was weighed, so there is nothing to inspect. Send the confirmation back instead."
        )
    # A withdrawn objection still counts against its own side, or it could put the payment off for ever.
    owner = handover.buyer_id if signatures.unsigned(handover).get("buyer") == member else handover.owner_id
    earlier = (
        handover.disputes().filter(Q(owner=owner) | ~Q(state=Dispute.State.WITHDRAWN), kind=kind).first()
    )
    return Text("This has already been raised, as {number}.", number=earlier.number) if earlier else None


@transaction.atomic
def object_to(handover: Handover, *, by: User, kind: str, indicators: list[str], grounds: str) -> Dispute:
    """It asks for a re-inspection, and holds the payment until that is decided."""
    require(by, Permission.DECLARE, *handover.sides)
    moment, rules = enter(handover, State.SIGNING)
    side = "buyer" if "buyer" in signatures.left_for(handover, by) else own_side(by, handover)
    if why := why_not_object(handover, by.party_id, kind):
        raise Refusal(why)
    if kind == Dispute.Kind.QUALITY:
        objections.require_indicators(rules, indicators, standard_of(rules, terms=terms_of(handover.number)))
    cases.move(by, handover, State.DISPUTED, Text("An objection holds the payment until it is decided."))
    return objections.file_dispute(
        by,
        handover,
        moment,
        kind,
        "inspection_advance",
        None,
        owner_id=handover.buyer_id if side == "buyer" else handover.owner_id,
        other_side_id=handover.member if side == "buyer" else handover.buyer_member,
        indicators=indicators if kind == Dispute.Kind.QUALITY else [grading.WEIGHT],
        first_report=handover.report,
        quantity=handover.weighed,
        grounds=grounds,
    )


def _take_result(handover: Handover, dispute: Dispute, grade: grading.Grade | None) -> None:
    """The first figures are put back where an amended report no longer replaces them."""
    replaced, first = dispute.warehouse_at_fault, dispute.first_report
    if dispute.kind == Dispute.Kind.WEIGHT and dispute.inspection:
        handover.weighed = (
            round(dispute.inspection.measured[grading.WEIGHT], 3) if replaced else dispute.quantity
        )
    elif graded := grade if replaced else first:
        handover.deliverable, handover.quality_premium = bool(graded.deliverable), graded.premium or ZERO
        handover.deduction_percent = graded.deduction_percent or ZERO


@receiver(rulings.ended)
def _resume(dispute: Dispute, moment: hours.Moment, grade: grading.Grade | None, **_: Any) -> None:
    """Whoever had signed other figures signs again. It runs once more if the agency amends its report."""
    handover = (
        Handover.objects.numbered(dispute.subject).filter(state__in=[State.DISPUTED, State.SIGNING]).first()
    )
    if not handover:
        return
    rules, site = moment.rulebook.agreed(handover.delivery), handover.signatures["site"]
    if dispute.warehouse_at_fault is not None:
        _take_result(handover, dispute, grade)
    if dispute.warehouse_at_fault:
        signatures.withdraw(handover)
    # The site's finding of fault counts for as long as the weight is short.
    site.setdefault("at_fault", handover.at_fault)
    handover.at_fault = site["at_fault"] if handover.weighed < fot.bounds(rules, handover.lots).least else ""
    text = Text("{number} has ended, and the confirmation can be signed.", number=dispute.number)
    text = Text("{event} {verdict}", event=text, verdict=handovers.verdict(handover, rules))
    ask_to_sign(None, handover, rules, moment.today, text)


def _is_amendable(report: Inspection) -> bool:
    """A re-weighing or re-test can be amended until a side acts on it, or silence signs it."""
    dispute = Dispute.objects.numbered(report.subject).get()
    inspections.take_turn(dispute.subject)
    handover = Handover.objects.numbered(dispute.subject).get()
    steps = AuditEvent.objects.filter(
        subject=handover.number, action__in=["signed", f"handover_{State.SIGNING}"]
    )
    # Only the end of a dispute asks for signatures with no user behind it.
    untouched = not steps.latest("pk").user_id
    return handover.state == State.SIGNING and handover.disputes().last() == dispute and untouched


amendments.AMENDABLE[Handover.prefix] = _is_amendable
