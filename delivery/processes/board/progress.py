"""For which side a member acts on a shipment, and the record of each event with the next to-dos."""

from collections.abc import Iterable

from delivery.models.board import Shipment
from delivery.processes.board import deadlines
from portal.core import cases, clock, todos
from portal.models import Todo, User
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text


def own_sides(by: User, row: Shipment) -> list[str]:
    return [side for side, firm in row.firms.items() if firm == by.party_id]


def side_of(by: User, row: Shipment, named: str) -> str:
    """The side for which the user acts. A member that has both clients must name one."""
    own = own_sides(by, row)
    if named in own or (not named and len(own) == 1):
        return named or own[0]
    raise Refusal(
        Text("Say for which of your own clients you act: {sides}.", sides=", ".join(own)), field="side"
    )


def require_paid(row: Shipment) -> None:
    if not row.is_paid:
        text = Text("This waits for the buyer's payment on {day}.", day=row.delivery.handover_day)
        raise Refusal(text, article="ZCE 79")


def update_todos(row: Shipment, rules: ContractRules, *, dropped: str = Todo.State.DONE) -> None:
    """Work the to-dos out again. None opens overdue: the exchange's time to answer then counts from today."""
    now = clock.now()
    numbers = deadlines.subjects(row)
    work = []
    rows = Todo.objects.filter(subject__in=numbers, state=Todo.State.OPEN, due_at__isnull=False)
    standing = {(one.subject, one.kind, one.party_id): one.due_at for one in rows}
    for todo in deadlines.todos_of(row, rules, now):
        assert todo.due_at
        if todo.due_at <= now:
            due_at = standing.get((todo.subject, todo.kind, todo.party_id))
            if todo.party_id == row.exchange_id:
                todo.due_at = due_at or deadlines.answer_time(rules, now.date())
            elif not due_at:
                continue
        work.append(todo)
    cases.close_deadlines(numbers, dropped)
    todos.open_all(work)


def record(
    by: User | None, row: Shipment, rules: ContractRules, event: str, text: Text, *, tell: Iterable[str] = ()
) -> None:
    """Save the shipment with the event and its next to-dos. Where no user acted, the old ones lapse."""
    row.save()
    update_todos(row, rules, dropped=Todo.State.DONE if by else Todo.State.LAPSED)
    cases.note(by, row, event, text, tell=tell)
