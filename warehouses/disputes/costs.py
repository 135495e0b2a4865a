"""The money of a dispute: who bears its costs, and compensation (Iron Ore 44-52 and 81, LPG 32)."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from invoicing.ledger.integrity import LIVE_CASES
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind, Pot
from rulebook.text import Text
from rulebook.working import ZERO, Worked
from warehouses.models import Dispute


def _answerable(dispute: Dispute) -> Purse:
    return Purse(Pot.FUNDS, dispute.answerable)


def settle(
    dispute: Dispute, day: date, payee: Purse | None = None, cost: Decimal = ZERO, article: str = ""
) -> None:
    """Pay the cost from the owner's advance and return the rest. A warehouse at fault makes the owner whole."""
    journal = Journal(dispute.exchange_id, day, [dispute.number])
    advance = Purse.of(dispute.owner_id, Pot.SECURITY, dispute.number)
    if payee:
        text = Text("The costs, paid from the owner's advance: {amount}", amount=cost)
        journal.charge(
            Kind.DISPUTE_COSTS, advance, payee, Worked.of(cost, text, article=article), dispute.number
        )
    if dispute.warehouse_at_fault:
        text = Text(
            "The objection was right, so {firm} bears the costs: {amount}",
            firm=dispute.answerable,
            amount=cost,
        )
        journal.move(
            Kind.DISPUTE_COSTS,
            _answerable(dispute),
            advance.owners_funds,
            Worked.of(cost, text, article=article),
            dispute.number,
        )
    journal.give_back(Kind.REFUND, advance)
    journal.post()


def shift(dispute: Dispute, day: date, cost: Decimal) -> None:
    """Move the costs to the other party, because an amended report has turned the finding round."""
    owner = Purse.of(dispute.owner_id)
    other = _answerable(dispute)
    payer, payee = (other, owner) if dispute.warehouse_at_fault else (owner, other)
    text = Text("The report was amended, so the costs change hands: {amount}", amount=cost)
    journal = Journal(dispute.exchange_id, day)
    journal.move(Kind.DISPUTE_COSTS, payer, payee, Worked.of(cost, text), dispute.number)
    journal.post()


def added_to(dispute: Dispute, verdict: Text, cost: Decimal) -> Text:
    """Add to a verdict who bears its costs."""
    if not cost:
        return verdict
    firm = dispute.answerable if dispute.warehouse_at_fault else dispute.member
    return Text("{verdict} {firm} bears the costs of {amount} yuan.", verdict=verdict, firm=firm, amount=cost)


def compensate(dispute: Dispute, day: date, amount: Worked) -> None:
    """Pay the owner from the warehouse's funds. What they lack becomes a debt to the exchange (Iron Ore 52)."""
    journal = Journal(dispute.exchange_id, day)
    journal.move(Kind.COMPENSATION, _answerable(dispute), Purse.of(dispute.owner_id), amount, dispute.number)
    journal.post()


@LIVE_CASES.append
def _holding_money() -> Iterator[str]:
    rows = Dispute.objects.filter(state__in=Dispute.UNDECIDED)
    return (row.number for row in rows.only("pk"))
