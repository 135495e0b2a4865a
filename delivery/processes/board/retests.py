"""Agencies' reports on a batch, and its one re-inspection with the costs (ZCE 80 and 87)."""

from datetime import date
from typing import Annotated

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from delivery.models.after_handover import EITHER_SIDE
from delivery.models.board import BUYER, OPPOSITE, SELLER, Batch, Shipment
from delivery.processes.board import answers, batches, checks, deadlines, figures, progress, stakes, standard
from delivery.processes.board.fields import Side
from delivery.processes.board.workflows import BATCHES
from invoicing.funds import funds
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind, Pot
from portal.core import cases, hours, slips
from portal.core.permissions import Permission
from portal.core.transitions import Act
from portal.models import Todo, User
from portal.web.fields import (
    Agency,
    Reason,
)
from rulebook import board, grading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import ZERO, Line, Worked, to_fen
from warehouses.disputes.fields import CodesField
from warehouses.inspection import inspections
from warehouses.models import Inspection

State = Batch.State


def _account(row: Shipment, side: str) -> str:
    return row.owner_id if side == SELLER else row.buyer_id


def _advance(batch: Batch) -> Purse:
    return Purse.of(_account(batch.shipment, batch.objector), Pot.SECURITY, batch.number)


def testable(batch: Batch, rules: ContractRules) -> grading.Standard:
    limits = standard.agreed(batch.shipment, rules, batch.day)
    only = rules.parameters.get("board_retest_indicators")
    return {code: one for code, one in limits.items() if not only or code in only.value}


def _why_not_ask(batch: Batch, rules: ContractRules, side: str) -> Text | None:
    if batch.report_id and side in batch.signatures:
        return Text("You have already confirmed {batch}.", batch=batch.number)
    if side == SELLER and rules.value("board_retest_rule") == "declared_figures":
        return Text("Only the buyer can ask for this inspection.")
    return None


def _is_open_to_retest(batch: Batch, act: Act) -> None:
    article = act.rules.parameter("board_retest_rule").article
    if batch.retest_id:
        raise Refusal(Text("A batch is re-inspected only once."), article=article)
    if batch.report_id:
        assert batch.answer_by
        act.moment.require_before(batch.answer_by, act.rules.parameter("board_objection_period").article)
    reasons = [_why_not_ask(batch, act.rules, side) for side in progress.own_sides(act.by, batch.shipment)]
    if all(reasons) and (why := next(iter(reasons), None)):
        raise Refusal(why, article=article)


@BATCHES.transition(
    "reinspect",
    Text("Ask for a re-inspection"),
    intro=Text("There is only one, and its result is final. You advance its costs."),
    done=Text("The exchange will choose an agency."),
    actors=EITHER_SIDE,
    states=[State.PRESENTED],
    conditions=[_is_open_to_retest],
)
def ask(
    batch: Batch,
    act: Act,
    *,
    indicators: Annotated[list[str], CodesField(label=_("Indicators"))],
    reason: Reason,
    side: Side,
) -> None:
    row = batch.shipment
    side = progress.side_of(act.by, row, side)
    rule = act.rules.parameter("board_retest_rule")
    allowed = testable(batch, act.rules)
    if why := _why_not_ask(batch, act.rules, side):
        raise Refusal(why, article=rule.article)
    if not indicators or set(indicators) - allowed.keys():
        text = Text("Choose what to test again, from: {known}.", known=", ".join(allowed))
        raise Refusal(text, article=rule.article, field="indicators")
    advance = act.rules.parameter("inspection_advance")
    batch.objector = side
    batch.indicators = list(dict.fromkeys(indicators))
    batch.advance = to_fen(advance.value)
    funds.require_free(row.exchange_id, act.by.party_id, batch.advance)
    journal = Journal(row.exchange_id, act.moment.business_day)
    purse = _advance(batch)
    held = Worked.of(
        batch.advance, Text("Advanced for the re-inspection of {batch}", batch=batch.number), advance
    )
    journal.move(Kind.DISPUTE_ADVANCE, purse.owners_funds, purse, held, row.number)
    journal.post()
    batch.state = State.OBJECTED
    batch.answer_by = deadlines.answer_time(act.rules, act.today)
    batch.save()
    text = Text(
        "{firm} asks for a re-inspection of {batch}: {reason}",
        firm=act.by.party_id,
        batch=batch.number,
        reason=reason,
    )
    progress.record(act.by, row, act.rules, "retest_asked", text, tell=row.sides)


@BATCHES.transition(
    "assign",
    Text("Choose the agency"),
    done=Text("The agency has the order."),
    permission=Permission.REVIEW,
    actors="exchange_id",
    states=Batch.IN_RETEST,
)
def assign(batch: Batch, act: Act, *, agency: Agency) -> None:
    """Give the re-inspection to an agency, or to another if the first does not report."""
    row = batch.shipment
    if batch.retest:
        inspections.call_off([batch.retest])
    due_day = act.rules.period_end(act.today, "board_retest_period")
    purpose = Inspection.Purpose.REINSPECTION
    tonnes = batch.tonnes or ZERO
    batch.retest = inspections.order(
        act.by, row, act.rules, agency, purpose, tonnes, act.today, due_day, indicators=batch.indicators
    )
    batch.state = State.RETESTING
    batch.answer_by = act.rules.day_end(due_day)
    batch.save()
    text = Text("{agency} will inspect {batch} again.", agency=agency.label, batch=batch.number)
    progress.record(act.by, row, act.rules, "retest_ordered", text, tell=row.sides)


def return_advance(batch: Batch, day: date) -> None:
    journal = Journal(batch.exchange_id, day, [batch.number])
    purse = _advance(batch)
    journal.move(Kind.REFUND, purse, purse.owners_funds, journal.held[purse], batch.timeline)
    journal.post()


def _pay_costs(batch: Batch, job: Inspection, payers: list[str], day: date, article: str) -> None:
    return_advance(batch, day)
    journal = Journal(batch.exchange_id, day)
    left = job.fee
    for index, side in enumerate(payers):
        share = to_fen(left / (len(payers) - index))
        left -= share
        text = Text(
            "The re-inspection of {batch}: {share} of {fee}", batch=batch.number, share=share, fee=job.fee
        )
        payer = Purse.of(_account(batch.shipment, side))
        agency = Purse(Pot.FUNDS, job.inspector_id)
        journal.move(
            Kind.DISPUTE_COSTS, payer, agency, Worked.of(share, text, article=article), batch.timeline
        )
    journal.post()


def _decide(batch: Batch, rules: ContractRules, found: grading.Values) -> tuple[list[str], bool]:
    """Take the new figures, and say who bears the costs, and whether the goods are as the seller declared."""
    row = batch.shipment
    rule = rules.parameter("board_retest_rule")
    first = batch.measured
    limits = standard.agreed(row, rules, batch.day)
    batches.set_quality(batch, rules, {**first, **found})
    if rule.value == "price":
        rise = (
            figures.coal_price(row, rules, batch.measured).result
            - figures.coal_price(row, rules, first).result
        )
        was_right = rise > 0 if batch.objector == SELLER else rise < 0
        return [OPPOSITE[batch.objector] if was_right else batch.objector], True
    if rule.value == "declared_grade":
        if not board.declared_grade_stands(rules, limits, row.declared, first, found):
            text = Text("The goods fall short of the declared grade, so the re-inspection's result stands.")
            batch.grading += (Line(text, rule.article),)
            return [SELLER], True
        batch.premium = grading.grade(limits, row.declared).premium
        text = Text(
            "The grade that decides is no lower than declared, so the declared premium of {premium} stands.",
            premium=trimmed(batch.premium),
        )
        batch.grading += (Line(text, rule.article),)
        return [batch.objector], True
    if rule.value == "declared_figures":
        as_declared = bool(batch.deliverable) and board.bears_out(rules, limits, row.declared, found)
        return [BUYER if as_declared else SELLER], as_declared
    return [SELLER, BUYER], True


def _take_result(by: User, batch: Batch, rules: ContractRules, moment: hours.Moment, job: Inspection) -> None:
    """Settle the quality by the re-inspection. A weight that only the seller gave still needs the buyer's word."""
    payers, as_declared = _decide(batch, rules, job.measured)
    _pay_costs(batch, job, payers, moment.business_day, rules.parameter("board_retest_rule").article)
    text = Text("The re-inspection of {batch} is final.", batch=batch.number)
    text = stakes.both(text, stakes.of_costs(payers, job.fee))
    if not as_declared:
        batch.state = State.NEGOTIATING
        batch.answer_by = rules.day_end(rules.period_end(moment.today, "board_negotiation_period"))
        text = stakes.both(text, Text("{batch} is not as the seller declared it.", batch=batch.number))
        text = stakes.both(text, stakes.unless_taken(batch.shipment, rules))
    elif batch.report_id or not batch.deliverable:
        answers.conclude(by, batch, rules, text)
        return
    else:
        batch.state = State.PRESENTED
        batch.answer_by = moment.now if batch.weight_disputed else batches.check_deadline(rules, moment)
        text = stakes.both(text, stakes.of_batch(batch, rules))
    batch.save()
    progress.record(by, batch.shipment, rules, "retested", text, tell=batch.shipment.sides)


def _say_how_coal_is_priced(report: Inspection) -> None:
    """Add a line to the report that leaves out the price itself, because the agency and the port read it too."""
    text = Text("Coal that is loaded is always taken. Its price and weight follow from these figures.")
    report.working = (*report.working, Line(text, "ZCE 92"))
    report.premium = None
    report.deduction_percent = None
    report.save(update_fields=["working", "premium", "deduction_percent"])


def _is_amendable(report: Inspection) -> bool:
    """Whether no side has yet signed, objected or gone on loading. A re-inspection is final at once."""
    row = Shipment.objects.numbered(report.subject).get()
    if row.state != Shipment.State.LOADING:
        return False
    if row.report_id == report.pk:
        return not (row.report_waived or figures.standing(row))
    unanswered = row.batches.filter(state__in=[State.MEASURING, State.PRESENTED], signatures={})
    return unanswered.filter(report=report).exists()


inspections.AMENDABLE[Shipment.prefix] = _is_amendable


@inspections.on_report(Shipment)
def _take_report(row: Shipment, inspection: Inspection, filing: inspections.Filing) -> None:
    cases.lock(row)
    # The place reads the report, but not the shipment that the notice would lead to.
    Todo.objects.filter(subject=inspection.number, party=row.operator).update(
        url=inspection.get_absolute_url()
    )
    rules = filing.moment.rulebook.agreed(row.delivery)
    text = Text("{report} is filed.", report=inspection.number)
    batch = row.batches.filter(Q(report=inspection) | Q(retest=inspection)).first()
    limits = standard.agreed(row, rules, batch.day if batch else filing.moment.today)
    earlier = batch.measured if batch and batch.retest_id else row.declared
    if batch and batch.report_id:
        _say_how_coal_is_priced(inspection)
    if not batch:
        checks.require_possible_quality(rules, inspection.measured)
        failed = stakes.both(
            Text("The goods failed the buyer's inspection."), stakes.unless_taken(row, rules)
        )
        text = stakes.both(text, inspection.working[-1].text if inspection.deliverable else failed)
        progress.record(filing.by, row, rules, "inspected", text, tell=row.sides)
    elif batch.report_id == inspection.pk:
        batches.set_quality(batch, rules, inspection.measured)
        batches.take_measurement(filing.by, batch, rules, filing.moment, text)
    else:
        _take_result(filing.by, batch, rules, filing.moment, inspection)
    slips.query(batch or row, checks.of_quality(limits, inspection.measured, earlier), topic="quality")
