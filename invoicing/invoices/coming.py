"""What the invoices step of the coming closes will take out of a member's funds."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q

from invoicing.invoices import charging
from invoicing.ledger.journal import Journal
from invoicing.models import Billing, Kind, Pot
from portal.core import clock
from portal.core.rules import Rulebook
from rulebook.text import Text

_KINDS: dict[str, Text] = {
    Kind.WITHHOLDING: Text("Withheld for a late invoice"),
    Kind.LATE_FEE: Text("Late fee"),
    Kind.LATE_FEE_REFUND: Text("Late fee returned"),
    Kind.VAT_COMPENSATION: Text("VAT compensation"),
}


class Charge(NamedTuple):
    day: date
    subject: str
    url: str
    account: str
    kind: Text
    amount: Decimal


def charges_to_funds(exchange: str, member: str, rulebook: Rulebook, through: date) -> list[Charge]:
    """List the charges of each close up to `through`, if nobody acts, for goods that have been handed over.

    It runs the step's own code on a journal that is never posted.
    """
    # A seller's late billings, and a buyer's whose fees new terms may take back.
    at_risk = Q(seller__member=member, due_day__lte=through) | Q(buyer__member=member, late_fee__gt=0)
    rows = Billing.objects.filter(at_risk, exchange=exchange, state=Billing.State.OPEN, retained=True)
    rows = rows.select_related("contract").prefetch_related("invoices").order_by("pk")
    billings = {one.pk: one for one in rows}
    if not billings:
        return []
    journal = Journal(exchange, rulebook.business_day(exchange, clock.now()), billings)
    waiting = [(one, rulebook.agreed(one)) for one in billings.values()]
    while waiting and journal.day <= through:
        waiting = [(one, rules) for one, rules in waiting if not charging.apply(one, rules, journal)]
        journal.day = rulebook.calendar.add_trading_days(journal.day, 1)
    found = []
    for index, (entry, source, _) in enumerate(journal.transfers):
        if (source.pot, source.party) == (Pot.FUNDS, member):
            # A top-up comes just before the charge that it covers.
            cause = journal.transfers[index + 1][0] if entry.kind == Kind.TOP_UP else entry
            billing = billings[entry.subject]
            found.append(
                Charge(
                    entry.day,
                    billing.subject,
                    billing.url,
                    source.account or "",
                    _KINDS[cause.kind],
                    entry.amount,
                )
            )
    return found
