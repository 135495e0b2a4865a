"""Actions that are offered only while their service's guard lets them through."""

from collections.abc import Callable
from typing import Any, ClassVar

from portal.core import hours
from portal.web.actions import Action, Facts
from portal.web.cases import CaseAction
from rulebook.errors import refusal_of
from rulebook.text import Text

Guard = Callable[[Any, hours.Moment], None]
MomentOf = Callable[[str], hours.Moment]


class Guarded(Action):
    """For a row that is not a case. `guard` takes no lock, and raises what the service would."""

    guard: ClassVar[Guard]

    @classmethod
    def obstacle(cls, row: Any, moment_of: MomentOf = hours.current) -> Text | None:
        """A list passes a cached `moment_of`, so that its rows read the clock once between them."""
        return refusal_of(cls.guard, row, moment_of(getattr(row, "contract", row).exchange_id))

    def prepare_page(self) -> None:
        self.closed = self.obstacle(self.target)


class GuardedAction(CaseAction):
    # For an action whose whole `check` is one function of its service.
    guard: ClassVar[Callable[..., None] | None] = None

    @classmethod
    def check(cls, row: Any, moment: hours.Moment) -> None:
        """Raise the refusal that the service would raise now, whatever is typed."""
        if cls.guard:
            cls.guard(row, moment)

    @classmethod
    def obstacle(cls, row: Any) -> Text | None:
        return super().obstacle(row) or refusal_of(cls.check, row, hours.current(row.exchange_id))

    def costs(self) -> Facts:
        """What taking the action commits the firm to."""
        return ()

    def about(self) -> Facts:
        return [*super().about(), *self.costs()]
