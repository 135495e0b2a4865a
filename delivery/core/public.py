"""What the exchange publishes. No row names a client."""

from typing import Any

from django.db.models import F, Min, QuerySet, Sum
from django.db.models.functions import Left

from delivery.models import Declaration, Delivery


def declarations() -> QuerySet[Any]:
    """Published lots by place, for both processes (Delivery 11 and 22)."""
    return (
        Declaration.objects.filter(
            state__in=[Declaration.State.PUBLISHED, Declaration.State.MATCHED, Declaration.State.UNMATCHED]
        )
        .values("day", "contract", "contract__edition", "process", "place", "bonded")
        .annotate(name=F("place__name"), name_en=F("place__name_en"), total=Sum("lots"), serial=Min("pk"))
    )


def pairings() -> QuerySet[Any]:
    """Matched lots by pair of members (Delivery 14)."""
    return (
        Delivery.objects.filter(place__isnull=False)
        .values(
            "contract",
            "matching_day",
            buying_member=Left("buyer_id", 4),
            selling_member=Left("seller_id", 4),
            settlement_price=F("run__price"),
        )
        .annotate(total=Sum("lots"), serial=Min("pk"))
    )
