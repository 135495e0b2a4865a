"""How the stored dates of load-outs follow the calendar."""

from portal.market.deadlines.moving import MOVE_ROWS
from portal.market.deadlines.shift import Shift
from rulebook.text import Text
from warehouses.load_out.load_outs import pick_up_period
from warehouses.models import Clearance, LoadOut, Pickup


@MOVE_ROWS.append
def _move_dates(shift: Shift) -> None:
    in_store = LoadOut.objects.filter(state=LoadOut.State.OPEN)
    shift.follow(in_store, "last_day", Text("Last day to pick up"), shift.by_period(pick_up_period))
    loaded = Pickup.objects.filter(state=Pickup.State.LOADED)
    shift.follow(loaded, "confirm_by", None, shift.by_period("answer_period"))
    clearances = Clearance.objects.exclude(state=Clearance.State.DONE)
    shift.follow(clearances, "due_day", Text("Last day"), shift.by_period("customs_clearance_period"))
