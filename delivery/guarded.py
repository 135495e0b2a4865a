"""Actions that are offered only while their service's guard lets them through."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from portal.models import Todo, User
from portal.services import hours
from portal.web.actions import Facts
from portal.web.cases import CaseAction
from rulebook.errors import Refusal
from rulebook.text import Text


def if_missed(user: User, subject: str, *kinds: str) -> Facts:
    """What the firm's open to-dos of these kinds say will happen."""
    rows = Todo.objects.filter(subject=subject, party=user.party_id, kind__in=kinds, state=Todo.State.OPEN)
    return [(_("If this is not done"), one.consequence) for one in rows.order_by("due_at") if one.consequence]


class GuardedAction(CaseAction):
    @classmethod
    def check(cls, row: Any, moment: hours.Moment) -> None:
        """Raise the refusal that the service would raise now, whatever is typed."""

    @classmethod
    def obstacle(cls, row: Any) -> Text | None:
        if stage := super().obstacle(row):
            return stage
        try:
            cls.check(row, hours.current(row.exchange_id))
        except Refusal as refusal:
            return refusal.text
        return None

    def costs(self) -> Facts:
        """What taking the action commits the firm to."""
        return ()

    def about(self) -> Facts:
        return [*super().about(), *self.costs(), *if_missed(self.user, self.target.number, self.slug)]
