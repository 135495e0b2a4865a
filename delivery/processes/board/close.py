"""The step of the close that applies the deadlines of board deliveries, and pays out those that have ended."""

from datetime import date, datetime

from delivery.core import settlement
from delivery.core.schedule import CLOSE
from delivery.models import Default, Delivery
from delivery.models.board import Batch, Blame, Claim, Shipment
from delivery.processes.board import (
    answers,
    claims,
    clearing,
    figures,
    opening,
    overdue,
    papers,
    progress,
    retests,
    stakes,
)
from invoicing.ledger.journal import Journal
from portal.core import cases, clock
from portal.core.rules import Rulebook
from portal.core.steps import StepKind, register
from portal.models import Todo
from rulebook.contracts import ContractRules
from rulebook.text import Text
from rulebook.working import ZERO, Line, Worked
from warehouses.inspection import inspections

State = Shipment.State


def run(exchange: str, rulebook: Rulebook, day: date) -> Text:
    rows = Shipment.objects.filter(
        exchange=exchange, state__in=Shipment.LIVE, delivery__state=Delivery.State.HELD
    )
    settled = 0
    for row in rows.select_related("delivery__contract", "place", "report").order_by("pk"):
        rules = rulebook.agreed(row.delivery)
        _apply_deadlines(row, rules, rules.moment(day))
        if row.state == State.CLOSING:
            _settle(row, rules, day)
            settled += 1
        else:
            progress.update_todos(row, rules, dropped=Todo.State.MISSED)
    return Text("Board deliveries settled: {count}.", count=settled)


def _apply_deadlines(row: Shipment, rules: ContractRules, close: datetime) -> None:
    if row.state in (State.MATCHED, State.PROPOSED):
        _charge_for_the_form(row, rules, close)
    elif row.state == State.LOADING:
        _take_silence(row, rules, close)
    elif row.state == State.CLEARING and figures.clearing_deadline(row, rules) <= close:
        clearing.accept(None, row, rules, Text("No objection came, so the clearing information stands."))
    if (
        row.state in (State.SENT_BACK, State.LOADING, State.OBJECTED)
        and figures.longstop(row, rules) <= close
    ):
        text = Text("Nothing was decided in time, so the delivery ends with no default.")
        if row.state == State.OBJECTED:
            clearing.accept(
                None, row, rules, Text("Nothing was decided in time, so the clearing information stands.")
            )
        else:
            _take_agencys_figures(row, rules, close.date())
            overdue.end_early(None, row, rules, Blame.NEITHER, "", Line(text, assumed=True))


def _take_agencys_figures(row: Shipment, rules: ContractRules, day: date) -> None:
    """Let the agency's figures stand. The buyer has this coal, and pays although no re-inspection came."""
    for batch in figures.batches(row, *Batch.OPEN):
        if batch.has_agencys_figures:
            if batch.state in Batch.IN_RETEST:
                retests.return_advance(batch, day)
                batch.retest = None
            text = Text(
                "Nothing was decided in time, so the agency's figures for {batch} stand.", batch=batch.number
            )
            answers.conclude(None, batch, rules, text)


def _charge_for_the_form(row: Shipment, rules: ContractRules, close: datetime) -> None:
    blame, name, text = (
        (Blame.BUYER, "board_form_deadline", Text("The buyer did not file the Confirmation Form in time."))
        if row.state == State.MATCHED
        else (
            Blame.SELLER,
            "board_confirm_deadline",
            Text("The seller did not confirm the Confirmation Form in time."),
        )
    )
    if figures.form_deadline(row, rules, name) <= close:
        cases.close_deadlines([row.number], Todo.State.MISSED)
        overdue.end_early(
            None, row, rules, blame, Default.Cause.UNCONFIRMED, Line(text, rules.parameter(name).article)
        )


def _take_silence(row: Shipment, rules: ContractRules, close: datetime) -> None:
    """Act on what went unanswered. Silence is consent to an agency's figures, but not to the seller's own."""
    unanswered = row.batches.filter(state=Batch.State.PRESENTED, report__isnull=False, answer_by__lte=close)
    for batch in unanswered.order_by("pk"):
        answers.conclude(
            None, batch, rules, Text("No objection came, so {batch} stands.", batch=batch.number)
        )
    claim = figures.termination(row)
    refused = row.batches.filter(state=Batch.State.NEGOTIATING, answer_by__lte=close)
    if refused.update(state=Batch.State.FAILED):
        why = Line(Text("The goods were not as declared, and the sides did not agree."), "ZCE 80")
        overdue.end_early(None, row, rules, Blame.SELLER, Default.Cause.QUALITY, why)
    elif figures.report_fails(row) and figures.waiver_deadline(row, rules) <= close:
        why = Line(Text("The goods failed the buyer's inspection."), "ZCE 85")
        overdue.end_early(None, row, rules, Blame.SELLER, Default.Cause.QUALITY, why)
    elif claim and claim.state == Claim.State.FILED and figures.termination_deadline(claim, rules) <= close:
        overdue.terminate(
            None, claim, rules, Text("No objection came, so the application to end the delivery stands.")
        )
    elif figures.final_deadline(row, rules) <= close and figures.is_complete(row, rules):
        text = Text("The last delivery day has passed, so the confirmed batches are cleared.")
        # The buyer's three days start when it can first answer, however late this close runs.
        now = clock.actual()
        clearing.present(None, row, rules, Rulebook(now.date()).business_day(row.exchange_id, now), text)


def _drop_unfinished(row: Shipment, day: date) -> None:
    """Drop the open batches and claims. A claim for a late fine holds no money, so it outlives the delivery."""
    for batch in figures.batches(row, *Batch.OPEN):
        if batch.state in Batch.IN_RETEST:
            retests.return_advance(batch, day)
        answers.void(batch)
    inspections.cancel([row.number])
    claims.lapse(row, Claim.Kind.DEFERRAL, Claim.Kind.TERMINATION, Claim.Kind.OBJECTION)


def _settle(row: Shipment, rules: ContractRules, day: date) -> None:
    _drop_unfinished(row, day)
    delivery = row.delivery
    left_to_sides = not (row.exchange_clears or row.blame)
    payment = figures.payment(row, rules) if row.payment is None else Worked(row.payment, row.working)
    breach = figures.breach(row, rules)
    if row.blame == Blame.NEITHER:
        delivery.delivered_lots = row.lots - figures.missing_lots(row, rules)
    if payment.result:
        opening.start_invoice_time(row, rules, max(day, clock.actual().date()))
    journal = Journal(row.exchange_id, day, [delivery.number])
    nothing_due = not (payment.result or breach)
    tonnes = figures.paid_tonnes(row, rules)
    outcome = settlement.Outcome(delivery, payment, breach, in_full=nothing_due, quantity=tonnes)
    settlement.settle([outcome], rules, journal)
    if nothing_due and not left_to_sides:
        delivery.state = Delivery.State.CALLED_OFF
        delivery.save(update_fields=["state"])
    journal.post()
    if left_to_sides:
        row.state = State.RETURNED
        text = Text("The margins and the payment went back. The sides clear between themselves.")
    else:
        row.state = State.ENDED if row.blame else State.SETTLED
        row.payment = payment.result
        row.working = payment.working + (breach.charge.working if breach else row.ending or ())
        text = Text("Settled, at {amount} yuan for {tonnes} t.", amount=payment.result or ZERO, tonnes=tonnes)
        if breach:
            text = stakes.both(text, stakes.of_default(row, rules, row.blame))
        papers.statement(row, breach)
    progress.record(None, row, rules, "shipment_settled", text, tell=row.sides)


register(
    StepKind("board_deadlines", Text("Settle board deliveries"), CLOSE, 24, run, needs="notice_deadline")
)
