"""The step of the close that pays sellers whose payment was held (Live Hog 19, DCE 2013 54)."""

from collections import defaultdict
from datetime import date

from django.db.models import QuerySet

from delivery.core import settlement
from delivery.models import Deferral, Delivery, Handover
from delivery.processes.eggs import deferrals
from delivery.processes.fot import confirmation, handovers
from invoicing.services.ledger import Journal
from portal.core import cases
from portal.core.rules import Rulebook
from portal.models import Todo
from rulebook.text import Text


def _held(exchange: str) -> QuerySet[Delivery]:
    return Delivery.objects.filter(contract__exchange=exchange, state=Delivery.State.HELD)


def release(exchange: str, rulebook: Rulebook, day: date) -> Text:
    """One that is unsigned or under objection waits for the first close after that has ended."""
    if not _held(exchange).exists():
        return Text("No payment is held.")
    confirmation.apply_deadlines(exchange, rulebook, day)
    due = _held(exchange).filter(pay_day__lte=day)
    related = ("delivery__contract", "place")
    trucks = list(Handover.objects.filter(delivery__in=due).select_related(*related).order_by("pk"))
    eggs = list(Deferral.objects.filter(delivery__in=due).select_related(*related).order_by("pk"))
    outcomes: dict[Handover | Deferral, settlement.Outcome | None] = {
        row: handovers.outcome(row, rulebook.agreed(row.delivery)) for row in trucks
    }
    outcomes.update((row, deferrals.outcome(row, rulebook.agreed(row.delivery))) for row in eggs)
    ready = {row: outcome for row, outcome in outcomes.items() if outcome}
    journal, by_terms = Journal(exchange, day, [row.delivery.number for row in ready]), defaultdict(list)
    for row, outcome in ready.items():
        rules = rulebook.agreed(row.delivery)
        by_terms[row.delivery.contract_id, row.delivery.process, frozenset(rules.settings.items())].append(
            outcome
        )
        if isinstance(row, Deferral):
            deferrals.conclude(row, rules, journal)
    for own in by_terms.values():
        settlement.settle(own, rulebook.agreed(own[0].delivery), journal)
    journal.post()
    for row in trucks:
        # Release 0.1.0 did not count them when the confirmation was concluded.
        if row in ready and row.default_lots != (
            lots := row.delivery.lots - (row.delivery.delivered_lots or 0)
        ):
            Handover.objects.filter(pk=row.pk).update(default_lots=lots)
    # Nothing is paid for these, but nobody is in default.
    stopped = [
        row.delivery_id
        for row in trucks
        if row in ready and row.at_fault == Handover.Fault.NOBODY and not row.handed_over
    ]
    if stopped:
        Delivery.objects.filter(pk__in=stopped).update(state=Delivery.State.TERMINATED, delivered_lots=0)
    for rows in (trucks, eggs):
        cases.end_all(
            [row for row in rows if row in ready],
            Handover.State.SETTLED,
            Text("The payment was settled."),
            deadlines=Todo.State.LAPSED,
        )
    return Text(
        "Paid: {paid}. Still held past their day: {held}.", paid=len(ready), held=len(outcomes) - len(ready)
    )
