"""What a handover by weight comes to, free on truck or by bill of lading: it is paid within a tolerance."""

import math
from decimal import Decimal
from typing import NamedTuple

from rulebook.contracts import ContractRules
from rulebook.text import Text, percent, trimmed
from rulebook.working import ZERO, Worked, line, to_fen


class Bounds(NamedTuple):
    due: Decimal
    least: Decimal
    most: Decimal


class Terms(NamedTuple):
    """The names of a process's parameters."""

    tolerance: str
    damages: str


FOT = Terms("fot_weight_tolerance", "fot_damages_share")


def bounds(rules: ContractRules, lots: int, terms: Terms = FOT) -> Bounds:
    due = rules.quantity(lots)
    tolerance = rules.value(terms.tolerance)
    return Bounds(due, trimmed(due * (1 - tolerance)), trimmed(due * (1 + tolerance)))


def paid_weight(
    rules: ContractRules, lots: int, weighed: Decimal, deduction_percent: Decimal, terms: Terms = FOT
) -> Worked:
    due, least, most = bounds(rules, lots, terms)
    tolerance = rules.parameter(terms.tolerance)
    text = Text(
        "Weighed: {weighed} {unit} of {due}, with {tolerance} allowed either way ({least} to {most})",
        weighed=trimmed(weighed),
        unit=rules.unit,
        due=due,
        tolerance=percent(tolerance.value),
        least=least,
        most=most,
    )
    lines = [line(text, tolerance)]
    paid_for = min(weighed, most)
    if deduction_percent:
        paid_for = round(paid_for * (100 - deduction_percent) / 100, 3)
        lines.append(
            line(
                Text(
                    "Less {share}%, for quality: {weight}",
                    share=trimmed(deduction_percent),
                    weight=trimmed(paid_for),
                )
            )
        )
    return Worked(paid_for, tuple(lines))


def payment(
    rules: ContractRules,
    lots: int,
    weighed: Decimal,
    *,
    price: Decimal,
    premium: Decimal,
    quality_premium: Decimal,
    deduction_percent: Decimal,
) -> Worked:
    """Work out the payment by weight. It includes the quality premium, as no warehouse stands between the sides."""
    weight = paid_weight(rules, lots, weighed, deduction_percent)
    rate = max(rules.per_unit(price + premium + quality_premium), ZERO)
    amount = to_fen(rate * weight.result)
    terms = Text(
        "Price: {price} + premium {premium} + quality {quality}, or {rate} for each {unit}",
        price=trimmed(price),
        premium=trimmed(premium),
        quality=trimmed(quality_premium),
        rate=rate,
        unit=rules.unit,
    )
    total = Text(
        "Payment: {rate} × {weight} = {amount}", rate=rate, weight=trimmed(weight.result), amount=amount
    )
    return Worked(amount, (*weight.working, line(terms), line(total)))


def shortfall(
    rules: ContractRules, lots: int, weighed: Decimal, price: Decimal, *, both: bool, terms: Terms = FOT
) -> tuple[int, Worked] | None:
    """Find the lots in default and their charge, if any. Below the tolerance, all that is missing is in default."""
    due, least, _ = bounds(rules, lots, terms)
    if weighed >= least:
        return None
    share = rules.parameter("both_default_fine_share" if both else terms.damages)
    missing = due - weighed
    amount = to_fen(missing * rules.per_unit(price) * share.value)
    text = Text(
        "Not handed over: {missing} {unit} × {price} × {share} = {amount}",
        missing=trimmed(missing),
        unit=rules.unit,
        price=rules.per_unit(price),
        share=percent(share.value),
        amount=amount,
    )
    return math.ceil(missing / rules.quantity(1)), Worked.of(
        amount, text, share, rules.parameter(terms.tolerance)
    )
