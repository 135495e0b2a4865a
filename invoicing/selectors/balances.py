"""Balances. They are always derived from the legs."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet, Sum

from invoicing.models import Leg, Pot
from portal.compiled import Compiled
from portal.models import User
from rulebook.working import ZERO


@Compiled
def _funds(exchange: str, member: str) -> QuerySet[Leg, Any]:
    legs = Leg.objects.filter(exchange=exchange, party=member, pot=Pot.FUNDS)
    return legs.values_list("party").annotate(total=Sum("amount"))


def funds(exchange: str, member: str) -> Decimal:
    return sum((total for _, total in _funds.rows(exchange, member)), ZERO)


@Compiled
def _totals(exchange: str, through: date) -> QuerySet[Leg, Any]:
    legs = Leg.objects.filter(exchange=exchange, pot=Pot.FUNDS, day__lte=through)
    return legs.values_list("party").annotate(total=Sum("amount"))


def funds_by_member(exchange: str, through: date = date.max) -> dict[str, Decimal]:
    return defaultdict(lambda: ZERO, _totals.rows(exchange, through))


def trial_balance(user: User, day: date) -> dict[str, Any]:
    """Every kind of account through a day, as the exchange's books: what it owes others is a credit."""
    legs = Leg.objects.restrict(user).filter(day__lte=day)
    totals = legs.values_list("pot").annotate(
        debits=Sum("amount", filter=Q(amount__lt=0), default=ZERO),
        credits=Sum("amount", filter=Q(amount__gt=0), default=ZERO),
    )
    by_pot = {pot: (abs(debits), credits) for pot, debits, credits in totals}
    rows = [
        {
            "pot": pot.value,
            "name": str(pot.label),
            "debits": debits,
            "credits": credits,
            "balance": credits - debits,
        }
        for pot in Pot
        for debits, credits in [by_pot.get(pot, (ZERO, ZERO))]
    ]
    members = sorted(funds_by_member(user.party_id, day).items(), key=lambda item: (item[1] >= 0, item[0]))
    return {
        "day": day,
        "rows": rows,
        "debits": sum((debits for debits, _ in by_pot.values()), ZERO),
        "credits": sum((credits for _, credits in by_pot.values()), ZERO),
        "members": [{"member": member, "funds": total} for member, total in members],
    }


def moved_into(held_for: str, kind: str) -> Decimal:
    """What entries of one kind have added, on balance, to the holding purses of a delivery."""
    legs = Leg.objects.filter(held_for=held_for, entry__kind=kind).exclude(held_for="")
    return legs.aggregate(total=Sum("amount"))["total"] or ZERO


def entries_about(user: User, subject: str) -> list[dict[str, Any]]:
    """The entries about a subject that touch the user's firm, each with both of its ends."""
    mine = Leg.objects.restrict(user).filter(entry__subject=subject).values("entry")
    entries: dict[int, dict[str, Any]] = {}
    for leg in Leg.objects.filter(entry__in=mine).select_related("entry").order_by("pk"):
        entries.setdefault(leg.entry_id, {"entry": leg.entry})["to" if leg.amount > 0 else "from"] = leg.purse
    return list(entries.values())
