"""How the stored dates of disputes follow the calendar."""

from portal.market.deadlines.moving import MOVE_ROWS
from portal.market.deadlines.shift import TRADING, Shift
from rulebook.text import Text
from warehouses.models import (
    Dispute,
)


@MOVE_ROWS.append
def _move_dates(shift: Shift) -> None:
    awaiting_remedy = Dispute.objects.filter(state=Dispute.State.REMEDY)
    shift.follow(awaiting_remedy, "remedy_by", Text("Last day"), shift.by_period("remedy_period"))
    shift.follow(Dispute.objects.filter(state__in=Dispute.UNDECIDED), "result_by", None, shift.by(TRADING))
