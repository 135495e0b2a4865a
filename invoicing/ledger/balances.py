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


def _funds(exchange: str, member: str) -> QuerySet[Leg, Any]:
    legs = Leg.objects.filter(exchange=exchange, party=member, pot=Pot.FUNDS)
    return legs.values_list("party").annotate(total=Sum("amount"))


def funds(exchange: str, member: str) -> Decimal:
    return sum((total for _, total in _funds(exchange, member)), ZERO)


def _totals(exchange: str, through: date) -> QuerySet[Leg, Any]:
    legs = Leg.objects.filter(exchange=exchange, pot=Pot.FUNDS, day__lte=through)
    return legs.values_list("party").annotate(total=Sum("amount"))


def funds_by_member(exchange: str, through: date = date.max) -> dict[str, Decimal]:
    return defaultdict(lambda: ZERO, _totals(exchange, through))


def _turnover(user: User, through: date) -> QuerySet[Leg, Any]:
    legs = Leg.objects.restrict(user).filter(day__lte=through)
    return legs.values_list("pot", LessThan(F("amount"), 0)).annotate(total=Sum("amount"))


def trial_balance(user: User, day: date) -> dict[str, Any]:
    """Every kind of account through a day, as the exchange's books: what it owes others is a credit."""
    debits: dict[str, Decimal] = {}
    credits: dict[str, Decimal] = {}
    for pot, is_debit, total in _turnover(user, day):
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
    """What entries of one kind have added, on balance, to the holding purses of a delivery."""
    legs = Leg.objects.filter(held_for=held_for, entry__kind=kind).exclude(held_for="")
    return legs.aggregate(total=Sum("amount"))["total"] or ZERO


def _legs_about(user: User, subject: str) -> QuerySet[Leg]:
    mine = Leg.objects.restrict(user).filter(entry__subject=subject).values("entry")
    return Leg.objects.filter(entry__in=mine).select_related("entry").order_by("pk")


def entries_about(user: User, subject: str) -> list[dict[str, Any]]:
    """The entries about a subject that touch the user's firm, each with both of its ends."""
    entries: dict[int, dict[str, Any]] = {}
    for leg in _legs_about(user, subject):
        entries.setdefault(leg.entry_id, {"entry": leg.entry})["to" if leg.amount > 0 else "from"] = leg.purse
    return list(entries.values())
