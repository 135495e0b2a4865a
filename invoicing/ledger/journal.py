"""The only code that writes to the ledger."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.db.models import Sum

from invoicing.models import HOLDING, Entry, Kind, Leg, Pot
from portal import db
from portal.models import member_of
from rulebook.working import ZERO, Line, Worked


class Purse(NamedTuple):
    """One ledger account. A member's funds are one sum; `account` only says which client a movement was for."""

    pot: str
    party: str
    account: str | None = None
    held_for: str = ""

    @classmethod
    def of(cls, account: str, pot: str = Pot.FUNDS, held_for: str = "") -> "Purse":
        return cls(pot, member_of(account), account, held_for)

    @property
    def owners_funds(self) -> "Purse":
        return Purse(Pot.FUNDS, self.party, self.account)


def holdings(held_for: Iterable[str]) -> dict[Purse, Decimal]:
    """Sum what is in the holding purses of these deliveries or obligations."""
    legs = Leg.objects.filter(held_for__in=list(held_for)).exclude(held_for="")
    totals = legs.values_list("pot", "party", "account", "held_for").annotate(total=Sum("amount"))
    return defaultdict(lambda: ZERO, {Purse(*row[:4]): row[4] for row in totals})


class Journal:
    """Transfers of one business day, gathered and then posted in a few queries. Zero amounts are skipped."""

    def __init__(self, exchange: str, day: date, held_for: Iterable[str] = ()) -> None:
        self.exchange = exchange
        self.day = day
        self.held = holdings(held_for)
        self.transfers: list[tuple[Entry, Purse, Purse]] = []

    def exchanges(self, pot: Pot) -> Purse:
        return Purse(pot, self.exchange)

    def move(
        self,
        kind: Kind,
        source: Purse,
        target: Purse,
        amount: Worked | Decimal,
        subject: str,
        *,
        reverses: Entry | None = None,
    ) -> None:
        worked = amount if isinstance(amount, Worked) else Worked(amount, ())
        if worked.result:
            self.held[source] -= worked.result
            self.held[target] += worked.result
            entry = Entry(
                exchange_id=self.exchange,
                day=self.day,
                kind=kind,
                subject=subject,
                amount=worked.result,
                working=worked.working,
                reverses=reverses,
            )
            self.transfers.append((entry, source, target))

    def charge(self, kind: Kind, source: Purse, target: Purse, amount: Worked, subject: str) -> None:
        """Pay from a holding purse. What it lacks comes from its owner's funds, even if that leaves a debt."""
        if source.pot in HOLDING:
            self.move(
                Kind.TOP_UP,
                source.owners_funds,
                source,
                max(amount.result - self.held[source], ZERO),
                subject,
            )
        self.move(kind, source, target, amount, subject)

    def give_back(self, kind: Kind, purse: Purse, *working: Line) -> None:
        """Empty a holding purse into its owner's funds."""
        self.move(kind, purse, purse.owners_funds, Worked(self.held[purse], working), purse.held_for)

    @transaction.atomic(savepoint=False)
    def post(self) -> list[Entry]:
        entries = db.insert([entry for entry, _, _ in self.transfers])
        db.copy_rows(
            Leg,
            ["exchange", "day", "entry", "pot", "party", "account", "held_for", "amount"],
            (
                (self.exchange, self.day, entry.pk, *purse, amount)
                for entry, source, target in self.transfers
                for purse, amount in ((source, -entry.amount), (target, entry.amount))
            ),
        )
        self.transfers = []
        return entries
