"""The dates, weights and charges of board delivery (ZCE 65, 80 and 83-93)."""

import math
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from rulebook import charges, grading
from rulebook.calendar import ONE_DAY
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.indicators import ladders_of
from rulebook.text import Text, trimmed
from rulebook.weights import KILOGRAM
from rulebook.working import ZERO, Worked, to_fen


def to_kilogram(tonnes: Decimal) -> Decimal:
    return trimmed(tonnes.quantize(KILOGRAM, ROUND_HALF_UP))


def last_delivery_day(rules: ContractRules) -> date:
    months = rules.code.year * 12 + rules.code.month - 1 + rules.value("board_last_day_months")
    return date(months // 12, months % 12 + 1, 1) - ONE_DAY


def latest_start(rules: ContractRules, notice_day: date, last_day: date) -> tuple[date, str]:
    """The last day that the Confirmation Form may name for the start, and the article that says so."""
    if rules.has_rule("board_arrival_period"):
        name = "board_arrival_period"
        return rules.period_end(notice_day, name), rules.parameter(name).article
    if rules.has_rule("board_transit_period"):
        transit = rules.period_end(rules.period_end(notice_day, "board_form_period"), "board_transit_period")
        return rules.period_end(transit, "board_start_period"), rules.parameter("board_start_period").article
    return last_day, rules.parameter("board_last_day_months").article


def deferred_last_day(
    last_day: date, start_day: date, daily_tonnes: Decimal, loaded: Decimal, due: Decimal
) -> date:
    """Extend the last day to what the agreed speed needs, if the seller has `loaded` at that speed (ZCE 93)."""
    days = (last_day - start_day).days + 1
    if days < 1 or loaded < daily_tonnes * days:
        return last_day
    return max(last_day, start_day + (math.ceil(due / daily_tonnes) - 1) * ONE_DAY)


def spot_checked_weight(
    *, gross_kilograms: Decimal, container_kilograms: Decimal, checked_pieces: int, pieces: int
) -> Worked:
    if not 0 < checked_pieces <= pieces:
        raise Refusal(Text("Check at least one piece, and no more than there are."), field="checked_pieces")
    if gross_kilograms <= container_kilograms:
        raise Refusal(Text("The gross weight must be above that of the containers."), field="gross_kilograms")
    tonnes = to_kilogram((gross_kilograms - container_kilograms) * pieces / checked_pieces / 1000)
    text = Text(
        "By spot check: ({gross} kg − {containers} kg) ÷ {checked} × {pieces} pieces = {tonnes} t",
        gross=trimmed(gross_kilograms),
        containers=trimmed(container_kilograms),
        checked=checked_pieces,
        pieces=pieces,
        tonnes=tonnes,
    )
    return Worked.of(tonnes, text, article="ZCE 65")


def counted_weight(weighed: Decimal, addition_percent: Decimal) -> Worked:
    """Take off the weight that was added to make up for wet or impure goods, which is not paid for."""
    if not addition_percent:
        return Worked(trimmed(weighed), ())
    counted = to_kilogram(weighed * 100 / (100 + addition_percent))
    text = Text(
        "With an addition for quality of {share}%, {weighed} t count as {counted} t.",
        share=trimmed(addition_percent),
        weighed=trimmed(weighed),
        counted=counted,
    )
    return Worked.of(counted, text, article="ZCE 89")


def batch_amount(price: Decimal, premium: Decimal, tonnes: Decimal) -> Worked:
    amount = to_fen(max(price + premium, ZERO) * tonnes)
    text = Text(
        "(Price {price} + premium {premium}) × {tonnes} t = {amount}",
        price=trimmed(price),
        premium=trimmed(premium),
        tonnes=trimmed(tonnes),
        amount=amount,
    )
    return Worked.of(amount, text)


def late_fine(rules: ContractRules, days: int, tonnes: Decimal) -> Worked:
    rate = rules.parameter("board_late_fine")
    amount = to_fen(rate.value * days * tonnes)
    text = Text(
        "Late fine: {rate} × {days} days × {tonnes} t = {amount}",
        rate=rate.value,
        days=days,
        tonnes=trimmed(tonnes),
        amount=amount,
    )
    return Worked.of(amount, text, rate)


def undelivered_lots(rules: ContractRules, lots: int, delivered_tonnes: Decimal, tolerance: Decimal) -> int:
    """Count the missing lots: none within the tolerance, and beyond it a part of a lot counts as a lot."""
    due = rules.quantity(lots)
    if delivered_tonnes >= due * (1 - tolerance):
        return 0
    return math.ceil((due - delivered_tonnes) / rules.quantity(1))


# ZCE 108 and 110.
breach = charges.breach


def _tolerance_grade(rules: ContractRules, standard: grading.Standard, values: grading.Values) -> int:
    """The rank of the best class whose quality tolerance the goods meet, whatever their width. The best is 0."""
    codes = rules.value("board_tolerance_indicators")
    classes = [one for ladder in ladders_of(standard) for one in ladder.classes]
    met = (
        all(need.allows(values[need.code]) for need in one.conditions if need.code in codes)
        for one in classes
    )
    return next((rank for rank, is_met in enumerate(met) if is_met), len(classes))


def declared_grade_stands(
    rules: ContractRules,
    standard: grading.Standard,
    declared: grading.Values,
    first: grading.Values,
    found: grading.Values,
) -> bool:
    """Whether apples keep their declared grade after a re-inspection that `found` these figures (ZCE 87).

    The grade of quality tolerance decides. A report that does not state it settles the dispute by what it did test.
    """
    values = {**first, **found}
    grade = grading.grade(standard, values)
    if not grade.deliverable:
        return False
    if found.keys() & set(rules.value("board_tolerance_indicators")):
        return _tolerance_grade(rules, standard, values) <= _tolerance_grade(rules, standard, declared)
    return grade.premium >= grading.grade(standard, declared).premium


def bears_out(
    rules: ContractRules, standard: grading.Standard, declared: grading.Values, found: grading.Values
) -> bool:
    """Whether no figure is worse than its seller declared, by more than any error margin (ZCE 80)."""
    for code in declared.keys() & found.keys() & standard.keys():
        indicator = standard[code]
        more = found[code] - declared[code]
        margin = indicator.error_margin or ZERO
        if code in rules.value("board_higher_is_better"):
            if -more > margin:
                return False
        elif indicator.maximum is not None and indicator.minimum is None and more > margin:
            return False
    return True
