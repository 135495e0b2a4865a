"""What every action on a bill of lading shares: its locks, its rules, and the order of the buttons."""

from delivery.models import Lading
from delivery.processes.lading import duties, figures
from portal.core.permissions import Permission
from portal.core.transitions import Act, Workflow
from warehouses.inspection import inspections


def _note_lateness(row: Lading, act: Act) -> None:
    """Note that the buyer has missed a deadline, before doing the task late takes it off the list."""
    row.buyer_held_up |= any(
        min(task.due_at, figures.final_deadline(row, act.rules)) <= act.now
        for task in duties.owed_by(row, act.rules, duties.BUYER)
    )


LADINGS = Workflow(
    Lading,
    permission=Permission.DECLARE,
    rules=figures.rules_of,
    lock=inspections.lock_case,
    on_each_action=_note_lateness,
    first_buttons=(
        # What moves the handover on,
        *("notify", "confirm", "sign", "sample", "weigh", "confirm-weight", "verify-brand", "accept-quality"),
        *("cleared", "call", "notice", "add-paper"),
        # then objections and the other ways out,
        *("object-weight", "brand-dispute", "reinspection", "object", "letter", "ask-postponement"),
        # and then what is the exchange's to do.
        *("postpone", "refuse-postponement", "find-fault"),
    ),
)
