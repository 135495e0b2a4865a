"""Deciding a dispute: who examines it, who bears its costs, and the remedy (Iron Ore 44-52 and 81-83, LPG 32)."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.dispatch import Signal

from invoicing.models import Kind, Pot
from invoicing.services.ledger import Journal, Purse
from portal.core import cases, hours, slips
from portal.core.permissions import Permission, require
from portal.models import Party, User
from portal.models.base import phrase
from rulebook import grading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import ZERO, Line, Worked
from warehouses.disputes import doubts, objections
from warehouses.goods.standards import standard_of
from warehouses.goods.terms import rules_of, terms_of
from warehouses.inspection import inspections
from warehouses.load_out import gate
from warehouses.models import Dispute, Inspection

State, Matter = Dispute.State, Dispute.Kind
# Sent with `dispute`, `moment` and any new `grade` once a dispute is decided, rejected or withdrawn.
ended = Signal()


def of_another_kind(dispute: Dispute) -> Text:
    return Text(
        "This step is for another kind of dispute. The kind of {number} is: {kind}.",
        number=dispute.number,
        kind=phrase(Matter(dispute.kind).label),
    )


def enter(dispute: Dispute, *states: str, kinds: tuple[str, ...] = ()) -> tuple[hours.Moment, ContractRules]:
    moment = inspections.enter(dispute.exchange_id, dispute.number, hours.begin_by_day)
    if dispute.load_out:
        # A ruling can cancel the factory's certificate, whose report locks the load-out in its turn.
        inspections.take_turn(dispute.load_out.number)
        cases.lock(dispute.load_out)
    cases.lock(dispute, *states)
    if kinds and dispute.kind not in kinds:
        raise Refusal(of_another_kind(dispute))
    return moment, rules_of(dispute, moment.rulebook)


def _sides(dispute: Dispute) -> list[str]:
    return [dispute.member, dispute.operator, *filter(None, [dispute.other_side_id])]


def _answerable(dispute: Dispute) -> Purse:
    return Purse(Pot.FUNDS, dispute.answerable)


def conditions(dispute: Dispute, rules: ContractRules) -> list[str]:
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
        if first := dispute.first_report:
            terms = terms_of(first.subject, dispute.subject)
            standard = standard_of(rules, terms=terms, also=dispute.indicators)
            known = [code for code in dispute.indicators if code in standard]
            grading.require_error_margins(rules, standard, first.measured, known)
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
        indicators=list(dict.fromkeys([*dispute.indicators, *conditions(dispute, rules)])),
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
    moment, rules = enter(dispute, *Dispute.UNDECIDED, kinds=Dispute.FOR_AGENCIES)
    inspections.cancel([dispute.number])
    return _inspect(by, dispute, agency, moment, rules)


@transaction.atomic
def answer_agency(dispute: Dispute, *, by: User, agrees: bool) -> Dispute:
    """The warehouse's answer to the agency that the owner proposed for a moisture test."""
    require(by, Permission.RUN_WAREHOUSE, dispute.operator)
    moment, rules = enter(dispute, State.FILED, kinds=(Matter.MOISTURE,))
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
        objections.while_undecided(dispute),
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
    moment, rules = enter(dispute, State.FILED, kinds=(Matter.BRAND,))
    rule = cases.todo(
        dispute,
        dispute.exchange_id,
        "rule-on-brand",
        Text("Rule on the brand in {number}", number=dispute.number),
        objections.while_undecided(dispute),
        rules.day_end(rules.period_end(moment.today, "brand_ruling_period")),
    )
    cases.move(
        by, dispute, State.ACCEPTED, Text("The exchange accepted the dispute."), rule, tell=_sides(dispute)
    )
    return dispute


def settle_costs(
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


def shift_costs(dispute: Dispute, day: date, cost: Decimal) -> None:
    """An amended report has turned the finding round, so the other party bears the costs."""
    owner, other = Purse.of(dispute.owner_id), _answerable(dispute)
    payer, payee = (other, owner) if dispute.warehouse_at_fault else (owner, other)
    text = Text("The report was amended, so the costs change hands: {amount}", amount=cost)
    journal = Journal(dispute.exchange_id, day)
    journal.move(Kind.DISPUTE_COSTS, payer, payee, Worked.of(cost, text), dispute.number)
    journal.post()


def with_costs(dispute: Dispute, verdict: Text, cost: Decimal) -> Text:
    """The news of a decision says who pays for it."""
    if not cost:
        return verdict
    firm = dispute.answerable if dispute.warehouse_at_fault else dispute.member
    return Text("{verdict} {firm} bears the costs of {amount} yuan.", verdict=verdict, firm=firm, amount=cost)


def _drop(dispute: Dispute, moment: hours.Moment, rules: ContractRules) -> None:
    settle_costs(dispute, moment.business_day)
    inspections.cancel([dispute.number])
    if dispute.pickup:
        gate.ask_owner(dispute.pickup, rules, moment.today)
    ended.send(Dispute, dispute=dispute, moment=moment, grade=None)


@transaction.atomic
def reject(dispute: Dispute, *, by: User, reason: str) -> Dispute:
    require(by, Permission.REVIEW, dispute.exchange_id)
    _drop(dispute, *enter(dispute, State.FILED))
    cases.reject(by, dispute, State.REJECTED, reason, tell=_sides(dispute))
    return dispute


@transaction.atomic
def withdraw(dispute: Dispute, *, by: User) -> Dispute:
    """Until it is accepted, and so costs nothing."""
    require(by, Permission.OWN_GOODS, dispute.member)
    _drop(dispute, *enter(dispute, State.FILED))
    cases.move(by, dispute, State.WITHDRAWN, Text("The owner withdrew."), tell=_sides(dispute))
    return dispute


def decide(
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
        Text(
            "The exchange rules on the owner's losses on these {quantity}, and takes them from your funds.",
            quantity=dispute.with_unit(dispute.quantity),
        ),
        rules.day_end(dispute.remedy_by),
    )
    watch = cases.todo(
        dispute,
        dispute.member,
        "page",
        Text("Say when the warehouse has put {number} right", number=dispute.number),
        Text("It costs you nothing. The exchange then rules on your losses, and the warehouse pays them."),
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
        Text("The owner is left with neither sound goods nor its losses."),
        rules.day_end(rules.period_end(dispute.remedy_by, "answer_period")),
    )
    verdict = Text(
        "{verdict} The goods have failed, and the warehouse must put that right by {day}.",
        verdict=verdict,
        day=dispute.remedy_by,
    )
    cases.move(by, dispute, State.REMEDY, verdict, replace, watch, award, tell=_sides(dispute))


@transaction.atomic
def rule_on_brand(dispute: Dispute, *, by: User, authentic: bool, findings: str) -> Dispute:
    require(by, Permission.REVIEW, dispute.exchange_id)
    moment, rules = enter(dispute, State.ACCEPTED, kinds=(Matter.BRAND,))
    verdict = Text("The brand is authentic.") if authentic else Text("The brand is fake.")
    dispute.warehouse_at_fault = not authentic
    dispute.working = (Line(Text("{value}", value=findings), "Iron Ore 82"), Line(verdict, "Iron Ore 83"))
    settle_costs(
        dispute,
        moment.business_day,
        Purse(Pot.COMMISSIONS, dispute.exchange_id),
        dispute.advance,
        "Iron Ore 81",
    )
    news = with_costs(dispute, verdict, dispute.advance)
    decide(by, dispute, rules, moment.today, news, remedy=not authentic and bool(dispute.load_out))
    ended.send(Dispute, dispute=dispute, moment=moment, grade=None)
    return dispute


@transaction.atomic
def confirm_remedy(dispute: Dispute, *, by: User, note: str) -> Dispute:
    require(by, Permission.OWN_GOODS, dispute.member)
    enter(dispute, State.REMEDY)
    cases.move(
        by, dispute, State.CLOSED, Text("The owner is satisfied: {note}", note=note), tell=[dispute.operator]
    )
    return dispute


def compensate(dispute: Dispute, day: date, amount: Worked) -> None:
    """The warehouse pays first. What its funds lack becomes its debt to the exchange (Iron Ore 52)."""
    journal = Journal(dispute.exchange_id, day)
    journal.move(Kind.COMPENSATION, _answerable(dispute), Purse.of(dispute.owner_id), amount, dispute.number)
    journal.post()


def why_too_early(dispute: Dispute, today: date) -> Text | None:
    if dispute.remedy_by and today <= dispute.remedy_by:
        return Text("The warehouse has until {day} to put this right.", day=dispute.remedy_by)
    return None


@transaction.atomic
def award_losses(dispute: Dispute, *, by: User, amount: Decimal, findings: str) -> Dispute:
    require(by, Permission.REVIEW, dispute.exchange_id)
    moment, rules = enter(dispute, State.REMEDY)
    if why := why_too_early(dispute, moment.today):
        raise Refusal(why, article=rules.article("Iron Ore 83"))
    slips.query(dispute, doubts.of_award(dispute, amount, rules, moment.today), topic="award")
    text = Text(
        "The warehouse makes good {amount} yuan of losses: {findings}", amount=amount, findings=findings
    )
    compensate(dispute, moment.business_day, Worked.of(amount, text, article=rules.article("Iron Ore 83")))
    cases.move(by, dispute, State.CLOSED, text, tell=_sides(dispute))
    return dispute
