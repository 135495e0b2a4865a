"""Deciding a dispute: who examines it, the ruling, and the remedy (Iron Ore 44-52 and 81-83, LPG 32)."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from django import forms
from django.dispatch import Signal
from django.utils.translation import gettext_lazy as _

from invoicing.ledger.journal import Purse
from invoicing.models import Pot
from portal.core import cases, slips
from portal.core.permissions import Permission
from portal.core.transitions import Act, Condition, Workflow
from portal.market.deadlines.moving import MOVE_ROWS
from portal.market.deadlines.shift import TRADING, Shift
from portal.models import Party, User
from portal.models.base import phrase
from portal.web.fields import (
    Agency,
    AmountField,
    Reason,
)
from rulebook import grading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import Line, Worked
from warehouses.disputes import costs, doubts, objections
from warehouses.disputes.fields import Findings, words_field
from warehouses.goods.standards import standard_of
from warehouses.goods.terms import rules_of, terms_of
from warehouses.inspection import inspections
from warehouses.load_out import confirmation
from warehouses.models import Dispute, Inspection

State = Dispute.State
# Sent with `dispute`, `moment` and any new `grade` once a dispute is decided, rejected or withdrawn.
ended = Signal()


def _lock(dispute: Dispute) -> None:
    inspections.take_turn(dispute.number)
    if dispute.load_out:
        # A ruling can cancel the factory's certificate, whose report locks the load-out in its turn.
        inspections.lock_case(dispute.load_out)
    cases.lock(dispute)


DISPUTES = Workflow(
    Dispute,
    permission=Permission.REVIEW,
    rules=rules_of,
    lock=_lock,
    first_buttons=("assign", "answer", "investigate", "rule-on-brand", "uphold", "confirm-remedy", "award"),
)


def of_kind(*kinds: str) -> Condition:
    """Make the condition that a dispute is of one of these kinds."""

    def check(dispute: Dispute, act: Act) -> None:
        if dispute.kind not in kinds:
            text = Text(
                "This step is for another kind of dispute. The kind of {number} is: {kind}.",
                number=dispute.number,
                kind=phrase(Dispute.Kind(dispute.kind).label),
            )
            raise Refusal(text)

    return check


def _sides(dispute: Dispute) -> list[str]:
    return [dispute.member, dispute.operator, *filter(None, [dispute.other_side_id])]


def retest_conditions(dispute: Dispute, rules: ContractRules) -> list[str]:
    """List what must hold for a re-test to count at all, such as the temperature of its sample."""
    asked = dispute.kind == Dispute.Kind.QUALITY and "retest_conditions" in rules.parameters
    return list(rules.value("retest_conditions")) if asked else []


def _order_inspection(dispute: Dispute, act: Act, agency: Party) -> None:
    load_out = dispute.load_out
    seals = []
    if dispute.kind == Dispute.Kind.QUALITY:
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
            standard = standard_of(act.rules, terms=terms, also=dispute.indicators)
            known = [code for code in dispute.indicators if code in standard]
            grading.require_error_margins(act.rules, standard, first.measured, known)
    # A test of moisture or weight has the name of its dispute.
    purpose = Inspection.Purpose.REINSPECTION if dispute.kind == Dispute.Kind.QUALITY else dispute.kind
    dispute.agency = agency
    dispute.inspection = inspections.order(
        act.by,
        dispute,
        act.rules,
        agency,
        purpose,
        dispute.quantity,
        act.today,
        due_day=dispute.result_by and max(dispute.result_by, act.today),
        indicators=list(dict.fromkeys([*dispute.indicators, *retest_conditions(dispute, act.rules)])),
        seals=seals,
    )
    text = Text("{agency} will inspect.", agency=agency.label)
    cases.move(act.by, dispute, State.ACCEPTED, text, tell=_sides(dispute))


@DISPUTES.transition(
    "assign",
    Text("Assign an agency"),
    done=Text("The agency has the job."),
    actors="exchange_id",
    states=Dispute.UNDECIDED,
    conditions=[of_kind(*Dispute.FOR_AGENCIES)],
)
def assign(dispute: Dispute, act: Act, *, agency: Agency) -> None:
    """Choose the agency, or another if the first does not report."""
    inspections.cancel([dispute.number])
    _order_inspection(dispute, act, agency)


def _agency_is_proposed(dispute: Dispute, act: Act) -> None:
    if not dispute.agency_id:
        raise Refusal(Text("The exchange chooses the agency."), article="Iron Ore 44")


@DISPUTES.transition(
    "answer",
    Text("Answer on the agency"),
    done=Text("Your answer is recorded."),
    permission=Permission.RUN_WAREHOUSE,
    actors="operator",
    states=[State.FILED],
    conditions=[of_kind(Dispute.Kind.MOISTURE), _agency_is_proposed],
)
def answer_agency(
    dispute: Dispute,
    act: Act,
    *,
    agrees: Annotated[bool, forms.BooleanField(label=_("We agree to this agency"), required=False)],
) -> None:
    """Accept the agency that the owner proposed for a moisture test, or leave the choice to the exchange."""
    assert dispute.agency
    if agrees:
        _order_inspection(dispute, act, dispute.agency)
        return
    dispute.agency = None
    choose = cases.todo(
        dispute,
        dispute.exchange_id,
        "assign",
        Text("Choose the agency for {number}", number=dispute.number),
        objections.while_undecided(dispute),
        act.rules.day_end(act.rules.period_end(act.today, "answer_period")),
    )
    text = Text("The warehouse did not agree to the agency.")
    cases.move(act.by, dispute, State.FILED, text, choose, tell=[dispute.member])


@DISPUTES.transition(
    "investigate",
    Text("Accept the dispute"),
    done=Text("The time for the ruling has started."),
    actors="exchange_id",
    states=[State.FILED],
    conditions=[of_kind(Dispute.Kind.BRAND)],
)
def investigate(dispute: Dispute, act: Act) -> None:
    rule = cases.todo(
        dispute,
        dispute.exchange_id,
        "rule-on-brand",
        Text("Rule on the brand in {number}", number=dispute.number),
        objections.while_undecided(dispute),
        act.rules.day_end(act.rules.period_end(act.today, "brand_ruling_period")),
    )
    text = Text("The exchange accepted the dispute.")
    cases.move(act.by, dispute, State.ACCEPTED, text, rule, tell=_sides(dispute))


def _drop(dispute: Dispute, act: Act) -> None:
    costs.settle(dispute, act.moment.business_day)
    inspections.cancel([dispute.number])
    if dispute.pickup:
        confirmation.ask_owner(dispute.pickup, act.rules, act.today)
    ended.send(Dispute, dispute=dispute, moment=act.moment, grade=None)


@DISPUTES.transition(
    "reject", Text("Reject"), done=Text("Rejected."), actors="exchange_id", states=[State.FILED]
)
def reject(dispute: Dispute, act: Act, *, reason: Reason) -> None:
    _drop(dispute, act)
    cases.reject(act.by, dispute, State.REJECTED, reason, tell=_sides(dispute))


@DISPUTES.transition(
    "withdraw",
    Text("Withdraw"),
    done=Text("The dispute is withdrawn, and any advance is back in your funds."),
    permission=Permission.OWN_GOODS,
    actors="member",
    states=[State.FILED],
)
def withdraw(dispute: Dispute, act: Act) -> None:
    _drop(dispute, act)
    cases.move(act.by, dispute, State.WITHDRAWN, Text("The owner withdrew."), tell=_sides(dispute))


def decide(
    by: User, dispute: Dispute, rules: ContractRules, today: date, verdict: Text, *, remedy: bool
) -> None:
    """Close the dispute, or give the warehouse its time for a `remedy`."""
    if not remedy:
        dispute.remedy_by = None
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


@DISPUTES.transition(
    "rule-on-brand",
    Text("Rule on the brand"),
    done=Text("The ruling is recorded."),
    actors="exchange_id",
    states=[State.ACCEPTED],
    conditions=[of_kind(Dispute.Kind.BRAND)],
    confirm=True,
)
def rule_on_brand(dispute: Dispute, act: Act, *, authentic: bool, findings: Findings) -> None:
    verdict = Text("The brand is authentic.") if authentic else Text("The brand is fake.")
    dispute.warehouse_at_fault = not authentic
    dispute.working = (Line(Text("{value}", value=findings), "Iron Ore 82"), Line(verdict, "Iron Ore 83"))
    exchange = Purse(Pot.COMMISSIONS, dispute.exchange_id)
    costs.settle(dispute, act.moment.business_day, exchange, dispute.advance, "Iron Ore 81")
    news = costs.added_to(dispute, verdict, dispute.advance)
    decide(act.by, dispute, act.rules, act.today, news, remedy=not authentic and bool(dispute.load_out))
    ended.send(Dispute, dispute=dispute, moment=act.moment, grade=None)


@DISPUTES.transition(
    "confirm-remedy",
    Text("Confirm the remedy"),
    intro=Text("This closes the dispute. You can then no longer have the exchange award your losses."),
    done=Text("The dispute is closed."),
    permission=Permission.OWN_GOODS,
    actors="member",
    states=[State.REMEDY],
)
def confirm_remedy(
    dispute: Dispute, act: Act, *, note: Annotated[str, words_field(_("What was agreed or replaced"))]
) -> None:
    text = Text("The owner is satisfied: {note}", note=note)
    cases.move(act.by, dispute, State.CLOSED, text, tell=[dispute.operator])


def _time_for_remedy_is_over(dispute: Dispute, act: Act) -> None:
    if dispute.remedy_by and act.today <= dispute.remedy_by:
        text = Text("The warehouse has until {day} to put this right.", day=dispute.remedy_by)
        raise Refusal(text, article=act.rules.article("Iron Ore 83"))


@DISPUTES.transition(
    "award",
    Text("Award the owner's losses"),
    intro=Text("The sum goes from the warehouse's funds to the owner at once, even if that leaves a debt."),
    done=Text("The dispute is closed."),
    actors="exchange_id",
    states=[State.REMEDY],
    conditions=[_time_for_remedy_is_over],
)
def award_losses(
    dispute: Dispute,
    act: Act,
    *,
    amount: Annotated[Decimal, AmountField(label=_("Amount (yuan)"))],
    findings: Findings,
) -> None:
    slips.query(dispute, doubts.of_award(dispute, amount, act.rules, act.today), topic="award")
    text = Text(
        "The warehouse makes good {amount} yuan of losses: {findings}", amount=amount, findings=findings
    )
    losses = Worked.of(amount, text, article=act.rules.article("Iron Ore 83"))
    costs.compensate(dispute, act.moment.business_day, losses)
    cases.move(act.by, dispute, State.CLOSED, text, tell=_sides(dispute))


@MOVE_ROWS.append
def _move_dates(shift: Shift) -> None:
    awaiting_remedy = Dispute.objects.filter(state=Dispute.State.REMEDY)
    shift.follow(awaiting_remedy, "remedy_by", Text("Last day"), shift.by_period("remedy_period"))
    shift.follow(Dispute.objects.filter(state__in=Dispute.UNDECIDED), "result_by", None, shift.by(TRADING))
