"""What the actions at the desk and at the gate of a load-out share."""

from collections.abc import Callable
from typing import Any

from django import forms

from portal import clock
from portal.models import Todo
from portal.selectors.rules import Rulebook
from portal.web.actions import Facts
from portal.web.cases import CaseAction
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.models import (
    LoadOut,
)
from warehouses.selectors.terms import rules_of


def short_text(label: Any, max_length: int, **options: Any) -> forms.CharField:
    widget = forms.TextInput(attrs={"class": "medium", "autocomplete": "off", **options.pop("attrs", {})})
    return forms.CharField(label=label, max_length=max_length, widget=widget, **options)


def agreed_rules(load_out: LoadOut) -> ContractRules:
    return rules_of(load_out, Rulebook(clock.today()))


def refusal_of(check: Callable[..., object], *args: Any) -> Text | None:
    """What one of a service's own checks would refuse with."""
    try:
        check(*args)
    except Refusal as refusal:
        return refusal.text
    return None


def if_missed(row: Any, party: str) -> Facts:
    """The firm's deadlines on this row, each with what follows if it is missed."""
    todos = Todo.objects.filter(subject=row.number, party=party, state=Todo.State.OPEN).exclude(due_at=None)
    return [(Text("If not done by {time}", time=todo.due_at), todo.consequence) for todo in todos]


class WithDeadline(CaseAction):
    def about(self) -> Facts:
        return [*super().about(), *if_missed(self.target, self.user.party_id)]
