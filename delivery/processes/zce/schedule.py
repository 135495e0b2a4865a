"""The steps of the business day for sellers' intentions and members' answers."""

from datetime import date

from delivery.core.schedule import CLOSE, MATCHING, MORNING
from delivery.processes.zce import last_day, notice_answers
from portal.core.steps import StepKind, register
from rulebook.contracts import ContractRules
from rulebook.text import Text


def _still_trading(rules: ContractRules, day: date) -> bool:
    return rules.code.first_day <= day <= rules.timetable.last_trading_day


def _selection_day(rules: ContractRules, day: date) -> bool:
    return rules.has_rule("last_day_selection") and day == rules.timetable.last_trading_day


def _last_match(rules: ContractRules, day: date) -> bool:
    return rules.has_rule("match_on_last_trading_day") and day == rules.timetable.matching_day


register(
    StepKind(
        "last_day_warning",
        Text("Warn sellers that lack receipts"),
        MORNING,
        2,
        last_day.warn_sellers,
        _still_trading,
    ),
    StepKind(
        "last_day_publish",
        Text("Publish sellers' goods"),
        "publication_time",
        3,
        last_day.publish,
        _selection_day,
    ),
    StepKind(
        "last_day_stock",
        Text("Take sellers' receipts"),
        CLOSE,
        45,
        last_day.take_stock,
        _last_match,
        chain=MATCHING,
    ),
    StepKind(
        "notices",
        Text("Confirm unanswered Delivery Notices"),
        "notice_deadline",
        92,
        notice_answers.confirm_silent,
        needs="notice_deadline",
    ),
)
