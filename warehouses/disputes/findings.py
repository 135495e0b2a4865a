"""What an agency's test decides in a dispute (Iron Ore 44-46, LPG 32)."""

from datetime import date
from decimal import Decimal

from django.db.models import Sum

from invoicing.ledger.journal import Purse
from invoicing.models import Pot
from portal.core import cases
from rulebook import grading, opening_stock, weights
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import ZERO, Line, Worked
from warehouses.disputes import amendments, costs, doubts, rulings
from warehouses.goods import fees
from warehouses.goods.standards import standard_for
from warehouses.goods.terms import rules_of
from warehouses.inspection import inspections
from warehouses.load_out import cargoes, confirmation, disputed, gate, load_outs
from warehouses.models import Dispute, Fee, Inspection, LoadOut, Pickup


@inspections.on_report(Dispute)
def _take_report(dispute: Dispute, inspection: Inspection, filing: inspections.Filing) -> None:
    """Decide the dispute by the report. An amended report takes the place of the earlier finding."""
    rules = rules_of(dispute, filing.moment.rulebook)
    was_right = dispute.warehouse_at_fault
    amended = dispute.state not in Dispute.UNDECIDED
    if amended and inspection.fee != filing.earlier_fee:
        raise Refusal(
            Text("The fee of {amount} yuan has been paid, and cannot be amended.", amount=filing.earlier_fee),
            field="fee",
        )
    if amended and dispute.load_out:
        # Someone may have relied on the finding before the load-out was locked.
        cases.lock(dispute.load_out)
        if closed := inspections.why_closed(inspection):
            raise Refusal(closed)
        amendments.take_back_fees(dispute, dispute.load_out, filing.moment.today)
    grade = None
    article = ""
    standard = {**standard_for(inspection, rules), **inspections.asked_for(inspection, rules)}
    doubts.query_report(dispute, inspection, standard)
    if dispute.pickup:
        _recount(dispute, dispute.pickup, inspection, rules, filing.moment.today)
        article = "Iron Ore 44"
    elif dispute.kind == Dispute.Kind.WEIGHT:
        dispute.warehouse_at_fault, verdict = weights.compare(
            rules, dispute.quantity, inspection.measured[grading.WEIGHT]
        )
        dispute.working = (verdict,)
    else:
        grade = _compare(dispute, inspection, standard, rules, filing.moment.today)
        article = rules.parameter("reinspection_test").article
    if not amended:
        agency = Purse(Pot.FUNDS, inspection.inspector_id)
        costs.settle(dispute, filing.moment.business_day, agency, inspection.fee, article)
    elif dispute.warehouse_at_fault != was_right:
        costs.shift(dispute, filing.moment.business_day, inspection.fee)
    # What a seller answers for is put right in its delivery, not here.
    remedy = bool(grade and not grade.deliverable and dispute.answerable == dispute.operator)
    news = costs.added_to(dispute, dispute.working[-1].text, inspection.fee)
    rulings.decide(filing.by, dispute, rules, filing.moment.today, news, remedy=remedy)
    rulings.ended.send(Dispute, dispute=dispute, moment=filing.moment, grade=grade)


def _recount(
    dispute: Dispute, pickup: Pickup, inspection: Inspection, rules: ContractRules, today: date
) -> None:
    """Count the pick-up at the moisture that was found. Nobody is at fault, so the owner bears the costs."""
    moisture = inspection.measured[grading.MOISTURE]
    excess = gate.recount(pickup, moisture, rules)
    text = Text(
        "At {moisture}% moisture the pick-up counts as {after}, not {before}.",
        moisture=moisture,
        after=pickup.with_unit(pickup.quantity + excess),
        before=pickup.with_unit(dispute.quantity),
    )
    if excess:
        text = Text("{event} {next}", event=text, next=_record_excess(dispute, pickup, excess, rules, today))
    dispute.working = (Line(text, "Iron Ore 44"),)
    cases.note(None, pickup, "recounted", Text("{number}: {news}", number=dispute.number, news=text))
    confirmation.ask_owner(pickup, rules, today)


def _record_excess(
    dispute: Dispute, pickup: Pickup, excess: Decimal, rules: ContractRules, today: date
) -> Text:
    """Charge the owner for what it took beyond its due. No text gives a price, so the last settlement is assumed."""
    taken = pickup.with_unit(excess)
    why = Text("Loaded beyond what was due, by {number}: {quantity}", number=dispute.number, quantity=taken)
    if price := disputed.latest_price(dispute.product, today):
        owed = fees.premium(rules, price.result, excess, "Iron Ore 44")
        owed = Worked(owed.result, price.working + owed.working)
        news = Text(
            "The owner owes the warehouse {amount} yuan for the {quantity} beyond what was due.",
            amount=owed.result,
            quantity=taken,
        )
    else:
        news = Text(
            "The owner owes the warehouse for the {quantity} beyond what was due. "
            "No quote is loaded, so the two must agree on the price.",
            quantity=taken,
        )
        owed = Worked.of(ZERO, news)
    working = (Line(why, "Iron Ore 44"), *owed.working)
    fees.unsaved(pickup.load_out, Fee.Kind.OVERAGE, Worked(owed.result, working), today).save()
    return news


def _finding(
    dispute: Dispute, inspection: Inspection, standard: grading.Standard, rules: ContractRules
) -> grading.Finding:
    load_out = dispute.load_out
    first = dispute.first_report
    if load_out and not first:
        registered = disputed.registered_premium(load_out)
        finding = opening_stock.compare(rules, standard, registered, inspection.measured)
    else:
        # At a handover, the report in dispute can be one that failed the goods.
        failed = bool(not load_out and first and not first.deliverable)
        values = first.measured if first else {}
        finding = grading.compare(
            rules, standard, values, inspection.measured, failed=failed, final=dispute.final
        )
    if load_out and cargoes.applies(rules):
        return cargoes.repriced(finding, load_out, rules, first, inspection)
    return finding


def _compare(
    dispute: Dispute, inspection: Inspection, standard: grading.Standard, rules: ContractRules, today: date
) -> grading.Grade:
    for code in rulings.retest_conditions(dispute, rules):
        if code not in inspection.measured or not standard[code].allows(inspection.measured[code]):
            text = Text(
                "{name} is missing or outside its limits, so the result is invalid. Take a new sample.",
                name=standard[code].label,
            )
            raise Refusal(text, article=rules.parameter("retest_conditions").article, field=code)
    finding = _finding(dispute, inspection, standard, rules)
    dispute.warehouse_at_fault = not finding.confirmed
    dispute.working = finding.working
    dispute.hygiene_failed = any(
        standard[code].hygiene and not standard[code].allows(value)
        for code, value in inspection.measured.items()
    )
    if dispute.load_out:
        # Any weight that is added comes after this event, and so makes the finding final.
        news = Text("{number}: {news}", number=dispute.number, news=finding.working[-1].text)
        cases.note(None, dispute.load_out, "reinspected", news)
        _record_changes(dispute, dispute.load_out, finding, rules, today)
    return finding.grade


def _with_change(verdict: Text, amount: Decimal) -> Text:
    if amount > 0:
        return Text("{verdict} The owner owes {amount} yuan more in premium.", verdict=verdict, amount=amount)
    return Text("{verdict} The warehouse owes {amount} yuan of premium.", verdict=verdict, amount=-amount)


def _record_changes(
    dispute: Dispute, load_out: LoadOut, finding: grading.Finding, rules: ContractRules, today: date
) -> None:
    owed = []
    # Goods whose premium an earlier re-inspection changed are not adjusted again.
    earlier = load_out.disputes.filter(
        kind=Dispute.Kind.QUALITY, warehouse_at_fault=True, first_report=dispute.first_report
    ).exclude(pk=dispute.pk)
    covered = disputed.quantity_under(load_out, dispute.first_report, rules)
    quantity = min(dispute.quantity, covered - sum(one.quantity for one in earlier))
    if finding.addition_percent and quantity > 0 and dispute.inspection:
        added = weights.addition(rules, quantity, finding.addition_percent, dispute.inspection.number)
        load_outs.add_weight(load_out, rules, added)
    if finding.premium_change and quantity > 0:
        article = rules.parameter("reinspection_test").article
        change = fees.premium(rules, finding.premium_change, quantity, article)
        owed.append((Fee.Kind.QUALITY_PREMIUM, change))
        *found, verdict = dispute.working
        dispute.working = (*found, *change.working, verdict.saying(_with_change(verdict.text, change.result)))
    charged = Fee.objects.filter(subject=load_out.number, kind=Fee.Kind.SAMPLING)
    sampling = charged.aggregate(total=Sum("amount"))["total"]
    if sampling and dispute.warehouse_at_fault:
        text = Text("The warehouse was at fault, and bears the costs: {amount}", amount=sampling)
        owed.append((Fee.Kind.SAMPLING, Worked.of(-sampling, text, article=rules.article("LPG 32"))))
    source = Line(Text("By the finding in {number}.", number=dispute.number))
    for kind, amount in owed:
        fees.unsaved(load_out, kind, Worked(amount.result, (*amount.working, source)), today).save()
