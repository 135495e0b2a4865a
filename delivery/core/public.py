"""What the exchange publishes. No row names a client."""

from typing import Any

from django.db.models import Count, F, Min, QuerySet, Sum
from django.db.models.functions import Left

from delivery.models import Application, Declaration, Delivery, Efp, EfpIntention
from portal.core import clock
from rulebook.editions import editions
from rulebook.positions import LONG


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


def efps() -> QuerySet[Any]:
    done = Efp.objects.filter(state__in=Efp.APPROVED).values("day", "contract", "goods", "bonded")
    return done.annotate(total=Sum("lots"), count=Count("pk"), serial=Min("pk"))


def lading_intents() -> QuerySet[Any]:
    """Buyers' lots by port, from the close of the day on which they were filed (old Delivery 11)."""
    rows = Application.objects.filter(side=LONG).exclude(
        state__in=[Application.State.FILED, Application.State.WITHDRAWN]
    )
    return rows.values("day", "contract", "place").annotate(total=Sum("lots"), serial=Min("pk"))


def efp_intentions() -> QuerySet[EfpIntention]:
    return EfpIntention.objects.filter(state=EfpIntention.State.PUBLISHED, last_day__gte=clock.today())


def published_intentions() -> QuerySet[Declaration]:
    """Today's declarations that buyers can respond to (ZCE 72-74)."""
    by_response = [
        name for name, one in editions().items() if one.parameters().value("rolling_intents") == "responses"
    ]
    return Declaration.objects.filter(
        state=Declaration.State.PUBLISHED, day=clock.today(), contract__edition__in=by_response
    )


def intentions() -> QuerySet[Any]:
    """Those that have lots `left`."""
    return (
        published_intentions().annotate(left=F("lots") - Sum("responses__lots", default=0)).filter(left__gt=0)
    )
