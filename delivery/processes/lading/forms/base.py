"""What the actions on a bill of lading share."""

from functools import cached_property
from typing import Any, ClassVar

from django.utils.translation import gettext_lazy as _

from delivery.core.guarded import GuardedAction
from delivery.models import Lading
from delivery.processes.lading import figures, stakes
from portal.core import slips
from portal.core.hours import Moment
from portal.core.permissions import Permission
from portal.models import QueriedFigure
from portal.web.actions import Facts
from rulebook.contracts import ContractRules

State = Lading.State


def price_facts(row: Lading, rules: ContractRules) -> Facts:
    """The report that counts, and what the goods come to, while they have yet to be priced for good."""
    if row.deliverable and not row.by_letter:
        yield _("Quality"), figures.quality(row)
    if row.state not in (*Lading.UNCONFIRMED, *Lading.FILED):
        return
    if row.failed and not row.by_letter:
        yield _("What it costs"), stakes.of_failure(row, rules)
    elif (priced := figures.priced(row, rules)) and (beyond := stakes.of_weight(row, rules, priced.price)):
        yield _("What it costs"), beyond


class OnLading(GuardedAction):
    """`guard` narrows its `states` to the rows on which it can succeed. It takes the row, its rules and the moment."""

    model, permission = Lading, Permission.DECLARE
    states: ClassVar[tuple[str, ...]] = (State.CHECKING,)

    @classmethod
    def check(cls, row: Lading, moment: Moment) -> None:
        if cls.guard:
            cls.guard(row, figures.rules_of(row, moment.rulebook), moment)

    @cached_property
    def rules(self) -> ContractRules:
        return figures.rules_of(self.target)

    def flags(self) -> list[QueriedFigure]:
        return slips.flags([self.target.number, *figures.reports(self.target)])

    def fill(self, **stored: Any) -> None:
        """A form that is opened again starts from the values that it will replace."""
        self.initial = {name: value for name, value in stored.items() if value is not None} | dict(
            self.initial
        )


class ShowsPayment(OnLading):
    def costs(self) -> Facts:
        row = self.target
        yield from price_facts(row, self.rules)
        unpriced = row.state in (*Lading.UNCONFIRMED, *Lading.FILED)
        if unpriced and (row.by_letter or not row.failed) and (priced := figures.priced(row, self.rules)):
            yield from ((_("Working"), line.text) for line in priced.payment.working)


class BySeller(OnLading):
    actors = ("member",)


class ByBuyer(OnLading):
    actors = ("buyer_member",)
