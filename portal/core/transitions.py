"""An action on a row is declared once, above the function that does it.

The declaration gives the transaction, the locks, the checks and the audit entry. `portal.web.transitions` makes
the button and the page from it, and `portal.api.cases` the route, so none of them can disagree with the service.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date, datetime
from functools import cached_property, wraps
from inspect import signature
from operator import attrgetter
from typing import Any, Generic, TypeVar

from django.db import transaction
from django.db.models import Model
from django.urls import reverse

from portal.core import audit, cases, hours
from portal.core.permissions import Permission, may, require
from portal.core.rules import Rulebook
from portal.models import User
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal, refusal_of
from rulebook.text import Text

Row = TypeVar("Row", bound=Model)
MomentOf = Callable[[str], hours.Moment]


class Act:
    """Who acts on a row, when, and under which rules. The time and the rules are read only if they are needed."""

    def __init__(self, workflow: "Workflow[Any]", row: Any, by: User, moment_of: MomentOf) -> None:
        self.by = by
        self._workflow = workflow
        self._row = row
        self._moment_of = moment_of

    @cached_property
    def moment(self) -> hours.Moment:
        return self._moment_of(self._workflow.exchange(self._row))

    @cached_property
    def rules(self) -> ContractRules:
        return self._workflow.rules(self._row, self.moment.rulebook)

    @property
    def now(self) -> datetime:
        return self.moment.now

    @property
    def today(self) -> date:
        return self.moment.today


# It changes nothing. It returns why the action cannot succeed, or raises a `Refusal` to cite an article as well.
Condition = Callable[[Any, Act], Text | None]
_DECLARED: defaultdict[type[Model], list["Transition"]] = defaultdict(list)


@dataclass(eq=False)
class Transition:
    """Decorates `function(row, act, *, fields...)`, which is then called as `function(row, by=user, fields...)`.

    A field's annotation carries its form field, as in `day: Annotated[date, DayField(label=...)]`.
    """

    workflow: "Workflow[Any]"
    # The last part of its address, on the site and in the API.
    slug: str
    title: Text
    _: KW_ONLY
    done: Text
    permission: Permission
    # The row's attributes that name the firms which may act. With none, any firm that sees the row may.
    actors: str | Sequence[str] | Callable[[Any], Iterable[str]] = ()
    states: Sequence[str] = ()
    # The deadline, and the article that sets it.
    before: Callable[[Any, ContractRules], datetime] | None = None
    article: str = ""
    # Tests of the row, each with what the user is told while it holds.
    unless: Mapping[Callable[[Any], object], Text] = field(default_factory=dict)
    conditions: Sequence[Condition] = ()
    # Trucks are weighed at any hour. Other business is not taken at night.
    any_hour: bool = False
    # A `needs_approval(...)`, where a firm can ask for a second user.
    approval: Callable[[Callable[..., Any]], Callable[..., Any]] | None = None
    intro: Text | None = None
    button: Text | None = None
    # An irrevocable action is first tried and undone, to show what will happen.
    confirm: bool = False
    # The slugs of the actions to offer beside this one's button.
    instead: Sequence[str] = ()
    # The name of its page's route, where that is not the model's section and the slug.
    route: str = ""

    def of(self, function: Callable[..., Any]) -> "Transition":
        row_name = next(iter(signature(function).parameters))

        @wraps(function)
        def service(*row: Any, by: User, **given: Any) -> Any:
            # A request that waited for approval gives its row by name.
            return self._carry_out(row[0] if row else given.pop(row_name), by, given)

        self.function = function
        self._service = self.approval(service) if self.approval else service
        _DECLARED[self.workflow.model].append(self)
        return self

    def __call__(self, *row: Any, by: User, **given: Any) -> Any:
        """Take the action. The result is what the function returns, or else the row."""
        return self._service(*row, by=by, **given)

    @transaction.atomic
    def _carry_out(self, row: Any, by: User, given: dict[str, Any]) -> Any:
        require(by, self.permission, *self.firms(row))
        moment = (hours.begin if self.any_hour else hours.begin_by_day)(self.workflow.exchange(row))
        self.workflow.lock(row)
        act = Act(self.workflow, row, by, lambda _: moment)
        self._check(row, act)
        # Whose turn it is may have changed while the lock was awaited.
        require(by, self.permission, *self.firms(row))
        if self.workflow.on_each_action:
            self.workflow.on_each_action(row, act)
        with audit.at_least(by, self.slug.replace("-", "_"), getattr(row, "timeline", row.number), self.done):
            result = self.function(row, act, **given)
        return row if result is None else result

    def _check(self, row: Any, act: Act) -> None:
        if self.states and row.state not in self.states:
            raise Refusal(self.workflow.at_another_stage(row))
        for holds, reason in self.unless.items():
            if holds(row):
                raise Refusal(reason)
        for condition in self.conditions:
            if why := condition(row, act):
                raise Refusal(why)
        if self.before:
            article = self.article and act.rules.article(self.article)
            act.moment.require_before(self.before(row, act.rules), article)

    def firms(self, row: Any) -> tuple[str, ...]:
        if callable(self.actors):
            return tuple(self.actors(row))
        names = [self.actors] if isinstance(self.actors, str) else self.actors
        return tuple(attrgetter(name)(row) for name in names)

    def obstacle(self, row: Any, user: User, moment_of: MomentOf = hours.current) -> Text | None:
        """Say why the action cannot succeed now, whatever is typed. It takes no lock."""
        return refusal_of(self._check, row, Act(self.workflow, row, user, moment_of))

    def is_offered(self, row: Any, user: User, moment_of: MomentOf = hours.current) -> bool:
        return may(user, self.permission, *self.firms(row)) and not self.obstacle(row, user, moment_of)

    def route_name(self) -> str:
        return self.route or f"{getattr(self.workflow.model, 'section', '')}-{self.slug}"

    def address(self, row: Any) -> str:
        return reverse(self.route_name(), args=[row.number])


@dataclass(frozen=True, eq=False)
class Workflow(Generic[Row]):
    """What the actions on one kind of row share."""

    model: type[Row]
    _: KW_ONLY
    # For the actions that name no other.
    permission: Permission
    exchange: Callable[[Row], str] = attrgetter("exchange_id")
    rules: Callable[[Any, Rulebook], ContractRules] = lambda row, rulebook: rulebook.agreed(row)
    # Takes the row's locks, always in the same order, and reads it again.
    lock: Callable[[Row], object] = cases.lock
    at_another_stage: Callable[[Row], Text] = cases.at_another_stage
    # Runs once the checks have passed, before the action's own function.
    on_each_action: Callable[[Row, Act], None] | None = None
    # The slugs whose buttons come first, in order. The others follow as they were declared.
    first_buttons: Sequence[str] = ()

    def transition(
        self, slug: str, title: Text, **declared: Any
    ) -> Callable[[Callable[..., Any]], Transition]:
        """Declare an action. The keywords are the fields of `Transition`."""
        return Transition(self, slug, title, **{"permission": self.permission, **declared}).of


def of(model: type[Model]) -> list[Transition]:
    """List every action on this kind of row, in the order of their buttons."""

    def rank(one: Transition) -> float:
        first = one.workflow.first_buttons
        return first.index(one.slug) if one.slug in first else float("inf")

    return sorted(_DECLARED.get(model, ()), key=rank)
