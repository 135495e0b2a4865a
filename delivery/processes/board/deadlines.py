"""The to-dos of a shipment, its batches and its claims. They all follow from the rows' fields."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal

from delivery.core import signatures
from delivery.models.board import Batch, Claim, Shipment
from delivery.processes.board import figures, stakes
from portal.core import cases
from portal.core.rules import Rulebook
from portal.models import Case, Todo
from portal.models.base import phrase
from rulebook import board
from rulebook.contracts import ContractRules
from rulebook.text import Text, percent, trimmed

State = Shipment.State


def _todo(
    case: Case, firm: str, action: str, title: Text, cost: Text, due_at: datetime, amount: Decimal | None
) -> Todo:
    named = Text("{number}: {news}", number=case.timeline, news=title)
    return cases.todo(case, firm, action, named, cost, due_at, amount=amount)


def answer_time(rules: ContractRules, day: date) -> datetime:
    return rules.day_end(rules.period_end(day, "answer_period"))


def _unless_decided(row: Shipment, rules: ContractRules) -> Text:
    return Text(
        "If nothing is decided, the money stays held until {time}. Then the confirmed goods are paid for, the rest "
        "goes back, and nobody pays the damages of {amount} yuan.",
        time=figures.longstop(row, rules),
        amount=figures.damages(row, rules),
    )


def form_todo(row: Shipment, rules: ContractRules) -> Todo:
    """The to-do of the side whose turn it is to file or confirm the form."""
    firm, action, title, name = (
        (row.member, "confirm-form", Text("Confirm the Confirmation Form"), "board_confirm_deadline")
        if row.state == State.PROPOSED
        else (row.buyer_member, "file-form", Text("File the Confirmation Form"), "board_form_deadline")
    )
    at_stake = figures.damages(row, rules, row.lots)
    cost = Text(
        "If you miss this, you are in default. You pay the other side {amount} yuan, which is {share} of the value, "
        "and the delivery ends.",
        amount=at_stake,
        share=percent(rules.value("damages_share")),
    )
    return _todo(row, firm, action, title, cost, figures.form_deadline(row, rules, name), at_stake)


def _form_todos(row: Shipment, rules: ContractRules, now: datetime) -> Iterator[Todo]:
    filing = figures.form_deadline(row, rules, "board_form_deadline")
    at_stake = figures.damages(row, rules)
    if row.state != State.SENT_BACK:
        yield form_todo(row, rules)
    elif now < filing:
        title = Text("File the Confirmation Form again")
        cost = Text(
            "If you do not file it again, the exchange lets your form stand or ends the delivery. If it finds you "
            "at fault, you pay {amount} yuan.",
            amount=at_stake,
        )
        yield _todo(row, row.buyer_member, "file-form", title, cost, filing, at_stake)
    else:
        title = Text("Let the Confirmation Form stand, or end the delivery")
        due_at = answer_time(rules, filing.date())
        yield _todo(row, row.exchange_id, "page", title, _unless_decided(row, rules), due_at, at_stake)


def _arrival_todos(row: Shipment, rules: ContractRules) -> Iterator[Todo]:
    assert row.start_day and row.agreed_on
    a_day = board.late_fine(rules, 1, row.quantity).result
    late = Text(
        "If you are late, the other side can claim {amount} yuan for each day, at {rate} yuan a tonne.",
        amount=a_day,
        rate=rules.value("board_late_fine"),
    )
    if rules.has_rule("board_arrival_period") and not row.arrived_on:
        title = Text("Give notice that your ship or trucks have arrived")
        yield _todo(row, row.buyer_member, "arrive", title, late, rules.day_end(row.start_day), a_day)
    elif rules.has_rule("board_port_period") and row.arrived_on and not row.ready_on:
        due_at = rules.day_end(rules.period_end(max(row.arrived_on, row.start_day), "board_port_period"))
        yield _todo(row, row.member, "ready", Text("Apply to the port for loading"), late, due_at, a_day)
    elif rules.has_rule("board_transit_period") and not row.ready_on:
        due_at = rules.day_end(min(rules.period_end(row.agreed_on, "board_transit_period"), row.start_day))
        for firm in row.sides:
            yield _todo(row, firm, "ready", Text("Sign the transit agreement"), late, due_at, a_day)


def _render_todo(row: Shipment, rules: ContractRules, now: datetime) -> Todo:
    due_at = figures.final_deadline(row, rules)
    payment = figures.payment(row, rules).result
    if due_at <= now:
        due_at = rules.moment(Rulebook(now.date()).business_day(row.exchange_id, now))
    cost = Text(
        "If you do not send it, the first close after the last delivery day sends it for you. Your {amount} yuan "
        "stay held until the buyer has had its time to answer.",
        amount=payment,
    )
    return _todo(row, row.member, "render", Text("Send the clearing information"), cost, due_at, payment)


def _overdue_todos(row: Shipment, rules: ContractRules, final: datetime) -> Iterator[Todo]:
    at_stake = figures.damages(row, rules)
    cost = _unless_decided(row, rules)
    title = Text("Defer or end a delivery that is past its last day")
    yield _todo(row, row.exchange_id, "page", title, cost, answer_time(rules, final.date()), at_stake)
    if not (figures.termination(row) or figures.batches(row, *Batch.OPEN)):
        title = Text(
            "The last delivery day has passed. If the other side is at fault, apply to end the delivery"
        )
        for firm in row.sides:
            todo = _todo(row, firm, "ask-termination", title, cost, figures.longstop(row, rules), at_stake)
            todo.optional = True
            yield todo


def _loading_todos(row: Shipment, rules: ContractRules, now: datetime) -> Iterator[Todo]:
    final = figures.final_deadline(row, rules)
    at_stake = figures.damages(row, rules)
    if figures.report_fails(row):
        title = Text("The coal failed its inspection. Say whether you take it all the same")
        cost = stakes.unless_taken(row, rules)
        due_at = figures.waiver_deadline(row, rules)
        yield _todo(row, row.buyer_member, "waive", title, cost, due_at, at_stake)
        return
    if figures.is_complete(row, rules):
        yield _render_todo(row, rules, now)
        return
    if not (begun := figures.standing(row)):
        yield from _arrival_todos(row, rules)
    loaded = figures.towards_quantity(begun)
    if now >= final:
        yield from _overdue_todos(row, rules, final)
    elif lots := board.undelivered_lots(rules, row.lots, loaded, figures.tolerance(row, rules)):
        title = Text("Load the remaining {tonnes} t", tonnes=trimmed(row.quantity - loaded))
        cost = Text(
            "If you do not load them, the buyer can apply to end the delivery. If you are at fault, you pay "
            "{amount} yuan, which is {share} of the value of the missing lots.",
            amount=(damages := figures.damages(row, rules, lots)),
            share=percent(rules.value("damages_share")),
        )
        yield _todo(row, row.member, "load", title, cost, final, damages)


def _presented_todos(batch: Batch, row: Shipment, rules: ContractRules, now: datetime) -> Iterator[Todo]:
    assert batch.answer_by
    by_agency = bool(batch.report_id)
    due_at = batch.answer_by
    value = stakes.value(batch, rules)
    outcome = stakes.of_batch(batch, rules)
    title = (
        Text("{batch} failed the standard. Confirm that result, or object", batch=batch.number)
        if stakes.failed_the_standard(batch, rules)
        else Text("Confirm the quality and weight of {batch}, or object", batch=batch.number)
    )
    cost = (
        Text("If you do not object, the agency's figures stand. {outcome}", outcome=outcome)
        if by_agency
        else Text(
            "If you do not answer, the exchange can confirm these figures for you. {outcome}", outcome=outcome
        )
    )
    if not batch.weight_disputed:
        for firm in signatures.unsigned(batch).values():
            yield _todo(batch, firm, "confirm", title, cost, due_at, value)
    if now >= due_at and not by_agency:
        title = (
            Text(
                "Confirm or strike {batch}, whose weight the buyer disputes: {reason}",
                batch=batch.number,
                reason=batch.reason,
            )
            if batch.weight_disputed
            else Text("Confirm or strike {batch}, which the buyer has not answered", batch=batch.number)
        )
        cost = Text("Until you decide, the delivery cannot be cleared. {outcome}", outcome=outcome)
        yield _todo(batch, row.exchange_id, "page", title, cost, answer_time(rules, due_at.date()), value)


def _batch_todos(batch: Batch, row: Shipment, rules: ContractRules, now: datetime) -> Iterator[Todo]:
    assert batch.answer_by
    if batch.state == Batch.State.MEASURING and batch.tonnes is None:
        title = Text("Certify the weight of {carrier}", carrier=batch.carrier)
        cost = Text("Until you certify the weight, the seller cannot be paid for this batch.")
        yield _todo(batch, batch.agency_id, "weigh", title, cost, batch.answer_by, None)
    elif batch.state == Batch.State.PRESENTED:
        yield from _presented_todos(batch, row, rules, now)
    elif batch.state == Batch.State.OBJECTED:
        title = Text("Choose an agency to re-inspect {batch}", batch=batch.number)
        cost = Text(
            "Until you choose one, the delivery cannot be cleared, and the advance of {amount} yuan stays held.",
            amount=batch.advance,
        )
        yield _todo(
            batch, row.exchange_id, "assign", title, cost, batch.answer_by, stakes.value(batch, rules)
        )
    elif batch.state == Batch.State.NEGOTIATING:
        title = (
            Text("{batch} is not as declared. Say whether you take it all the same", batch=batch.number)
            if batch.deliverable
            else Text("{batch} failed the standard. Say whether you take it all the same", batch=batch.number)
        )
        cost = stakes.unless_taken(row, rules)
        at_stake = figures.damages(row, rules)
        yield _todo(batch, row.buyer_member, "confirm", title, cost, batch.answer_by, at_stake)


def _claim_todo(claim: Claim, row: Shipment, rules: ContractRules) -> Todo:
    if claim.state == Claim.State.FILED:
        title = Text("Confirm the application to end the delivery, or object")
        cost = Text(
            "If you do not object, the application stands. {outcome}",
            outcome=stakes.of_ending(row, rules, claim.blamed),
        )
        due_at = figures.termination_deadline(claim, rules)
        return _todo(claim, claim.respondent, "agree", title, cost, due_at, claim.amount)
    if claim.kind == Claim.Kind.LATE_FINE:
        cost = Text("Until you decide, the fine of {amount} yuan is not paid.", amount=claim.amount)
    elif claim.kind == Claim.Kind.OBJECTION:
        cost = Text(
            "If nothing is decided by {time}, the objection lapses and the buyer pays {amount} yuan.",
            time=figures.longstop(row, rules),
            amount=claim.amount,
        )
    else:
        cost = _unless_decided(row, rules)
    title = Text("Decide on {claim}: {kind}", claim=claim.number, kind=phrase(Claim.Kind(claim.kind).label))
    return _todo(claim, row.exchange_id, "page", title, cost, answer_time(rules, claim.day), claim.amount)


def todos_of(row: Shipment, rules: ContractRules, now: datetime) -> Iterator[Todo]:
    if row.state in Shipment.BEFORE_TERMS:
        yield from _form_todos(row, rules, now)
    elif row.state == State.LOADING:
        yield from _loading_todos(row, rules, now)
    elif row.state == State.CLEARING:
        title = Text("Confirm the clearing information, or object")
        due_at = figures.clearing_deadline(row, rules)
        cost = Text(
            "If you do not object, the clearing information stands, and you pay {amount} yuan for {tonnes} t.",
            amount=row.payment,
            tonnes=figures.paid_tonnes(row, rules),
        )
        yield _todo(row, row.buyer_member, "confirm", title, cost, due_at, row.payment)
    for batch in figures.batches(row, *Batch.OPEN):
        yield from _batch_todos(batch, row, rules, now)
    for claim in row.claims.filter(state__in=Claim.OPEN):
        yield _claim_todo(claim, row, rules)


def subjects(row: Shipment) -> list[str]:
    return [row.number, *(one.number for rows in (row.batches, row.claims) for one in rows.only("shipment"))]
