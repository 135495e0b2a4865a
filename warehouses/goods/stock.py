"""Questions about the goods at each place: their lots, premiums, title and limits."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django.db.models import Exists, F, OuterRef, QuerySet, Sum

from portal.models import Party, User, member_of
from rulebook.contracts import ContractRules, rules_for_goods
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.prices import Premiums
from rulebook.text import Text, trimmed
from warehouses.models import (
    Certificate,
    Designation,
    Epidemic,
    LoadIn,
    LoadOut,
    Movement,
    PickupPoint,
    Place,
    Receipt,
)


def free_lots(owners: Iterable[str], product: str) -> dict[str, Counter[Stock]]:
    rows = Receipt.objects.filter(owner__in=list(owners), registration__product=product, held_for="")
    free: dict[str, Counter[Stock]] = defaultdict(Counter)
    for owner, place, bonded, lots in rows.values_list(
        "owner", "registration__place", "registration__bonded"
    ).annotate(total=Sum("lots")):
        free[owner][Stock(place, bonded)] = lots
    return free


def premiums(product: str) -> dict[str, Decimal]:
    """Give each place's premium. A factory with a dynamic one has none, and settles with the owner (Iron Ore 39)."""
    dynamic = PickupPoint.objects.filter(place=OuterRef("place"), product=product, dynamic=True)
    rows = Designation.objects.filter(product=product).values_list("place", "premium", Exists(dynamic))
    return {place: Decimal(0) if is_dynamic else premium for place, premium, is_dynamic in rows}


def require_daily_room(
    place: str, product: str, day: date, *, booked: Decimal, more: Decimal, field: str = ""
) -> None:
    """Refuse to book more for a day than the place's daily speed, if it has one. The caller has locked the place."""
    here = Designation.objects.filter(place=place, product=product)
    speed = here.values_list("daily_speed", flat=True).first()
    if speed and booked + more > speed:
        text = Text(
            "{place} loads {speed} a day, and {booked} are booked for {day}.",
            place=place,
            speed=trimmed(speed),
            booked=trimmed(booked),
            day=day,
        )
        raise Refusal(text, field=field)


def lots_in_store(place: Place, rules: ContractRules) -> int:
    """Count what takes up a place's capacity: receipts, goods that are coming, and goods not yet taken away."""
    here = {"place": place, "product": rules.code.product.code}
    receipts = Receipt.objects.filter(
        registration__place=place, registration__product=here["product"], deregistered=False
    )
    coming = LoadIn.objects.filter(**here, state__in=LoadIn.TAKES_ROOM)
    leaving = LoadOut.objects.filter(**here, state=LoadOut.State.OPEN)
    left = leaving.aggregate(total=Sum(F("quantity") - F("loaded"), default=0))["total"]
    lots = sum(rows.aggregate(total=Sum("lots", default=0))["total"] for rows in (receipts, coming))
    return int(lots + math.ceil(left / rules.quantity(1)))


def chain_of_title(receipt: Receipt) -> QuerySet[Movement]:
    return Movement.objects.filter(
        registration=receipt.registration_id,
        first_unit__lt=receipt.end,
        lots__gt=receipt.first_unit - F("first_unit"),
    ).order_by("pk")


def as_read_by(user: User, movements: list[Movement]) -> list[Movement]:
    """Blank the owners that this user may not see. A member sees only its own clients."""
    if user.party.kind == Party.Kind.MEMBER:
        for movement in movements:
            if member_of(movement.owner_id) != user.party_id:
                movement.owner_id = movement.subject = ""
    return movements


def qualification(
    account: str, rules: ContractRules, day: date, rule: str = "certificate_required"
) -> Certificate | None:
    """Give the client's valid certificate where the product needs one, and refuse if there is none (LPG 17 and 39)."""
    if not rules.has_rule(rule):
        return None
    filed = Certificate.objects.filter(
        account=account, product=rules.code.product.code, state=Certificate.State.FILED, valid_until__gte=day
    )
    if certificate := filed.last():
        return certificate
    text = Text(
        "{account} has no valid qualification certificate on file. Its member must file one.", account=account
    )
    raise Refusal(text, article=rules.parameter(rule).article)


def lots_by_premium(holds: Iterable[str]) -> dict[str, Counter[Premiums]]:
    """Count the lots held for each number, by the premiums that they carry, oldest first."""
    lots: dict[str, Counter[Premiums]] = defaultdict(Counter)
    for receipt in (
        Receipt.objects.filter(held_for__in=holds).select_related("registration").order_by("registration_id")
    ):
        lots[receipt.held_for][receipt.registration.premiums] += receipt.lots
    return lots


def in_epidemic(product: str, day: date) -> dict[str, Epidemic]:
    """Give the places that lie in an epidemic area on that day."""
    rows = (
        Epidemic.objects.filter(product=product, day__lte=day).exclude(resumes_on__lte=day).order_by("-day")
    )
    return {
        place.pk: epidemic for epidemic in rows.prefetch_related("places") for place in epidemic.places.all()
    }


def require_no_epidemic(rules: ContractRules, place: str, day: date, *, from_next_day: bool = False) -> None:
    epidemic = rules.has_rule("epidemic_rules") and in_epidemic(rules.code.product.code, day).get(place)
    if epidemic and not (from_next_day and epidemic.day == day):
        text = Text("{place} lies in the epidemic area {name}.", place=place, name=epidemic.name)
        raise Refusal(text, article="DCE 2013 137" if from_next_day else "Egg 78", field="place")


def require_unexpired(hold: str, business_day: date) -> None:
    expired = Receipt.objects.filter(held_for=hold, registration__expires_on__lt=business_day)
    if product := expired.values_list("registration__product", flat=True).first():
        raise Refusal(
            Text("Some of these receipts have expired, so this can only be rejected."),
            article=rules_for_goods(product, business_day).article("Iron Ore 38"),
        )
