"""The sellers' intentions that the exchange publishes."""

from typing import Any

from django.db.models import F, QuerySet, Sum

from delivery.models import Declaration
from portal.core import clock
from rulebook.editions import editions


def published_intentions() -> QuerySet[Declaration]:
    """Today's declarations that buyers can respond to (ZCE 72-74)."""
    by_response = [
        name for name, one in editions().items() if one.parameters().value("rolling_intents") == "responses"
    ]
    return Declaration.objects.filter(
        state=Declaration.State.PUBLISHED, day=clock.today(), contract__edition__in=by_response
    )


def intentions() -> QuerySet[Any]:
    """Today's published intentions that have lots `left`."""
    return (
        published_intentions().annotate(left=F("lots") - Sum("responses__lots", default=0)).filter(left__gt=0)
    )
