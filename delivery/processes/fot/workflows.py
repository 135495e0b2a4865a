"""What the actions on an FOT handover share, and those on its trucks."""

from delivery.models import Handover, Load
from portal.core import cases
from portal.core.permissions import Permission
from portal.core.transitions import Workflow
from warehouses.inspection import inspections


def _lock_truck(load: Load) -> None:
    row = load.handover
    inspections.lock_case(row)
    cases.lock(load)
    load.handover = row


FOT_HANDOVERS = Workflow(
    Handover,
    permission=Permission.DECLARE,
    rules=lambda row, rulebook: rulebook.agreed(row.delivery),
    lock=inspections.lock_case,
    first_buttons=("arrive", "draw-up", "sign", "object", "send-back", "evidence", "inspect", "reschedule"),
)
TRUCKS = Workflow(
    Load,
    permission=Permission.RUN_SITE,
    rules=lambda load, rulebook: rulebook.agreed(load.handover.delivery),
    lock=_lock_truck,
)
