"""Balances. They are always derived from the legs."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import F, QuerySet, Sum
from django.db.models.lookups import LessThan

from invoicing.models import Leg, Pot
from portal.models import User
from rulebook.working import ZERO


def funds(exchange: str, member: str) -> Decimal:
    legs = Leg.objects.filter(exchange=exchange, party=member, pot=Pot.FUNDS)
    return legs.aggregate(total=Sum("amount"))["total"] or ZERO


def funds_by_member(exchange: str, through: date = date.max) -> dict[str, Decimal]:
    legs = Leg.objects.filter(exchange=exchange, pot=Pot.FUNDS, day__lte=through)
    return defaultdict(lambda: ZERO, legs.values_list("party").annotate(total=Sum("amount")))


def trial_balance(user: User, day: date) -> dict[str, Any]:
    """Total every kind of account through a day. These are the exchange's books, so what it owes others is a credit."""
    debits: dict[str, Decimal] = {}
    credits: dict[str, Decimal] = {}
    legs: QuerySet[Leg, Any] = Leg.objects.restrict(user).filter(day__lte=day)
    for pot, is_debit, total in legs.values_list("pot", LessThan(F("amount"), 0)).annotate(Sum("amount")):
        (debits if is_debit else credits)[pot] = abs(total)
    rows = [
        {"pot": pot.value, "name": str(pot.label), "debits": out, "credits": into, "balance": into - out}
        for pot in Pot
        for out, into in [(debits.get(pot, ZERO), credits.get(pot, ZERO))]
    ]
    debtors_first = sorted(
        funds_by_member(user.party_id, day).items(), key=lambda item: (item[1] >= 0, item[0])
    )
    return {
        "day": day,
        "rows": rows,
        "debits": sum(debits.values(), ZERO),
        "credits": sum(credits.values(), ZERO),
        "members": [{"member": member, "funds": total} for member, total in debtors_first],
    }


def moved_into(held_for: str, kind: str) -> Decimal:
    """Sum what entries of one kind have added, on balance, to the holding purses of a delivery."""
    legs = Leg.objects.filter(held_for=held_for, entry__kind=kind).exclude(held_for="")
    return legs.aggregate(total=Sum("amount"))["total"] or ZERO


def entries_about(user: User, subject: str) -> list[dict[str, Any]]:
    """List the entries about a subject that touch the user's firm, each with both of its ends."""
    entries: dict[int, dict[str, Any]] = {}
    mine = Leg.objects.restrict(user).filter(entry__subject=subject).values("entry")
    for leg in Leg.objects.filter(entry__in=mine).select_related("entry").order_by("pk"):
        entries.setdefault(leg.entry_id, {"entry": leg.entry})["to" if leg.amount > 0 else "from"] = leg.purse
    return list(entries.values())
