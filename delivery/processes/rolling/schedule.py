"""The steps of the business day for rolling delivery."""

from datetime import date

from delivery.core.schedule import CLOSE, MATCHING, MORNING
from delivery.processes.rolling import steps
from portal.core.steps import StepKind, register
from rulebook.contracts import ContractRules
from rulebook.text import Text


def _reviewed_day(rules: ContractRules, day: date) -> bool:
    return rules.is_rolling_day(day) and rules.has_rule("rolling_review")


register(
    StepKind(
        "rolling_open", Text("Open declarations"), MORNING, 2, steps.open_day, ContractRules.is_rolling_day
    ),
    StepKind(
        "rolling_publish", Text("Publish declarations"), "publication_time", 3, steps.publish, _reviewed_day
    ),
    StepKind(
        "rolling_match",
        Text("Rolling match"),
        CLOSE,
        30,
        steps.match,
        ContractRules.is_rolling_day,
        chain=MATCHING,
    ),
)
