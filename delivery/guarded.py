"""Actions that are offered only while their service's guard lets them through."""

from collections.abc import Callable
from typing import Any, ClassVar

from django.utils.translation import gettext_lazy as _

from portal.models import Todo, User
from portal.services import hours
from portal.web.actions import Action, Facts
from portal.web.cases import CaseAction
from rulebook.errors import Refusal
from rulebook.text import Text

Guard = Callable[[Any, hours.Moment], None]
MomentOf = Callable[[str], hours.Moment]


def if_missed(user: User, subject: str, *kinds: str) -> Facts:
    """What the firm's open to-dos of these kinds say will happen."""
    rows = Todo.objects.filter(subject=subject, party=user.party_id, kind__in=kinds, state=Todo.State.OPEN)
    return [(_("If this is not done"), one.consequence) for one in rows.order_by("due_at") if one.consequence]


def _refusal_of(guard: Guard, row: Any, moment: hours.Moment) -> Text | None:
    try:
        guard(row, moment)
    except Refusal as refusal:
        return refusal.text
    return None


class Guarded(Action):
    """For a row that is not a case. `guard` takes no lock, and raises what the service would."""

    guard: ClassVar[Guard]
    # The kind of the to-do that leads here.
    todo_kind: ClassVar[str] = ""

    @classmethod
    def obstacle(cls, row: Any, moment_of: MomentOf = hours.current) -> Text | None:
        """A list passes a cached `moment_of`, so that its rows read the clock once between them."""
        return _refusal_of(cls.guard, row, moment_of(getattr(row, "contract", row).exchange_id))

    def prepare_page(self) -> None:
        self.closed = self.obstacle(self.target)

    def about(self) -> Facts:
        return [*super().about(), *if_missed(self.user, self.target.number, self.todo_kind)]


class GuardedAction(CaseAction):
    # For an action whose whole `check` is one function of its service.
    guard: ClassVar[Guard | None] = None
    # The kind of the to-do that leads here, where that is not the slug.
    todo_kind: ClassVar[str] = ""

    @classmethod
    def check(cls, row: Any, moment: hours.Moment) -> None:
        """Raise the refusal that the service would raise now, whatever is typed."""
        if cls.guard:
            cls.guard(row, moment)

    @classmethod
    def obstacle(cls, row: Any) -> Text | None:
        return super().obstacle(row) or _refusal_of(cls.check, row, hours.current(row.exchange_id))

    def costs(self) -> Facts:
        """What taking the action commits the firm to."""
        return ()

    def about(self) -> Facts:
        return [
            *super().about(),
            *self.costs(),
            *if_missed(self.user, self.target.number, self.todo_kind or self.slug),
        ]
