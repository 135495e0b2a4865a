"""What the exchange publishes of EFPs."""

from typing import Any

from django.db.models import Count, Min, QuerySet, Sum

from delivery.models import Efp, EfpIntention
from portal.core import clock


def efps() -> QuerySet[Any]:
    done = Efp.objects.filter(state__in=Efp.APPROVED).values("day", "contract", "goods", "bonded")
    return done.annotate(total=Sum("lots"), count=Count("pk"), serial=Min("pk"))


def efp_intentions() -> QuerySet[EfpIntention]:
    return EfpIntention.objects.filter(state=EfpIntention.State.PUBLISHED, last_day__gte=clock.today())
