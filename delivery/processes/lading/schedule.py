"""The steps of the business day for bill-of-lading delivery."""

from datetime import date

from delivery.core.schedule import CLOSE, MORNING
from delivery.processes.lading import close, match
from portal.core.steps import StepKind, register
from rulebook.contracts import LADING, ContractRules
from rulebook.lading import intent_days, is_matching_day
from rulebook.text import Text


def _intent_day(rules: ContractRules, day: date) -> bool:
    return rules.has(LADING) and day in intent_days(rules.within(LADING))


def _lading_day(rules: ContractRules, day: date) -> bool:
    return rules.has(LADING) and is_matching_day(rules.within(LADING), day)


register(
    StepKind(
        "lading_open",
        Text("Open bill-of-lading intents"),
        MORNING,
        2,
        match.invite_buyers,
        _intent_day,
    ),
    StepKind("lading_deadlines", Text("Apply the deadlines of bills of lading"), CLOSE, 27, close.run),
    StepKind("lading_match", Text("Bill-of-lading match"), CLOSE, 29, match.run, _lading_day),
    StepKind("lading_publish", Text("Publish bill-of-lading intents"), CLOSE, 28, match.publish, _intent_day),
)
