"""Documents of brand and origin: the owner's member sends them, and the warehouse checks them (Iron Ore 35-37)."""

from collections.abc import Iterable
from datetime import date
from typing import Annotated

from django import forms
from django.core.files import File
from django.utils.translation import gettext_lazy as _

from portal.core import cases, hours, todos
from portal.core.permissions import Permission
from portal.core.transitions import Act, Workflow
from portal.models import Todo, User
from portal.models.base import phrase
from portal.web.fields import Reason, attachment_field
from rulebook.contracts import ContractRules
from rulebook.text import Text
from warehouses.goods import due_times
from warehouses.goods.terms import current_rules
from warehouses.load_in.workflows import LOAD_INS
from warehouses.models import LoadIn, LoadOut, Paper

_FROM_THE_WAREHOUSE = (Paper.Kind.DELIVERY_ORDER, Paper.Kind.STACK)


def missing(load_in: LoadIn, rules: ContractRules) -> list[Paper.Kind]:
    """List the kinds of document not yet checked. A factory has no goods to show, so it needs none."""
    if load_in.place.is_factory:
        return []
    needed = list(rules.value("documents")) if "documents" in rules.parameters else []
    needed += rules.value("origins")[load_in.origin] if load_in.origin else []
    checked = Paper.objects.filter(subject=load_in.number, state=Paper.State.ACCEPTED).values_list(
        "kind", flat=True
    )
    return [Paper.Kind(kind) for kind in needed if kind not in checked]


def ask_for_missing(load_in: LoadIn, rules: ContractRules, due_day: date) -> None:
    sent = Paper.objects.filter(subject=load_in.number, state=Paper.State.PENDING).values_list(
        "kind", flat=True
    )
    wanted: dict[str, Text] = {}
    for kind in missing(load_in, rules):
        if kind not in sent:
            party = load_in.operator if kind in _FROM_THE_WAREHOUSE else load_in.member
            name = phrase(kind.label)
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


def file_paper(by: User, case: LoadIn | LoadOut, kind: str, file: "File[bytes]") -> Paper:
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


@LOAD_INS.transition(
    "add-paper",
    Text("Send a document"),
    done=Text("The document is filed."),
    permission=Permission.TAKE_PART,
    actors=["member", "operator"],
    states=[LoadIn.State.FORECAST, *LoadIn.TAKES_ROOM],
)
def add(
    load_in: LoadIn,
    act: Act,
    *,
    kind: Annotated[str, forms.ChoiceField(label=_("Kind"), choices=Paper.Kind.choices)],
    file: Annotated["File[bytes]", attachment_field(required=True)],
) -> Paper:
    paper = file_paper(act.by, load_in, kind, file)
    rules = current_rules(load_in, act.moment.rulebook)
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
            rules.day_end(rules.period_end(act.today, "answer_period")),
        )
        todos.open_all([check])
    _ask_again(load_in, act.moment)
    return paper


def _lock_with_load_in(paper: Paper) -> None:
    if load_in := LoadIn.objects.numbered(paper.subject).first():
        cases.lock(load_in)
    cases.lock(paper)


PAPERS = Workflow(Paper, permission=Permission.RUN_WAREHOUSE, lock=_lock_with_load_in)


@PAPERS.transition(
    "accept",
    Text("Mark as checked"),
    done=Text("The document is checked."),
    actors="operator",
    states=[Paper.State.PENDING],
    instead=["reject"],
)
def accept(paper: Paper, act: Act) -> None:
    text = Text("Checked: {kind}", kind=phrase(Paper.Kind(paper.kind).label))
    cases.move(act.by, paper, Paper.State.ACCEPTED, text)
    _ask_again(LoadIn.objects.numbered(paper.subject).get(), act.moment)


@PAPERS.transition(
    "reject", Text("Reject"), done=Text("Rejected."), actors="operator", states=[Paper.State.PENDING]
)
def reject(paper: Paper, act: Act, *, reason: Reason) -> None:
    cases.reject(act.by, paper, Paper.State.REJECTED, reason, tell=[paper.member])
    _ask_again(LoadIn.objects.numbered(paper.subject).get(), act.moment)
