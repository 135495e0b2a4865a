"""Documents of brand and origin: the owner's member sends them, and the warehouse checks them (Iron Ore 35-37)."""

from collections.abc import Iterable
from datetime import date

from django.core.files import File
from django.db import transaction

from portal.core import cases, hours, todos
from portal.core.permissions import Permission, require
from portal.models import Todo, User
from portal.models.base import phrase
from rulebook.contracts import ContractRules
from rulebook.text import Text
from warehouses.goods import due_times
from warehouses.goods.standards import missing_papers
from warehouses.models import LoadIn, LoadOut, Paper

OPEN_TO_PAPERS = (LoadIn.State.FORECAST, *LoadIn.TAKES_ROOM)
_FROM_THE_WAREHOUSE = (Paper.Kind.DELIVERY_ORDER, Paper.Kind.STACK)


def ask_for_missing(load_in: LoadIn, rules: ContractRules, due_day: date) -> None:
    sent = Paper.objects.filter(subject=load_in.number, state=Paper.State.PENDING).values_list(
        "kind", flat=True
    )
    wanted: dict[str, Text] = {}
    for kind in missing_papers(load_in, rules):
        if kind not in sent:
            party, name = (
                load_in.operator if kind in _FROM_THE_WAREHOUSE else load_in.member,
                phrase(kind.label),
            )
            wanted[party] = (
                Text("{first}, {second}", first=wanted[party], second=name) if party in wanted else name
            )
    todos.close("add-paper", [load_in.number])
    todos.open_all(
        cases.todo(
            load_in,
            party,
            "add-paper",
            Text("Send the documents for {number}: {kinds}", number=load_in.number, kinds=kinds),
            Text("Until these documents have been checked, no receipts can be registered for the goods."),
            due_times.end_of(rules, due_day),
        )
        for party, kinds in wanted.items()
    )


def _ask_again(load_in: LoadIn, moment: hours.Moment) -> None:
    if load_in.state in (LoadIn.State.ACCEPTED, LoadIn.State.WEIGHED):
        due_day = max(load_in.arrival_day or moment.business_day, moment.business_day)
        ask_for_missing(load_in, moment.rulebook.of_goods(load_in.product), due_day)


def drop_todos(subjects: Iterable[str]) -> None:
    unchecked = Paper.objects.filter(subject__in=subjects, state=Paper.State.PENDING)
    cases.close_deadlines(map(Paper.number_of, unchecked.values_list("pk", flat=True)), Todo.State.LAPSED)


def _file(by: User, case: LoadIn | LoadOut, kind: str, file: "File[bytes]") -> Paper:
    own = by.party_id == case.operator
    paper = Paper(
        **Paper.within(case),
        kind=kind,
        sender=by.party,
        state=Paper.State.ACCEPTED if own else Paper.State.PENDING,
    )
    paper.attach(file)
    paper.save()
    cases.note(by, paper, "paper_sent", Text("Sent: {kind}", kind=phrase(Paper.Kind(kind).label)))
    return paper


@transaction.atomic
def add(load_in: LoadIn, *, by: User, kind: str, file: "File[bytes]") -> Paper:
    require(by, Permission.TAKE_PART, load_in.member, load_in.operator)
    moment = cases.enter(load_in, *OPEN_TO_PAPERS)
    paper, rules = _file(by, load_in, kind, file), moment.rulebook.of_goods(load_in.product)
    if paper.state == Paper.State.PENDING:
        check = cases.todo(
            paper,
            load_in.operator,
            "accept",
            Text(
                "Check a document of {number}: {kind}",
                number=load_in.number,
                kind=phrase(Paper.Kind(kind).label),
            ),
            Text("Until you have checked it, no receipts can be registered for the goods."),
            rules.day_end(rules.period_end(moment.today, "answer_period")),
        )
        todos.open_all([check])
    _ask_again(load_in, moment)
    return paper


@transaction.atomic
def hand_to_owner(load_out: LoadOut, *, by: User, kind: str, file: "File[bytes]") -> Paper:
    """A warehouse gives the owner the papers of the goods that it loads out (Iron Ore 40)."""
    require(by, Permission.RUN_WAREHOUSE, load_out.operator)
    cases.enter(load_out, any_hour=True)
    return _file(by, load_out, kind, file)


def _enter(by: User, paper: Paper) -> tuple[LoadIn, hours.Moment]:
    require(by, Permission.RUN_WAREHOUSE, paper.operator)
    load_in = LoadIn.objects.numbered(paper.subject).first()
    moment = cases.enter(load_in or paper)
    cases.lock(paper, Paper.State.PENDING)
    assert load_in
    return load_in, moment


@transaction.atomic
def accept(paper: Paper, *, by: User) -> Paper:
    load_in, moment = _enter(by, paper)
    cases.move(
        by, paper, Paper.State.ACCEPTED, Text("Checked: {kind}", kind=phrase(Paper.Kind(paper.kind).label))
    )
    _ask_again(load_in, moment)
    return paper


@transaction.atomic
def reject(paper: Paper, *, by: User, reason: str) -> Paper:
    load_in, moment = _enter(by, paper)
    cases.reject(by, paper, Paper.State.REJECTED, reason, tell=[paper.member])
    _ask_again(load_in, moment)
    return paper
