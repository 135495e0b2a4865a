"""Agencies' reports on a batch, and its one re-inspection with the costs (ZCE 80 and 87)."""

from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.dispatch import receiver

from delivery.board import batches, figures, progress
from delivery.models.board import BUYER, OPPOSITE, SELLER, Batch, Shipment
from invoicing.models import Kind, Pot
from invoicing.services import funds
from invoicing.services.ledger import Journal, Purse
from portal.models import Party, Todo, User
from portal.permissions import Permission, require
from portal.services import cases, hours
from rulebook import board, grading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from rulebook.working import ZERO, Line, Worked, to_fen
from warehouses.models import Inspection
from warehouses.services import inspections

State = Batch.State


def _account(row: Shipment, side: str) -> str:
    return row.owner_id if side == SELLER else row.buyer_id


def _advance(batch: Batch) -> Purse:
    return Purse.of(_account(batch.shipment, batch.objector), Pot.SECURITY, batch.number)


def testable(batch: Batch, rules: ContractRules) -> grading.Standard:
    standard, only = figures.standard(rules, batch.day), rules.parameters.get("board_retest_indicators")
    return {code: one for code, one in standard.items() if not only or code in only.value}


@transaction.atomic
def ask(batch: Batch, *, by: User, indicators: list[str], reason: str, side: str) -> Batch:
    side = progress.side_of(by, batch.shipment, side)
    row, moment, rules = progress.enter_part(batch, State.PRESENTED)
    rule, allowed = rules.parameter("board_retest_rule"), testable(batch, rules)
    if batch.retest_id:
        raise Refusal(Text("A batch is re-inspected only once."), article=rule.article)
    if batch.report_id:
        assert batch.answer_by
        moment.require_before(batch.answer_by, rules.parameter("board_objection_period").article)
        if side in batch.signatures:
            raise Refusal(Text("You have already confirmed {batch}.", batch=batch.number))
    if side == SELLER and rule.value == "declared_figures":
        raise Refusal(Text("Only the buyer can ask for this inspection."), article=rule.article)
    if not indicators or set(indicators) - allowed.keys():
        text = Text("Choose what to test again, from: {known}.", known=", ".join(allowed))
        raise Refusal(text, article=rule.article, field="indicators")
    advance = rules.parameter("inspection_advance")
    batch.objector, batch.indicators, batch.advance = (
        side,
        list(dict.fromkeys(indicators)),
        to_fen(advance.value),
    )
    funds.require_free(row.exchange_id, by.party_id, batch.advance)
    journal, purse = Journal(row.exchange_id, moment.business_day), _advance(batch)
    held = Worked.of(
        batch.advance, Text("Advanced for the re-inspection of {batch}", batch=batch.number), advance
    )
    journal.move(Kind.DISPUTE_ADVANCE, purse.owners_funds, purse, held, row.number)
    journal.post()
    batch.state, batch.answer_by = (
        State.OBJECTED,
        rules.day_end(rules.period_end(moment.today, "answer_period")),
    )
    batch.save()
    text = Text(
        "{firm} asks for a re-inspection of {batch}: {reason}",
        firm=by.party_id,
        batch=batch.number,
        reason=reason,
    )
    progress.record(by, row, rules, "retest_asked", text, tell=row.sides)
    return batch


@transaction.atomic
def assign(batch: Batch, *, by: User, agency: Party) -> Batch:
    """The exchange chooses the agency, or another if the first does not report."""
    require(by, Permission.REVIEW, batch.exchange_id)
    row, moment, rules = progress.enter_part(batch, *Batch.IN_RETEST)
    if batch.retest:
        inspections.call_off([batch.retest])
    due_day = rules.period_end(moment.today, "board_retest_period")
    purpose, tonnes = Inspection.Purpose.REINSPECTION, batch.tonnes or ZERO
    batch.retest = inspections.order(
        by, row, rules, agency, purpose, tonnes, moment.today, due_day, indicators=batch.indicators
    )
    batch.state, batch.answer_by = State.RETESTING, rules.day_end(due_day)
    batch.save()
    text = Text("{agency} will inspect {batch} again.", agency=agency.label, batch=batch.number)
    progress.record(by, row, rules, "retest_ordered", text, tell=row.sides)
    return batch


def return_advance(batch: Batch, day: date) -> None:
    journal, purse = Journal(batch.exchange_id, day, [batch.number]), _advance(batch)
    journal.move(Kind.REFUND, purse, purse.owners_funds, journal.held[purse], batch.timeline)
    journal.post()


def _pay_costs(batch: Batch, job: Inspection, payers: list[str], day: date, article: str) -> None:
    return_advance(batch, day)
    journal, left = Journal(batch.exchange_id, day), job.fee
    for index, side in enumerate(payers):
        share = to_fen(left / (len(payers) - index))
        left -= share
        text = Text(
            "The re-inspection of {batch}: {share} of {fee}", batch=batch.number, share=share, fee=job.fee
        )
        payer, agency = Purse.of(_account(batch.shipment, side)), Purse(Pot.FUNDS, job.inspector_id)
        journal.move(
            Kind.DISPUTE_COSTS, payer, agency, Worked.of(share, text, article=article), batch.timeline
        )
    journal.post()


def _decide(batch: Batch, rules: ContractRules, found: grading.Values) -> tuple[list[str], bool]:
    """Take the new figures. Gives who bears the costs, and whether the goods are as the seller declared."""
    row, rule, first = batch.shipment, rules.parameter("board_retest_rule"), batch.measured
    standard = figures.standard(rules, batch.day)
    batches.set_quality(batch, rules, {**first, **found})
    if rule.value == "price":
        rise = (
            figures.coal_price(row, rules, batch.measured).result
            - figures.coal_price(row, rules, first).result
        )
        was_right = rise > 0 if batch.objector == SELLER else rise < 0
        return [OPPOSITE[batch.objector] if was_right else batch.objector], True
    if rule.value == "declared_grade":
        declared = grading.grade(standard, row.declared).premium
        if not batch.deliverable or batch.premium < declared:
            return [SELLER], True
        batch.premium = declared
        text = Text(
            "The goods are no worse than declared, so the declared premium of {premium} stands.",
            premium=trimmed(declared),
        )
        batch.grading += (Line(text, rule.article),)
        return [batch.objector], True
    if rule.value == "declared_figures":
        as_declared = bool(batch.deliverable) and board.bears_out(rules, standard, row.declared, found)
        return [BUYER if as_declared else SELLER], as_declared
    return [SELLER, BUYER], True


def _take_result(by: User, batch: Batch, rules: ContractRules, moment: hours.Moment, job: Inspection) -> None:
    """It settles the quality. A weight that only the seller has entered still needs the buyer's word."""
    payers, as_declared = _decide(batch, rules, job.measured)
    _pay_costs(batch, job, payers, moment.business_day, rules.parameter("board_retest_rule").article)
    text = Text("The re-inspection of {batch} is final.", batch=batch.number)
    if not as_declared:
        batch.state = State.NEGOTIATING
        batch.answer_by = rules.day_end(rules.period_end(moment.today, "board_negotiation_period"))
        text = Text("{batch} is not as the seller declared it.", batch=batch.number)
    elif batch.report_id or not batch.deliverable:
        batches.conclude(by, batch, rules, text)
        return
    else:
        batch.state, batch.answer_by = State.PRESENTED, batches.check_deadline(rules, moment)
    batch.save()
    progress.record(by, batch.shipment, rules, "retested", text, tell=batch.shipment.sides)


def _say_how_coal_is_priced(report: Inspection) -> None:
    """Without the price itself, because the agency and the port read the report too."""
    text = Text("Coal that is loaded is always taken. Its price and weight follow from these figures.")
    report.working, report.premium, report.deduction_percent = (
        (*report.working, Line(text, "ZCE 92")),
        None,
        None,
    )
    report.save(update_fields=["working", "premium", "deduction_percent"])


@receiver(inspections.reported)
def _on_report(inspection: Inspection, by: User, moment: hours.Moment, **_: Any) -> None:
    if not (row := Shipment.objects.numbered(inspection.subject).first()):
        return
    cases.lock(row)
    # The place reads the report, but not the shipment that the notice would lead to.
    Todo.objects.filter(subject=inspection.number, party=row.operator).update(
        url=inspection.get_absolute_url()
    )
    rules = moment.rulebook.of(row.delivery.contract)
    text = Text("{report} is filed.", report=inspection.number)
    batch = row.batches.filter(Q(report=inspection) | Q(retest=inspection)).first()
    if batch and batch.report_id:
        _say_how_coal_is_priced(inspection)
    if not batch:
        progress.record(
            by,
            row,
            rules,
            "inspected",
            Text("{event} {result}", event=text, result=inspection.working[-1].text),
            tell=row.sides,
        )
    elif batch.report_id == inspection.pk:
        batches.set_quality(batch, rules, inspection.measured)
        batches.take_measurement(by, batch, rules, moment, text)
    else:
        _take_result(by, batch, rules, moment, inspection)
