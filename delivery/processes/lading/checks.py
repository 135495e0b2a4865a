"""The brand and the quality: accepting them, disputing them, and the result (old Delivery 20, Iron Ore 79)."""

from functools import partial
from typing import Annotated, Any

from django import forms
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from delivery.models import Lading
from delivery.processes.lading import arrival, deadlines, doubts, figures, progress, stakes
from delivery.processes.lading.workflow import LADINGS
from portal.core import cases, clock, hours, slips
from portal.core.transitions import Act
from portal.web.fields import Agency
from rulebook import grading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.disputes import objections, rulings
from warehouses.disputes.fields import Application, CodesField, Contact, Grounds
from warehouses.inspection import inspections
from warehouses.models import Dispute, Inspection

State = Lading.State
Check = Lading.Check


def _brand_awaits_an_answer(row: Lading, act: Act) -> None:
    if not act.rules.has_rule("lading_documents"):
        raise Refusal(Text("The rules of this contract have no check of the brand."))
    if row.brand_check:
        raise Refusal(Text("The brand has already been verified or disputed."))


def _has_all_papers(row: Lading, act: Act) -> None:
    if figures.missing_papers(row, act.rules):
        raise Refusal(Text("The seller has yet to show all the brand documents."), article="Iron Ore 77")


@LADINGS.transition(
    "verify-brand",
    Text("Verify the brand"),
    intro=Text("Check the seller's documents first. You can then no longer dispute the brand."),
    done=Text("Your answer is recorded."),
    actors="buyer_member",
    states=[State.CHECKING],
    conditions=[_brand_awaits_an_answer, _has_all_papers],
    instead=["brand-dispute"],
)
def verify_brand(row: Lading, act: Act) -> None:
    row.brand_check = Check.ACCEPTED
    progress.move(act.by, row, act.rules, Text("The buyer verified the brand."))


@LADINGS.transition(
    "brand-dispute",
    Text("Dispute the brand"),
    intro=Text("You advance the costs, and whoever is found wrong bears them."),
    done=Text("The dispute is filed."),
    actors="buyer_member",
    states=[State.CHECKING],
    conditions=[_brand_awaits_an_answer],
    before=lambda row, rules: figures.after_sampling(row, rules, "lading_brand_period"),
    article="Iron Ore 79",
)
def dispute_brand(row: Lading, act: Act, *, grounds: Grounds, contact: Contact, file: Application) -> Dispute:
    row.brand_check = Check.DISPUTED
    progress.move(act.by, row, act.rules, Text("The buyer disputes the brand."))
    return objections.file_dispute(
        act.by,
        row,
        act.moment,
        Dispute.Kind.BRAND,
        "brand_dispute_fee",
        file,
        owner_id=row.buyer_id,
        other_side_id=row.member,
        quantity=act.rules.quantity(row.lots),
        grounds=grounds,
        contact=contact,
    )


@LADINGS.transition(
    "sample",
    Text("Record the sampling"),
    done=Text("The agency has the job."),
    actors="buyer_member",
    states=[State.CHECKING],
    unless={lambda row: row.deliverable is not None: Text("These goods already have their quality report.")},
    conditions=[arrival.unloading_has_begun],
    any_hour=True,
)
def sample(
    row: Lading,
    act: Act,
    *,
    agency: Agency,
    seal: Annotated[str, forms.CharField(label=_("Seal number"), max_length=40)],
) -> Inspection:
    """Give the samples to the buyer's agency, or to another if the first does not report."""
    inspections.cancel([row.number])
    row.sampled_on = row.sampled_on or act.today
    due_day = max(figures.after_sampling(row, act.rules, "lading_report_period").date(), act.today)
    purpose = Inspection.Purpose.HANDOVER
    quantity = act.rules.quantity(row.lots)
    row.report = inspections.order(
        act.by, row, act.rules, agency, purpose, quantity, act.today, due_day, seals=[seal]
    )
    text = Text("Samples were sealed as {seal}. The buyer bears the inspection.", seal=seal)
    progress.move(act.by, row, act.rules, text, tell=[row.member])
    return row.report


def _grade(row: Lading, rules: ContractRules, report: Inspection, grade: grading.Grade | Inspection) -> None:
    row.deliverable = grade.deliverable
    row.quality_premium = grade.premium or 0
    row.deduction_percent = grade.deduction_percent or 0
    if grading.MOISTURE in report.measured:
        row.moisture = round(report.measured[grading.MOISTURE], 4)
        slips.query(row, doubts.of_report(row), topic=doubts.REPORT)
        doubts.review_weight(row, rules)
    elif row.moisture is None:
        text = Text("{product} is counted by its moisture. Give it.", product=row.product_name)
        raise Refusal(text, field=grading.MOISTURE)


def _with_failure(row: Lading, rules: ContractRules, news: Text) -> Text:
    return Text("{event} {next}", event=news, next=stakes.of_failure(row, rules)) if row.failed else news


def _is_amendable(report: Inspection) -> bool:
    """Allow an amendment until the seller has answered or let its time pass, and while nobody has signed."""
    row = Lading.objects.filter(report=report, state=State.CHECKING, quality_check="").first()
    return bool(
        row and not row.signatures and clock.now() < figures.quality_deadline(row, figures.rules_of(row))
    )


inspections.AMENDABLE[Lading.prefix] = _is_amendable


@inspections.on_report(Lading)
def _take_report(row: Lading, inspection: Inspection, filing: inspections.Filing) -> None:
    if row.state in (State.CHECKING, State.NOTIFIED):
        row.report = inspection
        rules = figures.rules_of(row, filing.moment.rulebook)
        result = inspection.working[-1].text
        text = (
            Text("The report is filed. {result}", result=result)
            if row.deliverable is None
            else Text("The amended report counts. {result}", result=result)
        )
        row.graded_on = filing.moment.today
        _grade(row, rules, inspection, inspection)
        progress.amend(None, row, rules, row.graded_on, _with_failure(row, rules, text))


_answer_to_the_report = partial(
    LADINGS.transition,
    actors="member",
    states=[State.CHECKING],
    unless={
        lambda row: row.deliverable is None or row.quality_check: Text("No quality report awaits an answer.")
    },
    before=figures.quality_deadline,
    article="old Delivery 20",
)


@_answer_to_the_report(
    "accept-quality",
    Text("Accept the quality report"),
    done=Text("Your answer is recorded."),
    instead=["reinspection"],
)
def accept_quality(row: Lading, act: Act) -> None:
    row.quality_check = Check.ACCEPTED
    progress.move(act.by, row, act.rules, Text("The seller accepted the quality report."))


@_answer_to_the_report(
    "reinspection",
    Text("Ask for a re-inspection"),
    intro=Text(
        "Its result then counts. You advance the costs, and bear them unless it differs by more than the margin."
    ),
    done=Text("The dispute is filed."),
)
def ask_reinspection(
    row: Lading,
    act: Act,
    *,
    indicators: Annotated[list[str], CodesField(label=_("Indicators"))],
    grounds: Grounds,
) -> Dispute:
    """Have the sealed samples tested again, by an agency that the exchange chooses."""
    objections.require_indicators(act.rules, indicators)
    row.quality_check = Check.DISPUTED
    progress.move(act.by, row, act.rules, Text("The seller asked for a re-inspection."))
    return objections.file_dispute(
        act.by,
        row,
        act.moment,
        Dispute.Kind.QUALITY,
        "inspection_advance",
        None,
        other_side_id=row.buyer_member,
        indicators=list(dict.fromkeys(indicators)),
        first_report=row.report,
        final=True,
        quantity=act.rules.quantity(row.lots),
        grounds=grounds,
    )


@receiver(rulings.ended)
def _on_result(dispute: Dispute, moment: hours.Moment, grade: grading.Grade | None, **_: Any) -> None:
    """Apply a dispute's result. One that is dropped cannot be raised again, or it could delay the handover for ever."""
    row = Lading.objects.numbered(dispute.subject).first()
    if not row:
        return
    cases.lock(row)
    rules = figures.rules_of(row, moment.rulebook)
    if dispute.kind == Dispute.Kind.QUALITY:
        row.quality_check = Check.ACCEPTED
        if grade and dispute.inspection:
            _grade(row, rules, dispute.inspection, grade)
    else:
        row.brand_check = Check.FAKE if dispute.warehouse_at_fault else Check.ACCEPTED
    text = Text("It was dropped.") if dispute.warehouse_at_fault is None else dispute.working[-1].text
    text = Text("{number}: {news}", number=dispute.number, news=text)
    # The last day moves if the goods passed too late for it (old Delivery 22, Iron Ore 80).
    day = rules.period_end(moment.today, "answer_period")
    if not row.failed and day > figures.last_day(row, rules):
        text = Text("{event} {next}", event=text, next=deadlines.move_last_day(row, rules, day))
    progress.amend(None, row, rules, moment.today, _with_failure(row, rules, text))
