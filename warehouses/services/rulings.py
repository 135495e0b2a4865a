"""Deciding a dispute: who examines it, who bears its costs, and the remedy (Iron Ore 44-52 and 81-83, LPG 32)."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Sum
from django.dispatch import Signal, receiver

from invoicing.models import Kind, Pot
from invoicing.services.ledger import Journal, Purse
from portal.models import Party, User
from portal.permissions import Permission, require
from portal.selectors import market
from portal.services import cases, hours
from rulebook import factories, grading, weights
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import ZERO, Line, Worked
from warehouses.models import Dispute, Fee, Inspection, LoadOut, Pickup
from warehouses.selectors import consignments
from warehouses.selectors.standards import standard_of
from warehouses.services import fees, gate, inspections, load_outs

State, Matter = Dispute.State, Dispute.Kind
# Sent with `dispute`, `moment` and any new `grade` once a dispute is decided, rejected or withdrawn.
ended = Signal()
CONTINUE, REPLACED, REFUNDED = "continue", "replaced", "refunded"


def _enter(dispute: Dispute, *states: str, kinds: tuple[str, ...] = ()) -> tuple[hours.Moment, ContractRules]:
    moment = inspections.enter(dispute.exchange_id, dispute.number, hours.enter_by_day)
    if dispute.load_out:
        cases.lock(dispute.load_out)
    cases.lock(dispute, *states)
    if kinds and dispute.kind not in kinds:
        raise Refusal(Text("This does not apply here."))
    return moment, moment.rulebook.of_goods(dispute.product)


def _sides(dispute: Dispute) -> list[str]:
    return [dispute.member, dispute.operator, *filter(None, [dispute.other_side_id])]


def _answerable(dispute: Dispute) -> Purse:
    return Purse(Pot.FUNDS, dispute.answerable)


def _conditions(dispute: Dispute, rules: ContractRules) -> list[str]:
    """What must hold for a re-test to count at all, such as the temperature of its sample."""
    asked = dispute.kind == Matter.QUALITY and "retest_conditions" in rules.parameters
    return list(rules.value("retest_conditions")) if asked else []


def _inspect(
    by: User, dispute: Dispute, agency: Party, moment: hours.Moment, rules: ContractRules
) -> Dispute:
    load_out, seals = dispute.load_out, []
    if dispute.kind == Matter.QUALITY:
        if load_out:
            # A certificate that has come since is the one in dispute. One that has not is now too late.
            if load_out.certificate and load_out.certificate.state == Inspection.State.REPORTED:
                dispute.first_report = dispute.first_report or load_out.certificate
            inspections.cancel([load_out.number])
            seals = list(
                load_out.samples.filter(day=dispute.first_day or date.min).values_list("seal", flat=True)
            )
        first = dispute.first_report.measured if dispute.first_report else {}
        grading.require_error_margins(rules, standard_of(rules), first, dispute.indicators)
    # A test of moisture or weight has the name of its dispute.
    purpose = Inspection.Purpose.REINSPECTION if dispute.kind == Matter.QUALITY else dispute.kind
    dispute.agency = agency
    dispute.inspection = inspections.order(
        by,
        dispute,
        rules,
        agency,
        purpose,
        dispute.quantity,
        moment.today,
        due_day=dispute.result_by and max(dispute.result_by, moment.today),
        indicators=list(dict.fromkeys([*dispute.indicators, *_conditions(dispute, rules)])),
        seals=seals,
    )
    cases.move(
        by, dispute, State.ACCEPTED, Text("{agency} will inspect.", agency=agency.label), tell=_sides(dispute)
    )
    return dispute


@transaction.atomic
def assign(dispute: Dispute, *, by: User, agency: Party) -> Dispute:
    """The exchange chooses the agency, or another if the first does not report."""
    require(by, Permission.REVIEW, dispute.exchange_id)
    moment, rules = _enter(dispute, *Dispute.UNDECIDED, kinds=Dispute.FOR_AGENCIES)
    inspections.cancel([dispute.number])
    return _inspect(by, dispute, agency, moment, rules)


@transaction.atomic
def answer_agency(dispute: Dispute, *, by: User, agrees: bool) -> Dispute:
    """The warehouse's answer to the agency that the owner proposed for a moisture test."""
    require(by, Permission.RUN_WAREHOUSE, dispute.operator)
    moment, rules = _enter(dispute, State.FILED, kinds=(Matter.MOISTURE,))
    if not dispute.agency:
        raise Refusal(Text("The exchange chooses the agency."), article="Iron Ore 44")
    if agrees:
        return _inspect(by, dispute, dispute.agency, moment, rules)
    dispute.agency = None
    choose = cases.todo(
        dispute,
        dispute.exchange_id,
        "assign",
        Text("Choose the agency for {number}", number=dispute.number),
        Text("The owner waits for an answer."),
        rules.day_end(rules.period_end(moment.today, "answer_period")),
    )
    cases.move(
        by,
        dispute,
        State.FILED,
        Text("The warehouse did not agree to the agency."),
        choose,
        tell=[dispute.member],
    )
    return dispute


@transaction.atomic
def investigate(dispute: Dispute, *, by: User) -> Dispute:
    require(by, Permission.REVIEW, dispute.exchange_id)
    moment, rules = _enter(dispute, State.FILED, kinds=(Matter.BRAND,))
    rule = cases.todo(
        dispute,
        dispute.exchange_id,
        "rule-on-brand",
        Text("Rule on the brand in {number}", number=dispute.number),
        Text("The goods cannot be loaded out."),
        rules.day_end(rules.period_end(moment.today, "brand_ruling_period")),
    )
    cases.move(
        by, dispute, State.ACCEPTED, Text("The exchange accepted the dispute."), rule, tell=_sides(dispute)
    )
    return dispute


def _settle_costs(
    dispute: Dispute, day: date, payee: Purse | None = None, cost: Decimal = ZERO, article: str = ""
) -> None:
    """The owner's advance pays the cost, and a warehouse at fault then makes the owner whole."""
    journal = Journal(dispute.exchange_id, day, [dispute.number])
    advance = Purse.of(dispute.owner_id, Pot.SECURITY, dispute.number)
    if payee:
        text = Text("The costs, paid from the owner's advance: {amount}", amount=cost)
        journal.charge(
            Kind.DISPUTE_COSTS, advance, payee, Worked.of(cost, text, article=article), dispute.number
        )
    if dispute.warehouse_at_fault:
        text = Text(
            "The objection was right, so {firm} bears the costs: {amount}",
            firm=dispute.answerable,
            amount=cost,
        )
        journal.move(
            Kind.DISPUTE_COSTS,
            _answerable(dispute),
            advance.owners_funds,
            Worked.of(cost, text, article=article),
            dispute.number,
        )
    journal.give_back(Kind.REFUND, advance)
    journal.post()


def _drop(dispute: Dispute, moment: hours.Moment, rules: ContractRules) -> None:
    _settle_costs(dispute, moment.business_day)
    inspections.cancel([dispute.number])
    if dispute.pickup:
        gate.ask_owner(dispute.pickup, rules, moment.today)
    ended.send(Dispute, dispute=dispute, moment=moment, grade=None)


@transaction.atomic
def reject(dispute: Dispute, *, by: User, reason: str) -> Dispute:
    require(by, Permission.REVIEW, dispute.exchange_id)
    _drop(dispute, *_enter(dispute, State.FILED))
    cases.reject(by, dispute, State.REJECTED, reason, tell=_sides(dispute))
    return dispute


@transaction.atomic
def withdraw(dispute: Dispute, *, by: User) -> Dispute:
    """Until it is accepted, and so costs nothing."""
    require(by, Permission.OWN_GOODS, dispute.member)
    _drop(dispute, *_enter(dispute, State.FILED))
    cases.move(by, dispute, State.WITHDRAWN, Text("The owner withdrew."), tell=[dispute.operator])
    return dispute


def _decide(
    by: User, dispute: Dispute, rules: ContractRules, today: date, verdict: Text, *, remedy: bool
) -> None:
    if not remedy:
        cases.move(by, dispute, State.CLOSED, verdict, tell=_sides(dispute))
        return
    dispute.remedy_by = rules.period_end(today, "remedy_period")
    replace = cases.todo(
        dispute,
        dispute.operator,
        "page",
        Text("Replace the goods of {number}, or settle with the owner", number=dispute.number),
        Text("You must make good all of the owner's losses."),
        rules.day_end(dispute.remedy_by),
    )
    watch = cases.todo(
        dispute,
        dispute.member,
        "page",
        Text("Say when the warehouse has put {number} right", number=dispute.number),
        Text("The exchange rules on your losses."),
        rules.day_end(dispute.remedy_by),
        optional=True,
    )
    award = cases.todo(
        dispute,
        dispute.exchange_id,
        "page",
        Text(
            "Rule on the owner's losses in {number}, unless it is put right by {day}",
            number=dispute.number,
            day=dispute.remedy_by,
        ),
        Text("The owner waits for an answer."),
        rules.day_end(rules.period_end(dispute.remedy_by, "answer_period")),
    )
    cases.move(by, dispute, State.REMEDY, verdict, replace, watch, award, tell=_sides(dispute))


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
    _settle_costs(
        dispute, moment.business_day, Purse(Pot.FUNDS, inspection.inspector_id), inspection.fee, article
    )
    # What a seller answers for is put right in its delivery, not here.
    remedy = bool(grade and not grade.deliverable and dispute.answerable == dispute.operator)
    _decide(by, dispute, rules, moment.today, dispute.working[-1].text, remedy=remedy)
    ended.send(Dispute, dispute=dispute, moment=moment, grade=grade)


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
    standard = {**standard_of(rules), **inspections.asked_for(inspection, rules)}
    first = dispute.first_report.measured if dispute.first_report else {}
    for code in _conditions(dispute, rules):
        if code not in inspection.measured or not standard[code].allows(inspection.measured[code]):
            text = Text(
                "{name} is missing or outside its limits, so the result is invalid. Take a new sample.",
                name=standard[code].label,
            )
            raise Refusal(text, article=rules.parameter("retest_conditions").article, field=code)
    # At a handover, the report in dispute can be one that failed the goods.
    failed = bool(not dispute.load_out and dispute.first_report and not dispute.first_report.deliverable)
    finding = grading.compare(rules, standard, first, inspection.measured, failed=failed)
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
    quantity = min(dispute.quantity, load_out.quantity - sum(earlier))
    if finding.premium_change and quantity > 0:
        owed.append(
            (
                Fee.Kind.QUALITY_PREMIUM,
                fees.premium(rules, finding.premium_change, quantity, "LPG 32"),
            )
        )
    sampling = Fee.objects.filter(subject=load_out.number, kind=Fee.Kind.SAMPLING).aggregate(
        total=Sum("amount")
    )["total"]
    if sampling and dispute.warehouse_at_fault:
        text = Text("The warehouse was at fault, and bears the costs: {amount}", amount=sampling)
        owed.append((Fee.Kind.SAMPLING, Worked.of(-sampling, text, article="LPG 32")))
    Fee.objects.bulk_create(fees.unsaved(load_out, kind, amount, today) for kind, amount in owed)


@transaction.atomic
def rule_on_brand(dispute: Dispute, *, by: User, authentic: bool, findings: str) -> Dispute:
    require(by, Permission.REVIEW, dispute.exchange_id)
    moment, rules = _enter(dispute, State.ACCEPTED, kinds=(Matter.BRAND,))
    verdict = (
        Text("The brand is authentic, and the load-out goes on.") if authentic else Text("The brand is fake.")
    )
    dispute.warehouse_at_fault = not authentic
    dispute.working = (Line(Text("{value}", value=findings), "Iron Ore 82"), Line(verdict, "Iron Ore 83"))
    _settle_costs(
        dispute,
        moment.business_day,
        Purse(Pot.COMMISSIONS, dispute.exchange_id),
        dispute.advance,
        "Iron Ore 81",
    )
    _decide(by, dispute, rules, moment.today, verdict, remedy=not authentic)
    return dispute


@transaction.atomic
def confirm_remedy(dispute: Dispute, *, by: User, note: str) -> Dispute:
    require(by, Permission.OWN_GOODS, dispute.member)
    _enter(dispute, State.REMEDY)
    cases.move(
        by, dispute, State.CLOSED, Text("The owner is satisfied: {note}", note=note), tell=[dispute.operator]
    )
    return dispute


def _compensate(dispute: Dispute, day: date, amount: Worked) -> None:
    """The warehouse pays first. What its funds lack becomes its debt to the exchange (Iron Ore 52)."""
    journal = Journal(dispute.exchange_id, day)
    journal.move(Kind.COMPENSATION, _answerable(dispute), Purse.of(dispute.owner_id), amount, dispute.number)
    journal.post()


@transaction.atomic
def award_losses(dispute: Dispute, *, by: User, amount: Decimal, findings: str) -> Dispute:
    require(by, Permission.REVIEW, dispute.exchange_id)
    moment, _ = _enter(dispute, State.REMEDY)
    if dispute.remedy_by and moment.today <= dispute.remedy_by:
        raise Refusal(
            Text("The warehouse has until {day} to put this right.", day=dispute.remedy_by),
            article="Iron Ore 83",
        )
    text = Text(
        "The warehouse makes good {amount} yuan of losses: {findings}", amount=amount, findings=findings
    )
    _compensate(dispute, moment.business_day, Worked.of(amount, text, article="Iron Ore 83"))
    cases.move(by, dispute, State.CLOSED, text, tell=_sides(dispute))
    return dispute


def _measure(dispute: Dispute, rules: ContractRules, today: date, *, ends: bool) -> None:
    """Set what this claim adds to those already upheld."""
    load_out, claimed = dispute.load_out, dispute.claimed_days
    assert load_out and load_out.daily_speed
    terms = consignments.consignment(load_out, rules), load_out.daily_speed
    if not factories.factory_shortfall(*terms, claimed, today)[0]:
        raise Refusal(Text("On those days the factory had yet to start, or kept up with its daily speed."))
    behind, undelivered = factories.factory_shortfall(
        *terms, claimed | consignments.failed_days(load_out), today
    )
    if ends:
        cases.lock(load_out, LoadOut.State.OPEN)
        load_outs.require_no_pickup(load_out)
        if not undelivered:
            text = Text("The factory's last day has not been missed, so it goes on consigning.")
            raise Refusal(text, article="Iron Ore 51", field="remedy")
        undelivered = load_out.left
    paid = load_out.disputes.aggregate(slow=Sum("behind"), late=Sum("undelivered"))
    dispute.behind, dispute.undelivered = (
        max(behind - paid["slow"], ZERO),
        max(undelivered - paid["late"], ZERO),
    )


@transaction.atomic
def uphold_delay(dispute: Dispute, *, by: User, remedy: str, price: Decimal | None) -> Dispute:
    """The quantities come from the schedule and the trucks. The claimed days cost the owner no late fee."""
    require(by, Permission.REVIEW, dispute.exchange_id)
    moment, rules = _enter(dispute, State.FILED, kinds=(Matter.DELAY,))
    load_out = dispute.load_out
    assert load_out
    price = price or market.last_delivery_price(dispute.product, moment.rulebook)
    if not price or price < 0:
        raise Refusal(
            Text("Give the one-off delivery price of the last delivery month."),
            article="Iron Ore 50",
            field="price",
        )
    _measure(dispute, rules, moment.today, ends=remedy != CONTINUE)
    paid = factories.compensation(
        rules,
        rules.per_unit(price),
        behind=dispute.behind,
        undelivered=dispute.undelivered,
        refunded=load_out.left if remedy == REFUNDED else ZERO,
    )
    if remedy == REFUNDED:
        load_outs.take_back_premiums(load_out, moment.today)
    _compensate(dispute, moment.business_day, paid)
    dispute.warehouse_at_fault, dispute.working = True, paid.working
    _decide(by, dispute, rules, moment.today, paid.working[-1].text, remedy=False)
    if remedy != CONTINUE:
        text = (
            Text("The rest was refunded.")
            if remedy == REFUNDED
            else Text("The exchange supplies the rest from elsewhere.")
        )
        load_outs.end(by, load_out, LoadOut.State.ENDED, text, max(dispute.claimed_days))
    elif load_out.finished_on:
        LoadOut.objects.filter(pk=load_out.pk).update(late_fee_due=True)
    return dispute
