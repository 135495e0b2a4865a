"""Saving a bill-of-lading delivery, with the to-dos that follow from its fields."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time
from decimal import Decimal
from typing import NamedTuple

from delivery.core import signatures
from delivery.models import Lading
from delivery.processes.lading import duties, figures, stakes
from portal.core import cases, clock, steps, todos
from portal.models import Todo, User
from rulebook.calendar import at
from rulebook.contracts import ContractRules
from rulebook.text import Text, percent

State = Lading.State


class _Work(NamedTuple):
    """A to-do in the making. `latest` is the deadline that still counts once `due_at` has passed."""

    firm: str
    action: str
    title: Text
    consequence: Text
    due_at: datetime
    latest: datetime
    amount: Decimal | None = None
    kind: str = ""


def _tasks(row: Lading, rules: ContractRules) -> Iterator[_Work]:
    final = figures.final_deadline(row, rules)
    for task in duties.tasks(row, rules):
        latest = figures.notice_deadline(row, rules) if task.action == "notice" else final
        times = (task.due_at, task.due_at) if task.may_keep_silent else (min(task.due_at, final), latest)
        text, amount = stakes.of_task(row, rules, task)
        yield _Work(row.firms[task.side], task.action, task.title, text, *times, amount)


def _top_ups(row: Lading, rules: ContractRules, next_close: datetime) -> Iterator[_Work]:
    owed: dict[str, Decimal] = defaultdict(Decimal)
    for purse, amount in () if row.topped_up else figures.top_ups(row, rules):
        owed[purse.party] += amount.result
    title = Text("Fund the top-up to {share}", share=percent(rules.value("lading_security_share")))
    for member, total in owed.items():
        text = Text("That close debits {amount} yuan, even if your balance goes below zero.", amount=total)
        yield _Work(member, "page", title, text, rules.moment(row.top_up_day), next_close, total, "top_up")


def _rulings(row: Lading, rules: ContractRules, next_close: datetime) -> Iterator[_Work]:
    last_day = figures.last_day(row, rules)
    amount = stakes.damages(row, rules)
    terms = rules.moment(last_day), next_close, amount
    if row.postponement:
        text = Text(
            "The sides wait, and no default of {amount} yuan is charged until you answer.", amount=amount
        )
        yield _Work(row.exchange_id, "postpone", Text("Set the final day of the handover"), text, *terms)
    elif not row.finding and rules.calendar.add_trading_days(clock.today(), 2) >= last_day:
        text = Text(
            "In a clear case, the side at fault is charged {amount} yuan at the close. Any other waits for you.",
            amount=amount,
        )
        yield _Work(row.exchange_id, "find-fault", Text("Check who holds the handover up"), text, *terms)


def _original(row: Lading, rules: ContractRules) -> Iterator[_Work]:
    if row.by_letter and row.notified_on and row.state != State.NOTIFIED and not row.letter_received:
        due_at = rules.day_end(rules.period_end(row.notified_on, "lading_letter_period"))
        late = Text(
            "The exchange has no original of what the payment rests on. The portal charges nothing for that."
        )
        for firm, action, title in (
            (row.member, "page", Text("Get the original of the letter to the exchange")),
            (row.exchange_id, "letter-received", Text("Record the original of the letter")),
        ):
            yield _Work(firm, action, title, late, due_at, due_at)


def _todos(row: Lading, rules: ContractRules) -> Iterator[Todo]:
    """Work out the to-dos. An open one can fall overdue, but a new one takes the next real deadline or is left out."""
    # A step that was held up runs as of its own day.
    now = max(clock.now(), at(steps.day_reached(row.exchange_id), time.min))
    next_close = rules.moment(rules.calendar.add_trading_days(now.date(), 1))
    if rules.calendar.is_trading_day(now.date()) and now < rules.moment(now.date()):
        next_close = rules.moment(now.date())
    work = [*_tasks(row, rules), *_original(row, rules)]
    if row.state in Lading.UNCONFIRMED:
        work += [*_top_ups(row, rules, next_close), *_rulings(row, rules, next_close)]
    rows = Todo.objects.filter(subject=row.number, state=Todo.State.OPEN)
    shown = {(one.party_id, one.kind): one.due_at for one in rows}
    for one in work:
        kind = one.kind or one.action
        due_at = one.due_at
        if due_at <= now and (earlier := shown.get((one.firm, kind))) != due_at:
            if not (later := one.latest if one.latest > now else earlier):
                continue
            due_at = later
        title = Text("{number}: {news}", number=row.number, news=one.title)
        todo = cases.todo(row, one.firm, one.action, title, one.consequence, due_at, amount=one.amount)
        todo.kind = kind
        yield todo


def update_todos(row: Lading, rules: ContractRules) -> None:
    work = list(_todos(row, rules))
    cases.close_deadlines([row.number])
    todos.open_all(work)


def move(by: User | None, row: Lading, rules: ContractRules, text: Text, *, tell: Iterable[str] = ()) -> None:
    """Save the row, record the event, and work out its to-dos afresh."""
    if row.state in Lading.UNCONFIRMED:
        row.state = row.stage
    if row.delivery.agreed_settings != rules.settings:
        # A rate that had no value at the match, such as the import fees, is fixed once a step has used it.
        row.delivery.agreed_settings = dict(rules.settings)
        row.delivery.save(update_fields=["agreed_settings"])
    cases.move(by, row, row.state, text, *_todos(row, rules), tell=tell)


def amend(by: User | None, row: Lading, rules: ContractRules, today: date, text: Text) -> None:
    """Save a change to what is signed for. Whoever had signed must sign again."""
    if signers := signatures.withdraw(row):
        text = Text("{event} This undoes the signatures of {firms}.", event=text, firms=", ".join(signers))
    row.changed_on = today
    row.reason = ""
    move(by, row, rules, text, tell=[*row.sides, *signers])
