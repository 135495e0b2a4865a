"""Entering a bill-of-lading delivery, and saving it with its to-dos."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime

from delivery.lading import duties, figures
from delivery.models import Lading
from portal import clock
from portal.models import Todo, User
from portal.services import cases, hours, todos
from rulebook import payments
from rulebook.contracts import LADING, ContractRules
from rulebook.text import Text, percent
from warehouses.services import inspections

State = Lading.State


def enter(
    row: Lading, *states: str, door: Callable[[str], hours.Moment] = hours.enter_by_day
) -> tuple[hours.Moment, ContractRules]:
    moment = inspections.enter(row.exchange_id, row.number, door)
    cases.lock(row, *states)
    rules = moment.rulebook.of(row.delivery.contract).within(LADING)
    # Doing a thing late takes it off the list, so the lateness is noted first.
    row.buyer_held_up |= any(
        min(task.due_at, figures.final_deadline(row, rules)) <= moment.now
        for task in duties.owed_by(row, rules, duties.BUYER)
    )
    return moment, rules


def _todos(row: Lading, rules: ContractRules) -> Iterator[Todo]:
    def todo(
        firm: str, action: str, title: Text, consequence: Text, due_at: datetime, **more: object
    ) -> Todo:
        named = Text("{number}: {news}", number=row.number, news=title)
        return cases.todo(row, firm, action, named, consequence, due_at, **more)  # type: ignore[arg-type]

    final = figures.final_deadline(row, rules)
    at_stake = payments.share_of_value(rules, "damages_share", row.delivery.price, row.lots).result
    default = Text(
        "If the handover is not confirmed by {time}, the side at fault pays {share} of its value.",
        time=final,
        share=percent(rules.value("damages_share")),
    )
    for side, action, title, due_at, silence in duties.tasks(row, rules):
        if silence:
            yield todo(row.firms[side], action, title, silence, due_at)
        else:
            yield todo(row.firms[side], action, title, default, min(due_at, final), amount=at_stake)
    if row.state in Lading.UNCONFIRMED:
        owed: Counter[str] = Counter()
        for purse, amount in () if row.topped_up else figures.top_ups(row, rules):
            owed[purse.party] += amount.result  # type: ignore[assignment]
        for member, total in owed.items():
            title = Text(
                "Have the funds to top up to {share}", share=percent(rules.value("lading_security_share"))
            )
            top_up = todo(
                member,
                "page",
                title,
                Text("It is taken all the same, and leaves a debt."),
                rules.moment(row.top_up_day),
                amount=total,
            )
            top_up.kind = "top_up"
            yield top_up
        waits = Text("The sides wait for an answer.")
        if row.postponement:
            yield todo(
                row.exchange_id,
                "postpone",
                Text("Set the final day of the handover"),
                waits,
                rules.moment(final.date()),
            )
        elif not row.finding and rules.calendar.add_trading_days(clock.today(), 2) >= final.date():
            title, verdict = (
                Text("Check who holds the handover up"),
                Text("A clear case is charged at the close. Any other waits for you."),
            )
            yield todo(
                row.exchange_id, "find-fault", title, verdict, rules.moment(final.date()), amount=at_stake
            )
    elif row.by_letter and row.notified_on and row.state != State.NOTIFIED and not row.letter_received:
        due_at = rules.day_end(rules.period_end(row.notified_on, "lading_letter_period"))
        late = Text("The exchange has no original of what the payment rests on.")
        yield todo(row.member, "page", Text("Get the original of the letter to the exchange"), late, due_at)
        yield todo(
            row.exchange_id, "letter-received", Text("Record the original of the letter"), late, due_at
        )


def update_todos(row: Lading, rules: ContractRules) -> None:
    cases.close_deadlines([row.number])
    todos.open_all(_todos(row, rules))


def move(
    by: User | None, row: Lading, rules: ContractRules, text: Text, *, tell: Iterable[str] = ()
) -> Lading:
    """Save it. Its to-dos all follow from its fields, so they are worked out afresh."""
    if row.state in Lading.UNCONFIRMED:
        row.state = row.stage
    cases.move(by, row, row.state, text, *_todos(row, rules), tell=tell)
    return row
