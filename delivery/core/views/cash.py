"""A member's cash due by day, and the warning of a shortfall on its home page."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.safestring import mark_safe

from delivery.core.cash_due.forecast import Forecast, bills, forecast
from portal.core import clock, market
from portal.core.permissions import Permission, may
from portal.core.rules import Rulebook
from portal.models import User
from portal.web.actions import signed_in

_BAR_WIDTH = 460
_ROW_HEIGHT = 34


def forecasts(user: User) -> list[Forecast]:
    """Make one forecast for each exchange, since a member's funds at each are separate."""
    rulebook = Rulebook(clock.today())
    return [forecast(exchange.pk, user.party_id, rulebook) for exchange in market.exchanges()]


def _chart(result: Forecast) -> dict[str, Any]:
    largest = max((day.due for day in result.days), default=0) or 1
    bars = []
    for index, day in enumerate(result.days):
        width = round(day.due / largest * _BAR_WIDTH)
        # However small a shortfall is, it must be seen.
        short = max(round(day.short / largest * _BAR_WIDTH), 3) if day.short else 0
        bars.append(
            {
                "day": day,
                "y": index * _ROW_HEIGHT,
                "covered": max(width - short, 0),
                "short": short,
                "end": max(width, short),
            }
        )
    return {"bars": bars, "height": len(bars) * _ROW_HEIGHT}


def cash(request: HttpRequest) -> HttpResponse:
    results = forecasts(signed_in(request, Permission.PAY))
    return render(
        request, "delivery/cash.html", {"forecasts": [(result, _chart(result)) for result in results]}
    )


def shortfall_panel(user: User) -> str:
    if not may(user, Permission.PAY):
        return ""
    rulebook = Rulebook(clock.today())
    member = user.party_id
    # Only a payment for goods can end in a default. Any other charge has its own to-do.
    owing = [exchange.pk for exchange in market.exchanges() if any(bills(exchange.pk, member, rulebook))]
    return mark_safe(
        "".join(
            render_to_string(
                "delivery/shortfall.html", {"forecast": forecast(one, member, rulebook), "link": True}
            )
            for one in owing
        )
    )
