"""The brand and the quality: accepting them, disputing them, and the result (old Delivery 20, Iron Ore 79)."""

from datetime import date
from typing import Any

from django.core.files import File
from django.db import transaction
from django.dispatch import receiver

from delivery.models import Lading
from delivery.processes.lading import arrival, deadlines, doubts, figures, guards, progress, stakes
from portal.core import cases, clock, hours, slips
from portal.core.permissions import Permission, require
from portal.models import User
from rulebook import grading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.disputes import objections, rulings
from warehouses.inspection import inspections
from warehouses.models import Dispute, Inspection

State, Check = Lading.State, Lading.Check


@transaction.atomic
def verify_brand(row: Lading, *, by: User) -> Lading:
    require(by, Permission.DECLARE, row.buyer_member)
    moment, rules = progress.enter(row, State.CHECKING)
    guards.brand_verification(row, rules, moment)
    row.brand_check = Check.ACCEPTED
    return progress.move(by, row, rules, Text("The buyer verified the brand."))


@transaction.atomic
def dispute_brand(row: Lading, *, by: User, grounds: str, contact: str, file: "File[bytes]") -> Dispute:
    require(by, Permission.DECLARE, row.buyer_member)
    moment, rules = progress.enter(row, State.CHECKING)
    guards.brand_dispute(row, rules, moment)
    row.brand_check = Check.DISPUTED
    progress.move(by, row, rules, Text("The buyer disputes the brand."))
    return objections.file_dispute(
        by,
        row,
        moment,
        Dispute.Kind.BRAND,
        "brand_dispute_fee",
        file,
        owner_id=row.buyer_id,
        other_side_id=row.member,
        quantity=rules.quantity(row.lots),
        grounds=grounds,
        contact=contact,
    )


def _grade(row: Lading, rules: ContractRules, report: Inspection, grade: grading.Grade | Inspection) -> None:
    row.deliverable, row.quality_premium = grade.deliverable, grade.premium or 0
    row.deduction_percent = grade.deduction_percent or 0
    if grading.MOISTURE in report.measured:
        row.moisture = round(report.measured[grading.MOISTURE], 4)
    if row.moisture is None:
        raise Refusal(
            Text("{product} is counted by its moisture. Give it.", product=row.product_name),
            field=grading.MOISTURE,
        )
    if grading.MOISTURE in report.measured:
        slips.query(row, doubts.of_report(row), topic=doubts.REPORT)
        doubts.review_weight(row, rules)


def _with_failure(row: Lading, rules: ContractRules, news: Text) -> Text:
    return Text("{event} {next}", event=news, next=stakes.of_failure(row, rules)) if row.failed else news


def _is_amendable(report: Inspection) -> bool:
    """Until the seller has answered it or let its time pass, and while nobody has signed."""
    row = Lading.objects.filter(report=report, state=State.CHECKING, quality_check="").first()
    return bool(
        row and not row.signatures and clock.now() < figures.quality_deadline(row, figures.rules_of(row))
    )


inspections.AMENDABLE[Lading.prefix] = _is_amendable


@inspections.on_report(Lading)
def _take_report(row: Lading, inspection: Inspection, filing: inspections.Filing) -> None:
    if row.state in (State.CHECKING, State.NOTIFIED):
        row.report, rules = inspection, figures.rules_of(row, filing.moment.rulebook)
        result = inspection.working[-1].text
        text = (
            Text("The report is filed. {result}", result=result)
            if row.deliverable is None
            else Text("The amended report counts. {result}", result=result)
        )
        row.graded_on = filing.moment.today
        _grade(row, rules, inspection, inspection)
        arrival.changed(None, row, rules, row.graded_on, _with_failure(row, rules, text))


def _enter_on_quality(by: User, row: Lading) -> tuple[hours.Moment, ContractRules]:
    require(by, Permission.DECLARE, row.member)
    moment, rules = progress.enter(row, State.CHECKING)
    guards.quality_answer(row, rules, moment)
    return moment, rules


@transaction.atomic
def accept_quality(row: Lading, *, by: User) -> Lading:
    _, rules = _enter_on_quality(by, row)
    row.quality_check = Check.ACCEPTED
    return progress.move(by, row, rules, Text("The seller accepted the quality report."))


@transaction.atomic
def ask_reinspection(row: Lading, *, by: User, indicators: list[str], grounds: str) -> Dispute:
    """The exchange chooses the agency, which tests the sealed samples."""
    moment, rules = _enter_on_quality(by, row)
    objections.require_indicators(rules, indicators)
    row.quality_check = Check.DISPUTED
    progress.move(by, row, rules, Text("The seller asked for a re-inspection."))
    return objections.file_dispute(
        by,
        row,
        moment,
        Dispute.Kind.QUALITY,
        "inspection_advance",
        None,
        other_side_id=row.buyer_member,
        indicators=list(dict.fromkeys(indicators)),
        first_report=row.report,
        final=True,
        quantity=rules.quantity(row.lots),
        grounds=grounds,
    )


@receiver(rulings.ended)
def _on_result(dispute: Dispute, moment: hours.Moment, grade: grading.Grade | None, **_: Any) -> None:
    """A dispute that is dropped cannot be raised again, or it could put the handover off for ever."""
    row = Lading.objects.numbered(dispute.subject).first()
    if not row:
        return
    cases.lock(row)
    rules, decided = figures.rules_of(row, moment.rulebook), dispute.warehouse_at_fault is not None
    if dispute.kind == Dispute.Kind.QUALITY:
        row.quality_check = Check.ACCEPTED
        if grade and dispute.inspection:
            _grade(row, rules, dispute.inspection, grade)
    else:
        row.brand_check = Check.FAKE if dispute.warehouse_at_fault else Check.ACCEPTED
    text = dispute.working[-1].text if decided else Text("It was dropped.")
    text = Text("{number}: {news}", number=dispute.number, news=text)
    arrival.changed(None, row, rules, moment.today, _go_on(row, rules, moment.today, text))


def _go_on(row: Lading, rules: ContractRules, today: date, news: Text) -> Text:
    """Goods that pass are still delivered, however late the result (old Delivery 22, Iron Ore 80)."""
    day = rules.period_end(today, "answer_period")
    if row.failed or day <= figures.last_day(row, rules):
        return _with_failure(row, rules, news)
    return Text("{event} {next}", event=news, next=deadlines.move_last_day(row, rules, day))
