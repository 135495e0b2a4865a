"""The steps of the business day for board delivery."""

from delivery.core.schedule import CLOSE
from delivery.processes.board import close
from portal.core.steps import StepKind, register
from rulebook.text import Text

register(
    StepKind(
        "board_deadlines",
        Text("Settle board deliveries"),
        CLOSE,
        24,
        close.run,
        needs="notice_deadline",
    )
)
