"""The step of the close that pays sellers whose payment was held (Live Hog 19, DCE 2013 54)."""

from collections import defaultdict
from datetime import date
from typing import Any

from delivery.core import registry, settlement
from delivery.models import Delivery
from invoicing.ledger.journal import Journal
from portal.core.rules import Rulebook
from rulebook.text import Text


def release(exchange: str, rulebook: Rulebook, day: date) -> Text:
    """Settle each payment whose day has come. One that has no outcome yet waits for a later close."""
    rows = Delivery.objects.filter(contract__exchange=exchange, state=Delivery.State.HELD)
    if not (held := list(rows.select_related("contract").order_by("pk"))):
        return Text("No payment is held.")
    ready: list[settlement.Outcome] = []
    cases: dict[registry.Process, list[Any]] = defaultdict(list)
    waiting = 0
    for process, own in registry.by_owner(held, rulebook.agreed):
        process.while_held(exchange, rulebook, day)
        due = [one for one in own if one.pay_day and one.pay_day <= day]
        for case, outcome in process.outcomes(due, rulebook).items():
            if outcome:
                ready.append(outcome)
                cases[process].append(case)
            else:
                waiting += 1

    journal = Journal(exchange, day, [outcome.delivery.number for outcome in ready])
    for process in cases:
        process.before_release(cases[process], rulebook, journal)
    _settle(ready, rulebook, journal)
    journal.post()
    for process in cases:
        process.on_end(cases[process])
    return Text("Paid: {paid}. Still held past their day: {held}.", paid=len(ready), held=waiting)


def _settle(outcomes: list[settlement.Outcome], rulebook: Rulebook, journal: Journal) -> None:
    by_terms = defaultdict(list)
    for outcome in outcomes:
        one = outcome.delivery
        by_terms[one.contract_id, one.process, frozenset(rulebook.agreed(one).settings.items())].append(
            outcome
        )
    for same in by_terms.values():
        settlement.settle(same, rulebook.agreed(same[0].delivery), journal)
