"""The steps of the business day for EFPs."""

from delivery.core.schedule import CLOSE, MATCHING, PAYMENT
from delivery.processes.efp import decisions, next_day
from portal.core.steps import StepKind, register
from rulebook.text import Text

register(
    StepKind(
        "efp_trade",
        Text("Close the positions of approved EFPs"),
        CLOSE,
        7,
        next_day.trade,
        planned=False,
        chain=MATCHING,
    ),
    StepKind(
        "efp_handover",
        Text("Hand over the receipts of EFPs"),
        PAYMENT,
        15,
        next_day.hand_over,
        needs="efp_advance_share",
    ),
    StepKind("efp_lapse", Text("End the day's undecided EFPs"), "night_starts", 95, decisions.lapse),
)
