"""What the actions on a bill of lading share."""

from typing import Any, ClassVar

from delivery.models import Lading
from portal import clock
from portal.permissions import Permission
from portal.selectors.rules import Rulebook
from portal.web.cases import CaseAction
from rulebook.contracts import LADING, ContractRules

State = Lading.State


def rules_of(row: Lading) -> ContractRules:
    return Rulebook(clock.today()).of(row.delivery.contract).within(LADING)


class OnLading(CaseAction):
    """`when` narrows its `states` to the rows on which it makes sense."""

    model, permission = Lading, Permission.DECLARE
    states: ClassVar[tuple[str, ...]] = (State.CHECKING,)

    @staticmethod
    def when(row: Lading) -> Any:
        return True

    @classmethod
    def applies(cls, row: Lading) -> bool:
        return super().applies(row) and bool(cls.when(row))


class BySeller(OnLading):
    actors = ("member",)


class ByBuyer(OnLading):
    actors = ("buyer_member",)
