"""Delivery's steps in the business day."""

from collections.abc import Callable
from datetime import date

from delivery.efp import decisions as efp
from delivery.one_off import expiry
from delivery.one_off import steps as one_off
from delivery.rolling import steps as rolling
from delivery.services import handover, held_payments
from portal.services.steps import StepKind, register
from rulebook.contracts import ContractRules
from rulebook.text import Text

MORNING, CLOSE = "night_ends", "market_close"
MATCHING = "matching"
_rolling_day = ContractRules.is_rolling_day


def _on(name: str) -> Callable[[ContractRules, date], bool]:
    return lambda rules, day: day == getattr(rules.timetable, name)


def _still_trading(rules: ContractRules, day: date) -> bool:
    return day <= rules.timetable.last_trading_day


register(
    StepKind(
        "barred",
        Text("Warn of positions that may not be delivered"),
        MORNING,
        1,
        expiry.warn_of_barred_positions,
        _still_trading,
    ),
    StepKind("rolling_open", Text("Open declarations"), MORNING, 2, rolling.open_day, _rolling_day),
    StepKind(
        "rolling_publish", Text("Publish declarations"), "publication_time", 3, rolling.publish, _rolling_day
    ),
    StepKind("collect", Text("Collect buyers' payments"), CLOSE, 10, handover.collect, holds_all=True),
    StepKind(
        "handover", Text("Hand over receipts and pay sellers"), CLOSE, 20, handover.hand_over, planned=False
    ),
    StepKind("held_payments", Text("Release held payments"), CLOSE, 25, held_payments.release),
    StepKind("rolling_match", Text("Rolling match"), CLOSE, 30, rolling.match, _rolling_day, chain=MATCHING),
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
        one_off.close_submission,
        _on("submission_day"),
        chain=MATCHING,
    ),
    StepKind(
        "one_off_match", Text("One-off match"), CLOSE, 60, one_off.match, _on("matching_day"), chain=MATCHING
    ),
    StepKind("efp_lapse", Text("End the day's undecided EFPs"), "night_starts", 95, efp.lapse),
)
