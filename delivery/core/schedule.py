"""The steps of the business day that every process shares."""

from delivery.core import handover_day, held_payments
from portal.core.steps import StepKind, register
from rulebook.text import Text

# The parameters that give the hours at which steps run.
MORNING = "night_ends"
PAYMENT = "payment_deadline"
CLOSE = "market_close"
# The chain of the steps that must run in order for each contract.
MATCHING = "matching"


register(
    StepKind("collect", Text("Collect buyers' payments"), PAYMENT, 10, handover_day.collect, holds_all=True),
    StepKind(
        "handover",
        Text("Hand over receipts and pay sellers"),
        PAYMENT,
        20,
        handover_day.hand_over,
        planned=False,
    ),
    StepKind("held_payments", Text("Release held payments"), CLOSE, 25, held_payments.release),
)
