"""The sellers' intentions that the exchange publishes."""

from datetime import datetime
from typing import Any

from django.db.models import F, QuerySet, Sum

from delivery.models import Declaration
from portal.core import clock
from portal.core.rules import Rulebook
from portal.models import Contract
from rulebook.editions import editions


def published_intentions() -> QuerySet[Declaration]:
    """Give today's declarations that buyers can respond to (ZCE 72-74)."""
    by_response = [
        name for name, one in editions().items() if one.parameters().value("rolling_intents") == "responses"
    ]
    return Declaration.objects.filter(
        state=Declaration.State.PUBLISHED, day=clock.today(), contract__edition__in=by_response
    )


def intentions() -> QuerySet[Any]:
    """Give today's published intentions that have lots `left`."""
    return (
        published_intentions().annotate(left=F("lots") - Sum("responses__lots", default=0)).filter(left__gt=0)
    )


def still_taking_responses(intentions: QuerySet[Any], now: datetime) -> QuerySet[Any]:
    """Keep those of today's intentions whose time for responses has not ended."""
    rulebook = Rulebook(now.date())
    contracts = Contract.objects.filter(pk__in=intentions.values("contract"))
    return intentions.filter(
        contract__in=[
            one for one in contracts if now < rulebook.of(one).moment(now.date(), "response_deadline")
        ]
    )
