"""What a free-on-truck handover comes to: it is paid by the weight, within a tolerance."""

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


def bounds(rules: ContractRules, lots: int) -> Bounds:
    due, tolerance = rules.quantity(lots), rules.value("fot_weight_tolerance")
    return Bounds(due, trimmed(due * (1 - tolerance)), trimmed(due * (1 + tolerance)))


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
    """No warehouse stands between the sides, so the quality premium is in the payment."""
    due, least, most = bounds(rules, lots)
    tolerance = rules.parameter("fot_weight_tolerance")
    text = Text(
        "Weighed: {weighed} {unit} of {due}, with {tolerance} allowed either way ({least} to {most})",
        weighed=trimmed(weighed),
        unit=rules.unit,
        due=due,
        tolerance=percent(tolerance.value),
        least=least,
        most=most,
    )
    lines, paid_for = [line(text, tolerance)], min(weighed, most)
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
    rate = max(rules.per_unit(price + premium + quality_premium), ZERO)
    amount = to_fen(rate * paid_for)
    terms = Text(
        "Price: {price} + premium {premium} + quality {quality}, or {rate} for each {unit}",
        price=trimmed(price),
        premium=trimmed(premium),
        quality=trimmed(quality_premium),
        rate=rate,
        unit=rules.unit,
    )
    total = Text("Payment: {rate} × {weight} = {amount}", rate=rate, weight=trimmed(paid_for), amount=amount)
    return Worked(amount, (*lines, line(terms), line(total)))


def shortfall(
    rules: ContractRules, lots: int, weighed: Decimal, price: Decimal, *, both: bool
) -> tuple[int, Worked] | None:
    """Below the tolerance, all that is missing is in default. Gives the lots that it touches, and the charge."""
    due, least, _ = bounds(rules, lots)
    if weighed >= least:
        return None
    share, missing = (
        rules.parameter("both_default_fine_share" if both else "fot_damages_share"),
        due - weighed,
    )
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
        amount, text, share, rules.parameter("fot_weight_tolerance")
    )
