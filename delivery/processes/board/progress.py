"""What every step of a shipment does: lock it, know who acts, and record the event with the next to-dos."""

from collections.abc import Callable, Iterable

from delivery.models.board import Batch, Claim, Shipment
from delivery.processes.board import deadlines
from portal.core import cases, clock, hours, todos
from portal.core.permissions import Permission, require
from portal.models import Todo, User
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.inspection import inspections

Door = Callable[[str], hours.Moment]


def enter(row: Shipment, *states: str, door: Door = hours.begin_by_day) -> tuple[hours.Moment, ContractRules]:
    moment = inspections.enter(row.exchange_id, row.number, door)
    cases.lock(row, *states)
    return moment, moment.rulebook.agreed(row.delivery)


def enter_part(
    part: Batch | Claim, *states: str, door: Door = hours.begin_by_day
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


def update_todos(row: Shipment, rules: ContractRules, *, dropped: str = Todo.State.DONE) -> None:
    """A to-do can become overdue, but none opens so. The exchange's time to answer then counts from today."""
    now, numbers, work = clock.now(), deadlines.subjects(row), []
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
) -> Shipment:
    """Save it, with the event. What nobody did is marked as lapsed, and not as done."""
    row.save()
    update_todos(row, rules, dropped=Todo.State.DONE if by else Todo.State.LAPSED)
    cases.note(by, row, event, text, tell=tell)
    return row
