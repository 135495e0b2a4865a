"""What the exchange publishes of bill-of-lading delivery."""

from typing import Any

from django.db.models import Min, QuerySet, Sum

from delivery.models import Application
from rulebook.positions import LONG


def lading_intents() -> QuerySet[Any]:
    """Buyers' lots by port, from the close of the day on which they were filed (old Delivery 11)."""
    rows = Application.objects.filter(side=LONG).exclude(
        state__in=[Application.State.FILED, Application.State.WITHDRAWN]
    )
    return rows.values("day", "contract", "place").annotate(total=Sum("lots"), serial=Min("pk"))
