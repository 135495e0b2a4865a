"""The page, the button and the address of a declared action."""

from collections.abc import Callable, Iterable
from functools import cache, cached_property
from inspect import signature
from typing import Any, ClassVar, TypeVar

from django import forms
from django.db.models import Model
from django.urls import URLPattern

from portal.core import hours, transitions
from portal.core.transitions import Act, MomentOf, Transition, Workflow
from portal.models import User
from portal.web.actions import Action, Facts, action_path
from rulebook.contracts import ContractRules


class TransitionForm(Action):
    """Subclass it under `form_for` where a page fills in its fields, narrows its choices or shows a cost."""

    transition: ClassVar[Transition]

    @cached_property
    def act(self) -> Act:
        return Act(self.transition.workflow, self.target, self.user, hours.current)

    @property
    def rules(self) -> ContractRules:
        return self.act.rules

    def parties(self) -> tuple[str, ...]:
        return self.transition.firms(self.target)

    def prepare_page(self) -> None:
        self.closed = self.transition.obstacle(self.target, self.user)

    def fill(self, **stored: Any) -> None:
        """Start a form that is opened again from the values that it will replace."""
        self.initial = {name: one for name, one in stored.items() if one is not None} | dict(self.initial)

    def costs(self) -> Facts:
        """Give what taking the action commits the firm to."""
        return ()

    def about(self) -> Facts:
        return [*super().about(), *self.costs()]

    def alternatives(self) -> list[dict[str, Any]]:
        others = [one for one in transitions.of(type(self.target)) if one.slug in self.transition.instead]
        return buttons(self.user, self.target, others)

    def perform(self) -> Any:
        return self.transition(self.target, by=self.user, **self.cleaned_data)


Form = TypeVar("Form", bound=type[TransitionForm])
_FORMS: dict[Transition | Workflow[Any], type[TransitionForm]] = {}
_BUILT: set[Transition] = set()


def form_for(*actions: Transition | Workflow[Any]) -> Callable[[Form], Form]:
    """Use this class for these actions' pages. A workflow stands for its actions that have no class of their own."""

    def register(form: Form) -> Form:
        if _BUILT.intersection(actions):
            raise RuntimeError(f"Import {form.__module__} before anything calls form_of for its actions.")
        _FORMS.update(dict.fromkeys(actions, form))
        return form

    return register


@cache
def form_of(action: Transition, base: type[TransitionForm] | None = None) -> type[TransitionForm]:
    """The form that serves the action's page and its API route. Give a `base` for a route that needs another."""
    if not base:
        _BUILT.add(action)
    base = base or _FORMS.get(action) or _FORMS.get(action.workflow, TransitionForm)
    parameters = signature(action.function).parameters
    fields = {
        name: one
        for name, parameter in parameters.items()
        for one in getattr(parameter.annotation, "__metadata__", ())
        if isinstance(one, forms.Field)
    }
    declared = {
        "transition": action,
        "model": action.workflow.model,
        "permission": action.permission,
        "title": action.title,
        "button": action.button or action.title,
        "done": action.done,
        "intro": action.intro,
        "confirm": action.confirm,
        "may_wait": bool(action.approval),
        "field_order": list(parameters) if fields else base.field_order,
    }
    return type(base.__name__, (base,), declared | fields)


def buttons(
    user: User, row: Any, actions: Iterable[Transition] | None = None, moment_of: MomentOf | None = None
) -> list[dict[str, Any]]:
    """Give the buttons of the actions that this user can take on the row now: of all, or of those given."""
    moment_of = moment_of or cache(hours.current)
    return [
        {"title": one.title, "url": one.address(row)}
        for one in (transitions.of(type(row)) if actions is None else actions)
        if one.is_offered(row, user, moment_of)
    ]


def transition_paths(model: type[Model], section: str) -> list[URLPattern]:
    return [
        action_path(f"{section}/<number>/{one.slug}/", form_of(one), one.route_name())
        for one in transitions.of(model)
    ]
