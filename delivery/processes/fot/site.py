"""The site's work: the day, the evidence, and the quality report."""

from datetime import date

from django.core.files import File
from django.db import transaction

from delivery.core import signatures
from delivery.models import Evidence, Handover
from delivery.processes.fot import doubts, handovers, offers
from portal import db
from portal.core import cases, hours, slips, todos
from portal.core.permissions import Permission, require
from portal.models import Party, Todo, User
from portal.models.base import phrase
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import ZERO
from warehouses.inspection import inspections
from warehouses.models import Dispute, Inspection

State = Handover.State


def enter(handover: Handover, *states: str) -> tuple[hours.Moment, ContractRules]:
    moment = inspections.enter(handover.exchange_id, handover.number, hours.begin)
    cases.lock(handover, *states)
    return moment, moment.rulebook.agreed(handover.delivery)


def final_result(handover: Handover, kind: str) -> Text | None:
    ruling = handover.disputes().filter(kind=kind, state=Dispute.State.CLOSED).first()
    return Text("The result of {number} is final.", number=ruling.number) if ruling else None


def why_relied_on(handover: Handover) -> Text | None:
    """Weights and reports can be amended until a side has signed the confirmation or objected to it."""
    if handover.state not in (State.LOADING, State.SIGNING):
        return cases.at_another_stage(handover)
    if handover.state == State.SIGNING and (
        len(signatures.unsigned(handover)) < 2 or handover.disputes().exists()
    ):
        return Text(
            "A side has signed these figures or objected to them. "
            "They can be changed only if the confirmation is sent back."
        )
    return None


def save_figures(by: User, handover: Handover, moment: hours.Moment, rules: ContractRules) -> None:
    """The site's signature was for the old figures, so a confirmation that it has drawn up is withdrawn."""
    if handover.state != State.SIGNING:
        handover.save()
        return
    handover.signatures, handover.at_fault = {}, ""
    text = Text("A figure was amended, so the confirmation is withdrawn and must be drawn up again.")
    work = handovers.loading_todos(handover, rules, moment.now)
    cases.move(by, handover, State.LOADING, text, *work, tell=[*handover.sides, handover.operator])


@transaction.atomic
def reschedule(handover: Handover, *, by: User, day: date) -> Handover:
    require(by, Permission.RUN_SITE, handover.operator)
    moment, _ = enter(handover, State.PLANNED, State.LOADING)
    if not (handover.delivery.handover_day < day <= handover.last_day and day >= moment.today):
        text = Text(
            "Choose a day after {first}, up to {last}, that has not passed.",
            first=handover.delivery.handover_day,
            last=handover.last_day,
        )
        raise Refusal(text, field="day")
    db.lock(f"place {handover.place_id}")
    offers.require_room(handover.place_id, handover.product, day, handover.quantity, but=handover)
    handover.day = day
    handover.save()
    cases.note(
        by, handover, "rescheduled", Text("Loading is planned for {day}.", day=day), tell=handover.sides
    )
    return handover


def keep(by: User, handover: Handover, kind: str, file: "File[bytes]", note: str = "") -> Evidence:
    evidence = Evidence(
        exchange_id=handover.exchange_id, handover=handover, kind=kind, note=note, sender=by.party
    )
    evidence.attach(file)
    evidence.save()
    return evidence


@transaction.atomic
def add_evidence(handover: Handover, *, by: User, kind: str, note: str, file: "File[bytes]") -> Evidence:
    require(by, Permission.TAKE_PART, *handover.sides, handover.operator)
    enter(handover, State.LOADING, State.SIGNING, State.DISPUTED)
    cases.note(by, handover, "evidence", Text("Sent: {kind}", kind=phrase(Evidence.Kind(kind).label)))
    return keep(by, handover, kind, file, note)


@transaction.atomic
def order_inspection(handover: Handover, *, by: User, agency: Party | None) -> Inspection:
    """With no agency, the site grades the goods itself. It cannot do that where the exchange has named one."""
    require(by, Permission.RUN_SITE, handover.operator)
    moment, rules = enter(handover, State.LOADING)
    if final := final_result(handover, Dispute.Kind.QUALITY):
        raise Refusal(final)
    if (named := handover.agency) and agency != named:
        raise Refusal(
            Text("The exchange has named {agency} for this site.", agency=named.label), field="agency"
        )
    inspections.cancel([handover.number])
    purpose = Inspection.Purpose.HANDOVER if agency else Inspection.Purpose.CERTIFICATE
    due_day = max(handover.last_day, moment.today)
    handover.report = inspections.order(
        by, handover, rules, agency or by.party, purpose, handover.quantity, moment.today, due_day=due_day
    )
    handover.save()
    return handover.report


@inspections.on_report(Handover)
def _take_grade(handover: Handover, inspection: Inspection, filing: inspections.Filing) -> None:
    handover.deliverable, handover.quality_premium = bool(inspection.deliverable), inspection.premium or ZERO
    handover.deduction_percent = inspection.deduction_percent or ZERO
    rules = filing.moment.rulebook.agreed(handover.delivery)
    save_figures(filing.by, handover, filing.moment, rules)
    slips.query(handover, doubts.of_grade(handover, inspection), topic="grade")
    if not handover.deliverable:
        text = Text(
            "The goods failed their inspection. Unless other goods pass, "
            "the seller is in default and pays the buyer {amount} yuan.",
            amount=handovers.at_stake(handover, rules),
        )
        cases.note(None, handover, "failed", text, tell=handover.sides)
    else:
        todos.close("failed", [handover.number], Todo.State.LAPSED)


def _is_amendable(report: Inspection) -> bool:
    handover = Handover.objects.filter(report=report).first()
    return bool(handover and not why_relied_on(handover) and not final_result(handover, Dispute.Kind.QUALITY))


inspections.AMENDABLE[Handover.prefix] = _is_amendable
