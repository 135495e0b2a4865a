"""What the actions on a shipment share, and those on its batches and claims."""

from delivery.models.board import Batch, Claim, Shipment
from portal.core import cases
from portal.core.permissions import Permission
from portal.core.transitions import Workflow
from warehouses.inspection import inspections


def _lock_part(part: Batch | Claim) -> None:
    row = part.shipment
    inspections.lock_case(row)
    cases.lock(part)
    part.shipment = row


SHIPMENTS = Workflow(
    Shipment,
    permission=Permission.DECLARE,
    rules=lambda row, rulebook: rulebook.agreed(row.delivery),
    lock=inspections.lock_case,
    first_buttons=(
        "file-form", "confirm-form", "send-back", "uphold-form", "arrive", "ready", "inspect", "waive", "load",
        "render", "confirm", "object",
    ),
)  # fmt: skip
BATCHES = Workflow(
    Batch,
    permission=Permission.DECLARE,
    rules=lambda batch, rulebook: rulebook.agreed(batch.shipment.delivery),
    lock=_lock_part,
    first_buttons=("weigh", "confirm", "reinspect", "dispute-weight", "amend", "assign"),
)
CLAIMS = Workflow(
    Claim,
    permission=Permission.DECLARE,
    rules=lambda claim, rulebook: rulebook.agreed(claim.shipment.delivery),
    lock=_lock_part,
    first_buttons=("agree", "contest", "charge", "decide"),
)
