"""How the stored dates of inspections follow the calendar."""

from datetime import date
from string import digits

from portal.market.deadlines.moving import COUNTED_IN, MOVE_ROWS
from portal.market.deadlines.shift import Shift
from rulebook.text import Text
from warehouses.models import Inspection


@MOVE_ROWS.append
def _move_dates(shift: Shift) -> None:
    def report_due(row: Inspection, day: date) -> date:
        if kind := COUNTED_IN.get((row.subject.rstrip(digits), "report")):
            return shift.counted(day, kind)
        return shift.by_period("inspection_period")(row, day)

    shift.follow(
        Inspection.objects.filter(state=Inspection.State.ORDERED), "due_day", Text("Report due"), report_due
    )
