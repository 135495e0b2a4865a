"""The exchange's review of a declaration (Delivery 11)."""

from datetime import datetime

from django.utils.translation import gettext_lazy as _

from delivery.core import declarations, invitations, offers
from delivery.core.declarations import DECISIONS
from delivery.models import Declaration
from portal.core import audit, clock, todos
from portal.core.transitions import Act
from portal.models import Todo
from portal.web.actions import Facts
from portal.web.fields import Reason
from portal.web.transitions import TransitionForm, form_for
from rulebook.contracts import ContractRules
from rulebook.positions import SHORT
from rulebook.text import Text

State = Declaration.State


def ask(declaration: Declaration, rules: ContractRules) -> None:
    contract = declaration.contract
    day = declaration.day
    due_at = rules.moment(day, "publication_time")
    consequence = Text(
        "The declaration is not published on time. If nobody reviews it by the close, it lapses and the seller "
        "misses today's match."
    )
    # A site can confirm an offer after the time of publication.
    if clock.now() >= due_at:
        due_at = rules.moment(day)
        consequence = Text("The declaration lapses, and the seller misses today's match.")
    review = Todo(
        exchange_id=contract.exchange_id,
        party_id=contract.exchange_id,
        kind="review",
        subject=declaration.number,
        title=Text("Review: {declaration}", declaration=declaration.described),
        consequence=consequence,
        due_at=due_at,
        url=approve.address(declaration),
    )
    todos.open_all([review])


def _close(declaration: Declaration, rules: ContractRules) -> datetime:
    return rules.moment(declaration.day)


@DECISIONS.transition(
    "approve",
    Text("Approve"),
    done=Text("The declaration is approved."),
    actors="contract.exchange_id",
    states=[State.PENDING],
    before=_close,
    article="Delivery 11",
    instead=["reject"],
    route="declaration-approve",
)
def approve(declaration: Declaration, act: Act) -> None:
    """Approve the declaration. After the time of publication, publish it at once."""
    late = act.now >= act.rules.moment(declaration.day, "publication_time")
    declaration.state = State.PUBLISHED if late else State.APPROVED
    declaration.save(update_fields=["state"])
    if late:
        invitations.invite_buyers(declaration.contract, act.rules, declaration.day)
    todos.close("review", [declaration.number])
    audit.record(
        act.by, "approved", declaration.number, Text("Approved: {request}", request=declaration.described)
    )


@form_for(approve)
class Approve(TransitionForm):
    def about(self) -> Facts:
        row = self.target
        short = offers.net_lots(row.account, row.contract, row.day, SHORT)
        return [*super().about(), (_("Net short position (lots)"), short)]


@DECISIONS.transition(
    "reject",
    Text("Reject"),
    done=Text("The declaration is rejected, and its receipts are free again."),
    actors="contract.exchange_id",
    states=[State.PENDING],
    before=_close,
    article="Delivery 11",
    route="declaration-reject",
)
def reject(declaration: Declaration, act: Act, *, reason: Reason) -> None:
    declarations.turn_down(act.by, declaration, reason)
