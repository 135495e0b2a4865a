"""A seller takes a declaration back (Delivery 11 and 22)."""

from dataclasses import replace
from datetime import datetime

from delivery.core import declarations, registry
from delivery.models import Declaration
from portal.core import audit
from portal.core.permissions import Permission
from portal.core.transitions import Act
from rulebook.contracts import ROLLING, ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text


def _final_at(declaration: Declaration, rules: ContractRules) -> datetime:
    if declaration.process != ROLLING:
        return rules.moment(rules.timetable.submission_day)
    return rules.moment(
        declaration.day, "publication_time" if rules.value("rolling_review") else "market_close"
    )


class Withdrawal:
    """The usual way to take a declaration back. A process with another way gives a subclass."""

    def lock(self, declaration: Declaration) -> None:
        declarations.lock(declaration)

    def require_possible(self, declaration: Declaration, act: Act) -> None:
        """Refuse once it is published or matched. The time decides, because the step may be running late."""
        final_at = _final_at(declaration, act.rules)
        if declaration.state not in Declaration.UNACCEPTED and act.now >= final_at:
            text = Text(
                "{number} became final at {time} and cannot be withdrawn.",
                number=declaration.number,
                time=final_at,
            )
            raise Refusal(text, article=act.rules.article(declarations.article(declaration.process)))

    def carry_out(self, declaration: Declaration, act: Act) -> None:
        declarations.end([declaration], Declaration.State.WITHDRAWN)
        text = Text("Withdrew: {declaration}", declaration=declaration.described)
        audit.record(act.by, "withdrawn", declaration.number, text)


def _way(declaration: Declaration) -> Withdrawal:
    ways = (process.withdrawal(declaration) for process in registry.PROCESSES)
    return next(filter(None, ways), Withdrawal())


WITHDRAWALS = replace(
    declarations.DECISIONS,
    permission=Permission.DECLARE,
    lock=lambda declaration: _way(declaration).lock(declaration),
    at_another_stage=declarations.has_ended,
)


@WITHDRAWALS.transition(
    "withdraw",
    Text("Withdraw"),
    done=Text("The declaration is withdrawn, but for any lots that a buyer has taken."),
    actors="member",
    states=Declaration.STANDING,
    conditions=[lambda declaration, act: _way(declaration).require_possible(declaration, act)],
    route="declaration-withdraw",
)
def withdraw(declaration: Declaration, act: Act) -> None:
    _way(declaration).carry_out(declaration, act)
