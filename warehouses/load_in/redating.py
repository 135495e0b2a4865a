"""How the stored dates of load-ins follow the calendar."""

from portal.market.deadlines.moving import MOVE_ROWS
from portal.market.deadlines.shift import Shift
from rulebook.text import Text
from warehouses.models import (
    LoadIn,
)


@MOVE_ROWS.append
def _move_dates(shift: Shift) -> None:
    coming = LoadIn.objects.filter(state__in=[LoadIn.State.FORECAST, LoadIn.State.ACCEPTED])
    shift.follow(coming, "last_day", Text("Last day"), shift.by_period("forecast_period"))
