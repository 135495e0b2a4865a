"""What is where."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from decimal import Decimal

from django.db.models import F, QuerySet, Sum

from portal.models import User
from rulebook.matching import Stock
from warehouses.models import Designation, Movement, Receipt


def free_lots(owners: Iterable[str], product: str) -> dict[str, Counter[Stock]]:
    rows = Receipt.objects.filter(owner__in=list(owners), registration__product=product, held_for="")
    free: dict[str, Counter[Stock]] = defaultdict(Counter)
    for owner, place, bonded, lots in rows.values_list(
        "owner", "registration__place", "registration__bonded"
    ).annotate(total=Sum("lots")):
        free[owner][Stock(place, bonded)] = lots
    return free


def premiums(product: str) -> dict[str, Decimal]:
    return dict(Designation.objects.filter(product=product).values_list("place", "premium"))


def history(user: User, receipt: Receipt) -> QuerySet[Movement]:
    """The movements of a receipt's units. A member sees those made while its own clients held them."""
    return (
        Movement.objects.restrict(user)
        .filter(
            registration=receipt.registration_id,
            first_unit__lt=receipt.end,
            lots__gt=receipt.first_unit - F("first_unit"),
        )
        .order_by("pk")
    )
