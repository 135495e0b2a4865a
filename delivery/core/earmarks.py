"""A buyer's member sets funds aside for one delivery (Delivery 16)."""

from decimal import Decimal
from operator import attrgetter
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from delivery.core.announcing import payment_todo
from delivery.core.cash import buyers_purse
from delivery.models import Delivery
from invoicing.funds import funds
from invoicing.ledger import balances
from invoicing.ledger.journal import Journal, holdings
from invoicing.models import Kind
from portal import db
from portal.core import audit, todos
from portal.core.permissions import Permission
from portal.core.transitions import Act, Workflow
from portal.formatting import money
from portal.web.actions import Facts
from portal.web.fields import AmountField
from portal.web.transitions import TransitionForm, form_for
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import ZERO

PAYMENTS = Workflow(
    Delivery,
    permission=Permission.PAY,
    exchange=attrgetter("contract.exchange_id"),
    rules=lambda delivery, rulebook: rulebook.agreed(delivery).within(delivery.process),
    lock=lambda delivery: delivery.refresh_from_db(fields=["state"]),
)
_AMOUNT = AmountField(
    label=_("Amount to earmark (yuan)"),
    help_text=_("This replaces any earlier earmark. Enter 0 to release it."),
)


def earmarked(delivery: Delivery) -> Decimal:
    return balances.moved_into(delivery.number, Kind.EARMARK)


def _awaits_payment(delivery: Delivery, act: Act) -> None:
    if delivery.state == Delivery.State.AWAITING_GOODS:
        raise Refusal(Text("The payment is not known until the handover has been confirmed."))
    act.moment.require_before(act.rules.payment_time(delivery.handover_day), act.rules.article("Delivery 16"))
    if delivery.state != Delivery.State.MATCHED:
        raise Refusal(Text("The handover of this delivery has passed."))


@PAYMENTS.transition(
    "earmark",
    Text("Earmark funds"),
    intro=Text(
        "On the handover day, the payment is taken from your funds without any action of "
        "yours. An earmark makes sure that a shortfall falls on another delivery."
    ),
    done=Text("The earmark is set."),
    actors="buyer_member",
    conditions=[_awaits_payment],
    route="earmark",
)
def earmark(delivery: Delivery, act: Act, *, amount: Annotated[Decimal, _AMOUNT]) -> None:
    """Set this much of the member's funds aside for one delivery, in place of any earlier earmark."""
    exchange = delivery.contract.exchange_id
    db.lock(f"funds {delivery.buyer_member}")
    journal = Journal(exchange, act.moment.business_day, [delivery.number])
    purse = buyers_purse(delivery)
    before = earmarked(delivery)
    limit = max(delivery.payment - journal.held[purse] + before, ZERO)
    if amount > limit:
        raise Refusal(
            Text("Only {limit} yuan of this delivery are left to pay.", limit=limit), field="amount"
        )
    if amount > before:
        funds.require_free(exchange, delivery.buyer_member, amount - before)
        journal.move(Kind.EARMARK, purse.owners_funds, purse, amount - before, delivery.number)
    else:
        journal.move(Kind.EARMARK, purse, purse.owners_funds, before - amount, delivery.number)
    journal.post()
    if amount < limit:
        todos.open_all([payment_todo(delivery, act.rules, limit - amount)])
    else:
        todos.close("pay", [delivery.number])
    text = Text("The buyer earmarked {amount} yuan.", amount=amount)
    audit.record(act.by, "earmarked", delivery.number, text)


@form_for(earmark)
class Earmark(TransitionForm):
    def prepare_page(self) -> None:
        delivery = self.target
        self.earmarked = earmarked(delivery)
        self.advance = holdings([delivery.number])[buyers_purse(delivery)] - self.earmarked
        self.funds = balances.funds(delivery.contract.exchange_id, delivery.buyer_member)
        self.initial["amount"] = max(
            min(delivery.payment - self.advance, self.earmarked + max(self.funds, ZERO)), ZERO
        )
        super().prepare_page()

    def costs(self) -> Facts:
        return [
            (_("Advance (yuan)"), money(self.advance)),
            (_("Earmarked (yuan)"), money(self.earmarked)),
            (_("Free funds (yuan)"), money(self.funds)),
        ]
