"""The site's work: the day, the evidence, and the quality report."""

from datetime import date
from typing import Annotated

from django.core.files import File
from django.forms import CharField, ChoiceField
from django.utils.translation import gettext_lazy as _

from delivery.core import signatures
from delivery.models import Evidence, Handover
from delivery.models.after_handover import EITHER_SIDE
from delivery.processes.fot import doubts, figures, loading, offers
from delivery.processes.fot.workflows import FOT_HANDOVERS
from portal import db
from portal.core import cases, hours, slips, todos
from portal.core.permissions import Permission
from portal.core.transitions import Act
from portal.models import Party, Todo, User
from portal.models.base import phrase
from portal.web.fields import (
    DayField,
    attachment_field,
)
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import ZERO
from warehouses.inspection import inspections
from warehouses.models import Dispute, Inspection

State = Handover.State
_PHOTO_OR_SLIP = [(one.value, one.label) for one in (Evidence.Kind.PHOTO, Evidence.Kind.SLIP)]


def final_result(row: Handover, kind: str) -> Text | None:
    """Give the reason to refuse a change, where a dispute has already settled the weight or the quality."""
    ruling = row.disputes().filter(kind=kind, state=Dispute.State.CLOSED).first()
    return Text("The result of {number} is final.", number=ruling.number) if ruling else None


def why_relied_on(row: Handover) -> Text | None:
    """Why weights and reports can no longer be amended: a side has signed them or objected to them."""
    if row.state not in (State.LOADING, State.SIGNING):
        return cases.at_another_stage(row)
    if row.state == State.SIGNING and (len(signatures.unsigned(row)) < 2 or row.disputes().exists()):
        return Text(
            "A side has signed these figures or objected to them. "
            "They can be changed only if the confirmation is sent back."
        )
    return None


def save_figures(by: User, row: Handover, moment: hours.Moment, rules: ContractRules) -> None:
    """Save new figures, and withdraw a confirmation that the site drew up for the old ones."""
    if row.state != State.SIGNING:
        row.save()
        return
    row.signatures = {}
    row.at_fault = ""
    text = Text("A figure was amended, so the confirmation is withdrawn and must be drawn up again.")
    work = loading.loading_todos(row, rules, moment.now)
    cases.move(by, row, State.LOADING, text, *work, tell=[*row.sides, row.operator])


def _loading_days_remain(row: Handover, act: Act) -> Text | None:
    return Text("The loading days ended on {day}.", day=row.last_day) if act.today > row.last_day else None


@FOT_HANDOVERS.transition(
    "reschedule",
    Text("Change the day"),
    done=Text("Both sides have been told."),
    permission=Permission.RUN_SITE,
    actors="operator",
    states=[State.PLANNED, State.LOADING],
    unless={lambda row: row.agreed: Text("The sides hand the goods over themselves.")},
    conditions=[_loading_days_remain],
    any_hour=True,
)
def reschedule(row: Handover, act: Act, *, day: Annotated[date, DayField(label=_("Day"))]) -> None:
    if not (row.delivery.handover_day < day <= row.last_day and day >= act.today):
        text = Text(
            "Choose a day after {first}, up to {last}, that has not passed.",
            first=row.delivery.handover_day,
            last=row.last_day,
        )
        raise Refusal(text, field="day")
    db.lock(f"place {row.place_id}")
    offers.require_room(row.place_id, row.product, day, row.quantity, but=row)
    row.day = day
    row.save()
    cases.note(act.by, row, "rescheduled", Text("Loading is planned for {day}.", day=day), tell=row.sides)


def keep_evidence(by: User, row: Handover, kind: str, file: "File[bytes]", note: str = "") -> Evidence:
    evidence = Evidence(exchange_id=row.exchange_id, handover=row, kind=kind, note=note, sender=by.party)
    evidence.attach(file)
    evidence.save()
    return evidence


@FOT_HANDOVERS.transition(
    "evidence",
    Text("Add a photo or slip"),
    done=Text("The document is filed."),
    permission=Permission.TAKE_PART,
    actors=[*EITHER_SIDE, "operator"],
    states=[State.LOADING, State.SIGNING, State.DISPUTED],
    any_hour=True,
)
def add_evidence(
    row: Handover,
    act: Act,
    *,
    kind: Annotated[str, ChoiceField(label=_("Kind"), choices=_PHOTO_OR_SLIP)],
    note: Annotated[str, CharField(label=_("Note"), max_length=120, required=False)],
    file: Annotated["File[bytes]", attachment_field(required=True)],
) -> Evidence:
    cases.note(act.by, row, "evidence", Text("Sent: {kind}", kind=phrase(Evidence.Kind(kind).label)))
    return keep_evidence(act.by, row, kind, file, note)


@FOT_HANDOVERS.transition(
    "inspect",
    Text("Order an inspection"),
    done=Text("The inspection is ordered."),
    permission=Permission.RUN_SITE,
    actors="operator",
    states=[State.LOADING],
    conditions=[lambda row, act: final_result(row, Dispute.Kind.QUALITY)],
    any_hour=True,
)
def order_inspection(row: Handover, act: Act, *, agency: Party | None) -> Inspection:
    """Order a report in place of the last. The site may grade the goods itself, unless the exchange named an agency."""
    if (named := row.agency) and agency != named:
        text = Text("The exchange has named {agency} for this site.", agency=named.label)
        raise Refusal(text, field="agency")
    inspections.cancel([row.number])
    purpose = Inspection.Purpose.HANDOVER if agency else Inspection.Purpose.CERTIFICATE
    due_day = max(row.last_day, act.today)
    row.report = inspections.order(
        act.by, row, act.rules, agency or act.by.party, purpose, row.quantity, act.today, due_day=due_day
    )
    row.save()
    return row.report


@inspections.on_report(Handover)
def _take_grade(row: Handover, inspection: Inspection, filing: inspections.Filing) -> None:
    row.deliverable = bool(inspection.deliverable)
    row.quality_premium = inspection.premium or ZERO
    row.deduction_percent = inspection.deduction_percent or ZERO
    rules = filing.moment.rulebook.agreed(row.delivery)
    save_figures(filing.by, row, filing.moment, rules)
    slips.query(row, doubts.of_grade(row, inspection), topic="grade")
    if not row.deliverable:
        text = Text(
            "The goods failed their inspection. Unless other goods pass, "
            "the seller is in default and pays the buyer {amount} yuan.",
            amount=figures.at_stake(row, rules),
        )
        cases.note(None, row, "failed", text, tell=row.sides)
    else:
        todos.close("failed", [row.number], Todo.State.LAPSED)


def _is_amendable(report: Inspection) -> bool:
    row = Handover.objects.filter(report=report).first()
    return bool(row and not why_relied_on(row) and not final_result(row, Dispute.Kind.QUALITY))


inspections.AMENDABLE[Handover.prefix] = _is_amendable
