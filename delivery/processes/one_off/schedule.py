"""The steps of the business day for one-off delivery."""

from collections.abc import Callable
from datetime import date

from delivery.core.schedule import CLOSE, MATCHING, MORNING
from delivery.processes.one_off import expiry, steps, warnings
from portal.core.steps import StepKind, register
from rulebook.contracts import ContractRules
from rulebook.text import Text


def _on(name: str, *, all_in_a_day: bool = False) -> Callable[[ContractRules, date], bool]:
    return lambda rules, day: (
        day == getattr(rules.timetable, name) and rules.has_rule("match_on_last_delivery_day") == all_in_a_day
    )


def _from_the_month_before(rules: ContractRules, day: date) -> bool:
    return rules.month_before[0] <= day <= rules.timetable.last_trading_day


register(
    StepKind(
        "barred",
        Text("Warn of positions that may not be delivered"),
        MORNING,
        1,
        warnings.warn_of_barred_positions,
        _from_the_month_before,
    ),
    StepKind(
        "last_day_match",
        Text("One-off match"),
        CLOSE,
        8,
        steps.match_before_payment,
        _on("matching_day", all_in_a_day=True),
        chain=MATCHING,
    ),
    StepKind(
        "expiry",
        Text("Last close: price, offsets and margins"),
        CLOSE,
        40,
        expiry.expire,
        ContractRules.awaits_expiry,
        chain=MATCHING,
    ),
    StepKind(
        "submission",
        Text("Publish the stock and return margins"),
        CLOSE,
        50,
        steps.close_submission,
        _on("submission_day"),
        chain=MATCHING,
    ),
    StepKind(
        "one_off_match", Text("One-off match"), CLOSE, 60, steps.match, _on("matching_day"), chain=MATCHING
    ),
)
