"""What each close does to bill-of-lading deliveries: top-ups, payment notices, and the last day."""

from datetime import date

from delivery.core.schedule import CLOSE
from delivery.models import Lading
from delivery.processes.lading import confirmation, duties, figures, payment, progress
from invoicing.ledger.journal import Journal
from invoicing.models import Kind
from portal.core import cases
from portal.core.rules import Rulebook
from portal.core.steps import StepKind, register
from portal.models import Todo
from rulebook.charges import Breach
from rulebook.contracts import ContractRules
from rulebook.lading import Settled
from rulebook.text import Text, percent
from rulebook.working import ZERO, Worked
from warehouses.inspection import inspections

State = Lading.State


def run(exchange: str, rulebook: Rulebook, day: date) -> Text:
    rows = Lading.objects.filter(exchange=exchange, state__in=Lading.UNPRICED)
    confirmed = ended = 0
    for row in rows.select_related("delivery__contract", "place", "brand", "report").order_by("pk"):
        rules = figures.rules_of(row, rulebook)
        if not row.topped_up and row.top_up_day <= day:
            _top_up(row, rules, day)
        if row.notified_on and row.notified_on <= day:
            confirmed += _take_notification(row, rules, day)
        if row.state in Lading.UNCONFIRMED:
            close = rules.moment(day)
            overdue = figures.last_day(row, rules) <= day and not duties.is_undecided(row, rules, close)
            if overdue and (breach := duties.breach(row, rules, close)):
                _end_in_default(row, breach, rules, day)
                ended += 1
            else:
                progress.update_todos(row, rules)
    return Text(
        "Handovers confirmed: {confirmed}. Ended in default: {ended}.", confirmed=confirmed, ended=ended
    )


def _top_up(row: Lading, rules: ContractRules, day: date) -> None:
    journal = Journal(row.exchange_id, day)
    for purse, amount in figures.top_ups(row, rules):
        journal.move(Kind.MARGIN_CALL, purse.owners_funds, purse, amount, row.delivery.number)
    journal.post()
    row.topped_up = True
    text = Text("Both sides were topped up to {share}.", share=percent(rules.value("lading_security_share")))
    progress.move(None, row, rules, text)


def _take_notification(row: Lading, rules: ContractRules, day: date) -> bool:
    """Ask for the payment if the notification stands, and say whether it does.

    Silence is consent to what all three have signed, but not to a letter that only the seller has sent.
    """
    if row.state == State.NOTIFIED:
        cases.close_deadlines([row.number], Todo.State.LAPSED)
        if row.by_letter:
            confirmation.void(
                None, row, rules, Text("The buyer did not confirm the letter, so the notification lapsed.")
            )
            return False
        cases.note(None, row, "silence", Text("No objection came, so the notification stands."))
    payment.ask(row, rules, day)
    return True


def _end_in_default(row: Lading, breach: Breach, rules: ContractRules, day: date) -> None:
    journal = Journal(row.exchange_id, day, [row.delivery.number])
    payment.settle(row, rules, journal, Settled(ZERO, Worked(ZERO, ()), breach))
    journal.post()
    inspections.cancel([row.number])
    cases.close_deadlines([row.number], Todo.State.MISSED)
    text = Text("{event} {next}", event=row.default_summary, next=breach.charge.working[0].text)
    progress.move(None, row, rules, text, tell=row.firms.values())


register(StepKind("lading_deadlines", Text("Apply the deadlines of bills of lading"), CLOSE, 27, run))
