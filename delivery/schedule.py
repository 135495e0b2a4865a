"""Delivery's steps in the business day."""

from collections.abc import Callable
from datetime import date

from delivery.auctions import close as auctions
from delivery.efp import decisions as efp
from delivery.efp import next_day as efp_next_day
from delivery.intentions import last_day, notice_answers
from delivery.lading import close as lading_close
from delivery.lading import match as lading_match
from delivery.one_off import expiry, warnings
from delivery.one_off import steps as one_off
from delivery.rolling import steps as rolling
from delivery.services import handover, held_payments
from portal.services.steps import StepKind, register
from rulebook.contracts import LADING, ContractRules
from rulebook.lading import intent_days, is_matching_day
from rulebook.text import Text

MORNING, PAYMENT, CLOSE = "night_ends", "payment_deadline", "market_close"
MATCHING = "matching"
_rolling_day = ContractRules.is_rolling_day


def _on(name: str, *, all_in_a_day: bool = False) -> Callable[[ContractRules, date], bool]:
    return lambda rules, day: (
        day == getattr(rules.timetable, name) and rules.asks("match_on_last_delivery_day") == all_in_a_day
    )


def _reviewed_day(rules: ContractRules, day: date) -> bool:
    return rules.is_rolling_day(day) and rules.asks("rolling_review")


def _intent_day(rules: ContractRules, day: date) -> bool:
    return rules.has(LADING) and day in intent_days(rules.within(LADING))


def _lading_day(rules: ContractRules, day: date) -> bool:
    return rules.has(LADING) and is_matching_day(rules.within(LADING), day)


def _auction_day(rules: ContractRules, day: date) -> bool:
    return (
        rules.asks("default_choice_deadline") or rules.asks("overseas_auction")
    ) and day >= rules.code.first_day


def _still_trading(rules: ContractRules, day: date) -> bool:
    return rules.code.first_day <= day <= rules.timetable.last_trading_day


def _from_the_month_before(rules: ContractRules, day: date) -> bool:
    return rules.month_before[0] <= day <= rules.timetable.last_trading_day


def _selection_day(rules: ContractRules, day: date) -> bool:
    return rules.asks("last_day_selection") and day == rules.timetable.last_trading_day


def _last_match(rules: ContractRules, day: date) -> bool:
    return rules.asks("match_on_last_trading_day") and day == rules.timetable.matching_day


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
        "lading_open",
        Text("Open bill-of-lading intents"),
        MORNING,
        2,
        lading_match.invite_buyers,
        _intent_day,
    ),
    StepKind("rolling_open", Text("Open declarations"), MORNING, 2, rolling.open_day, _rolling_day),
    StepKind(
        "rolling_publish", Text("Publish declarations"), "publication_time", 3, rolling.publish, _reviewed_day
    ),
    StepKind(
        "last_day_match",
        Text("One-off match"),
        CLOSE,
        8,
        one_off.match_before_payment,
        _on("matching_day", all_in_a_day=True),
        chain=MATCHING,
    ),
    StepKind("collect", Text("Collect buyers' payments"), PAYMENT, 10, handover.collect, holds_all=True),
    StepKind(
        "handover", Text("Hand over receipts and pay sellers"), PAYMENT, 20, handover.hand_over, planned=False
    ),
    StepKind("held_payments", Text("Release held payments"), CLOSE, 25, held_payments.release),
    StepKind("auctions", Text("Announce and settle auctions"), CLOSE, 26, auctions.run, _auction_day),
    StepKind("lading_deadlines", Text("Apply the deadlines of bills of lading"), CLOSE, 27, lading_close.run),
    StepKind("lading_match", Text("Bill-of-lading match"), CLOSE, 29, lading_match.run, _lading_day),
    StepKind(
        "lading_publish", Text("Publish bill-of-lading intents"), CLOSE, 28, lading_match.publish, _intent_day
    ),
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
    StepKind(
        "efp_trade",
        Text("Close the positions of approved EFPs"),
        CLOSE,
        7,
        efp_next_day.trade,
        planned=False,
        chain=MATCHING,
    ),
    StepKind(
        "efp_handover",
        Text("Hand over the receipts of EFPs"),
        PAYMENT,
        15,
        efp_next_day.hand_over,
        needs="efp_advance_share",
    ),
    StepKind("efp_lapse", Text("End the day's undecided EFPs"), "night_starts", 95, efp.lapse),
)
