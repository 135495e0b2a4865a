"""Where a shipment stands. Its to-dos, and those of its batches and claims, all follow from their fields."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal

from delivery.board import figures
from delivery.models.board import BUYER, SELLER, Batch, Claim, Shipment
from portal import clock
from portal.models import Case, Todo, User
from portal.models.base import phrase
from portal.permissions import Permission, require
from portal.services import cases, hours, todos
from rulebook import payments
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, percent, trimmed
from warehouses.services import inspections

State = Shipment.State
Door = Callable[[str], hours.Moment]


def enter(row: Shipment, *states: str, door: Door = hours.enter_by_day) -> tuple[hours.Moment, ContractRules]:
    moment = inspections.enter(row.exchange_id, row.number, door)
    cases.lock(row, *states)
    return moment, moment.rulebook.of(row.delivery.contract)


def enter_part(
    part: Batch | Claim, *states: str, door: Door = hours.enter_by_day
) -> tuple[Shipment, hours.Moment, ContractRules]:
    row = part.shipment
    moment, rules = enter(row, door=door)
    cases.lock(part, *states)
    part.shipment = row
    return row, moment, rules


def sides_of(by: User, row: Shipment) -> list[str]:
    require(by, Permission.DECLARE, *row.sides)
    return [side for side, firm in row.firms.items() if firm == by.party_id]


def side_of(by: User, row: Shipment, named: str) -> str:
    """A member that has both clients says for which of them it acts."""
    own = sides_of(by, row)
    if named in own or (not named and len(own) == 1):
        return named or own[0]
    raise Refusal(
        Text("Say for which of your own clients you act: {sides}.", sides=", ".join(own)), field="side"
    )


def require_paid(row: Shipment) -> None:
    if not row.is_paid:
        text = Text("This waits for the buyer's payment on {day}.", day=row.delivery.handover_day)
        raise Refusal(text, article="ZCE 79")


def termination(row: Shipment) -> Claim | None:
    return row.claims.filter(kind=Claim.Kind.TERMINATION, state__in=Claim.OPEN).first()


def termination_deadline(claim: Claim, rules: ContractRules) -> datetime:
    return rules.day_end(rules.period_end(claim.day, "board_termination_period"))


def _todo(
    case: Case, firm: str, action: str, title: Text, cost: Text, due_at: datetime, amount: Decimal | None
) -> Todo:
    named = Text("{number}: {news}", number=case.timeline, news=title)
    return cases.todo(case, firm, action, named, cost, due_at, amount=amount)


def _answer_time(rules: ContractRules, day: date) -> datetime:
    return rules.day_end(rules.period_end(day, "answer_period"))


def _damages(row: Shipment, rules: ContractRules) -> Decimal:
    lots = figures.missing_lots(row, rules)
    return payments.share_of_value(rules, "damages_share", row.delivery.price, lots).result


def _unless_decided(row: Shipment, rules: ContractRules) -> Text:
    return Text(
        "The money stays held. At {time} the confirmed goods are paid for, and the rest goes back.",
        time=figures.longstop(row, rules),
    )


def form_todo(row: Shipment, rules: ContractRules) -> Todo:
    """Of the side whose turn it is."""
    firm, action, title, name = (
        (row.member, "confirm-form", Text("Confirm the Confirmation Form"), "board_confirm_deadline")
        if row.state == State.PROPOSED
        else (row.buyer_member, "file-form", Text("File the Confirmation Form"), "board_form_deadline")
    )
    share = percent(rules.value("damages_share"))
    cost = Text("You pay the other side {share} of the value, and the delivery ends.", share=share)
    at_stake = payments.share_of_value(rules, "damages_share", row.delivery.price, row.lots).result
    return _todo(row, firm, action, title, cost, figures.form_deadline(row, rules, name), at_stake)


def _form_todos(row: Shipment, rules: ContractRules, now: datetime) -> Iterator[Todo]:
    filing, at_stake = figures.form_deadline(row, rules, "board_form_deadline"), _damages(row, rules)
    if row.state != State.SENT_BACK:
        yield form_todo(row, rules)
    elif now < filing:
        title, cost = Text("File the Confirmation Form again"), Text("The exchange decides who is at fault.")
        yield _todo(row, row.buyer_member, "file-form", title, cost, filing, at_stake)
    else:
        title, due_at = (
            Text("Let the Confirmation Form stand, or end the delivery"),
            _answer_time(rules, filing.date()),
        )
        yield _todo(row, row.exchange_id, "page", title, _unless_decided(row, rules), due_at, at_stake)


def _arrival_todos(row: Shipment, rules: ContractRules) -> Iterator[Todo]:
    assert row.start_day and row.agreed_on
    rate = rules.value("board_late_fine")
    late = Text("The other side can claim {rate} yuan for each tonne and day.", rate=rate)
    a_day = rate * row.quantity
    if rules.asks("board_arrival_period") and not row.arrived_on:
        title = Text("Give notice that your ship or trucks have arrived")
        yield _todo(row, row.buyer_member, "arrive", title, late, rules.day_end(row.start_day), a_day)
    elif rules.asks("board_port_period") and row.arrived_on and not row.ready_on:
        due_at = rules.day_end(rules.period_end(max(row.arrived_on, row.start_day), "board_port_period"))
        yield _todo(row, row.member, "ready", Text("Apply to the port for loading"), late, due_at, a_day)
    elif rules.asks("board_transit_period") and not row.ready_on:
        due_at = rules.day_end(min(rules.period_end(row.agreed_on, "board_transit_period"), row.start_day))
        for firm in row.sides:
            yield _todo(row, firm, "ready", Text("Sign the transit agreement"), late, due_at, a_day)


def _loading_todos(row: Shipment, rules: ContractRules, now: datetime) -> Iterator[Todo]:
    final, at_stake = figures.final_deadline(row, rules), _damages(row, rules)
    if figures.report_fails(row):
        title = Text("The coal failed its inspection. Say whether you take it all the same")
        cost = Text("The seller is in default, and the delivery ends.")
        yield _todo(
            row, row.buyer_member, "waive", title, cost, figures.waiver_deadline(row, rules), at_stake
        )
        return
    if figures.is_complete(row, rules):
        title, cost = Text("Send the clearing information"), Text("You are paid later.")
        yield _todo(row, row.member, "render", title, cost, final, figures.payment(row, rules).result)
        return
    begun = figures.batches(row, *Batch.OPEN, Batch.State.CONFIRMED)
    if not begun:
        yield from _arrival_todos(row, rules)
    left = row.quantity - figures.towards_quantity(begun)
    if left > row.quantity * figures.tolerance(row, rules) and now < final:
        title = Text("Load the remaining {tonnes} t", tonnes=trimmed(left))
        cost = Text(
            "The buyer can apply to end the delivery, and the side at fault pays {share} on what is missing.",
            share=percent(rules.value("damages_share")),
        )
        yield _todo(row, row.member, "load", title, cost, final, at_stake)
    if now >= final:
        title, due_at = (
            Text("Defer or end a delivery that is past its last day"),
            _answer_time(rules, final.date()),
        )
        yield _todo(row, row.exchange_id, "page", title, _unless_decided(row, rules), due_at, at_stake)


def _batch_todos(batch: Batch, row: Shipment, rules: ContractRules, now: datetime) -> Iterator[Todo]:
    assert batch.answer_by
    waits, due_at = Text("The batch cannot be paid for."), batch.answer_by
    if batch.state == Batch.State.MEASURING:
        if batch.tonnes is None:
            title = Text("Certify the weight of {carrier}", carrier=batch.carrier)
            yield _todo(batch, batch.agency_id, "weigh", title, waits, due_at, None)
        return
    value = figures.amount(batch, rules)[1].result
    if batch.state == Batch.State.PRESENTED:
        title = Text("Confirm the quality and weight of {batch}, or object", batch=batch.number)
        by_agency = rules.asks("board_agency_inspects")
        cost = (
            Text("You are taken to have no objection.")
            if by_agency
            else Text("The exchange decides on the batch.")
        )
        for side in {SELLER, BUYER} - batch.signatures.keys():
            yield _todo(batch, row.firms[side], "confirm", title, cost, due_at, value)
        if now >= due_at and not by_agency:
            title = Text("Confirm or strike {batch}, which the buyer has not answered", batch=batch.number)
            yield _todo(
                batch, row.exchange_id, "page", title, waits, _answer_time(rules, due_at.date()), value
            )
    elif batch.state == Batch.State.OBJECTED:
        title = Text("Choose an agency to re-inspect {batch}", batch=batch.number)
        yield _todo(batch, row.exchange_id, "assign", title, waits, due_at, value)
    elif batch.state == Batch.State.NEGOTIATING:
        title = Text("{batch} is not as declared. Say whether you take it all the same", batch=batch.number)
        cost = Text("The seller is in default, and the delivery ends.")
        yield _todo(batch, row.buyer_member, "confirm", title, cost, due_at, _damages(row, rules))


def _claim_todo(claim: Claim, row: Shipment, rules: ContractRules) -> Todo:
    if claim.state == Claim.State.FILED:
        title = Text("Confirm the application to end the delivery, or object")
        cost, due_at = Text("You are taken to have confirmed it."), termination_deadline(claim, rules)
        return _todo(claim, claim.respondent, "agree", title, cost, due_at, claim.amount)
    title = Text("Decide on {claim}: {kind}", claim=claim.number, kind=phrase(Claim.Kind(claim.kind).label))
    waits, due_at = Text("The sides wait for an answer."), _answer_time(rules, claim.day)
    return _todo(claim, row.exchange_id, "page", title, waits, due_at, claim.amount)


def _todos(row: Shipment, rules: ContractRules, now: datetime) -> Iterator[Todo]:
    if row.state in Shipment.BEFORE_TERMS:
        yield from _form_todos(row, rules, now)
    elif row.state == State.LOADING:
        yield from _loading_todos(row, rules, now)
    elif row.state == State.CLEARING:
        title, cost = (
            Text("Confirm the clearing information, or object"),
            Text("You are taken to have no objection."),
        )
        due_at = figures.clearing_deadline(row, rules)
        yield _todo(row, row.buyer_member, "confirm", title, cost, due_at, row.payment)
    for batch in figures.batches(row, *Batch.OPEN):
        yield from _batch_todos(batch, row, rules, now)
    for claim in row.claims.filter(state__in=Claim.OPEN):
        yield _claim_todo(claim, row, rules)


def subjects(row: Shipment) -> list[str]:
    return [row.number, *(one.number for rows in (row.batches, row.claims) for one in rows.only("shipment"))]


def update_todos(row: Shipment, rules: ContractRules, *, dropped: str = Todo.State.DONE) -> None:
    cases.close_deadlines(subjects(row), dropped)
    todos.open_all(_todos(row, rules, clock.now()))


def record(
    by: User | None, row: Shipment, rules: ContractRules, event: str, text: Text, *, tell: Iterable[str] = ()
) -> Shipment:
    """Save it, with the event. What nobody did is marked as lapsed, and not as done."""
    row.save()
    update_todos(row, rules, dropped=Todo.State.DONE if by else Todo.State.LAPSED)
    cases.note(by, row, event, text, tell=tell)
    return row
