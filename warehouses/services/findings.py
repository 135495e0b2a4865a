"""What an agency's test decides in a dispute (Iron Ore 44-46, LPG 32)."""

from datetime import date
from typing import Any

from django.db.models import Sum
from django.dispatch import receiver

from invoicing.models import Pot
from invoicing.services.ledger import Purse
from portal.models import User
from portal.services import hours
from rulebook import grading, weights
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import Line, Worked
from warehouses.models import Dispute, Fee, Inspection, LoadOut, Pickup
from warehouses.selectors.standards import standard_for
from warehouses.services import cargoes, fees, gate, inspections, load_outs, rulings

Matter = Dispute.Kind


@receiver(inspections.reported)
def _on_report(inspection: Inspection, by: User, moment: hours.Moment, **_: Any) -> None:
    dispute = Dispute.objects.filter(inspection=inspection).first()
    if not dispute:
        return
    rules = moment.rulebook.of_goods(dispute.product)
    grade, article = None, ""
    if dispute.pickup:
        _recount(dispute, dispute.pickup, inspection, rules, moment.today)
        article = "Iron Ore 44"
    elif dispute.kind == Matter.WEIGHT:
        dispute.warehouse_at_fault, verdict = weights.compare(
            rules, dispute.quantity, inspection.measured[grading.WEIGHT]
        )
        dispute.working = (verdict,)
    else:
        grade, article = (
            _compare(dispute, inspection, rules, moment.today),
            rules.parameter("reinspection_test").article,
        )
    rulings.settle_costs(
        dispute, moment.business_day, Purse(Pot.FUNDS, inspection.inspector_id), inspection.fee, article
    )
    # What a seller answers for is put right in its delivery, not here.
    remedy = bool(grade and not grade.deliverable and dispute.answerable == dispute.operator)
    rulings.decide(by, dispute, rules, moment.today, dispute.working[-1].text, remedy=remedy)
    rulings.ended.send(Dispute, dispute=dispute, moment=moment, grade=grade)


def _recount(
    dispute: Dispute, pickup: Pickup, inspection: Inspection, rules: ContractRules, today: date
) -> None:
    """The owner bears a moisture test whatever it finds."""
    moisture = inspection.measured[grading.MOISTURE]
    excess = gate.recount(pickup, moisture, rules)
    text = Text(
        "At {moisture}% moisture the pick-up counts as {after}, not {before}.",
        moisture=moisture,
        after=trimmed(pickup.quantity + excess),
        before=trimmed(dispute.quantity),
    )
    if excess:
        text = Text(
            "{finding} The {excess} beyond what was due is settled with the warehouse.",
            finding=text,
            excess=trimmed(excess),
        )
    dispute.working = (Line(text, "Iron Ore 44"),)
    gate.ask_owner(pickup, rules, today)


def _compare(dispute: Dispute, inspection: Inspection, rules: ContractRules, today: date) -> grading.Grade:
    standard = {**standard_for(inspection, rules), **inspections.asked_for(inspection, rules)}
    first = dispute.first_report.measured if dispute.first_report else {}
    for code in rulings.conditions(dispute, rules):
        if code not in inspection.measured or not standard[code].allows(inspection.measured[code]):
            text = Text(
                "{name} is missing or outside its limits, so the result is invalid. Take a new sample.",
                name=standard[code].label,
            )
            raise Refusal(text, article=rules.parameter("retest_conditions").article, field=code)
    # At a handover, the report in dispute can be one that failed the goods.
    failed = bool(not dispute.load_out and dispute.first_report and not dispute.first_report.deliverable)
    finding = grading.compare(rules, standard, first, inspection.measured, failed=failed, final=dispute.final)
    if dispute.load_out and cargoes.applies(rules):
        finding = cargoes.repriced(finding, dispute.load_out, rules, dispute.first_report, inspection)
    dispute.warehouse_at_fault, dispute.working = not finding.confirmed, finding.working
    dispute.hygiene_failed = any(
        standard[code].hygiene and not standard[code].allows(value)
        for code, value in inspection.measured.items()
    )
    if dispute.load_out:
        _record_changes(dispute, dispute.load_out, finding, rules, today)
    return finding.grade


def _record_changes(
    dispute: Dispute, load_out: LoadOut, finding: grading.Finding, rules: ContractRules, today: date
) -> None:
    owed = []
    # Goods whose premium an earlier re-inspection changed are not adjusted again.
    earlier = load_out.disputes.filter(kind=Matter.QUALITY, warehouse_at_fault=True).values_list(
        "quantity", flat=True
    )
    quantity = min(dispute.quantity, load_out.quantity - load_out.addition - sum(earlier))
    if finding.addition_percent and quantity > 0 and dispute.inspection:
        added = weights.addition(rules, quantity, finding.addition_percent, dispute.inspection.number)
        load_outs.add_weight(load_out, rules, added)
    if finding.premium_change and quantity > 0:
        owed.append(
            (
                Fee.Kind.QUALITY_PREMIUM,
                fees.premium(
                    rules, finding.premium_change, quantity, rules.parameter("reinspection_test").article
                ),
            )
        )
    sampling = Fee.objects.filter(subject=load_out.number, kind=Fee.Kind.SAMPLING).aggregate(
        total=Sum("amount")
    )["total"]
    if sampling and dispute.warehouse_at_fault:
        text = Text("The warehouse was at fault, and bears the costs: {amount}", amount=sampling)
        owed.append((Fee.Kind.SAMPLING, Worked.of(-sampling, text, article=rules.article("LPG 32"))))
    Fee.objects.bulk_create(fees.unsaved(load_out, kind, amount, today) for kind, amount in owed)
