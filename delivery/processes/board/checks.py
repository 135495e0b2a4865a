"""The figures of a board delivery that are refused as impossible, or queried as unlikely.

Every threshold here is the portal's choice, and no rule.
"""

import math
import re
import unicodedata
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal

from delivery.models.board import Batch, Claim, Shipment
from delivery.processes.board import figures
from portal.core.slips import Doubt, is_far
from rulebook import coal, grading, likelihood, weights
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed

Conveyance = Shipment.Conveyance
LARGEST_SHIP_TONNES = 450_000
MOST_ON_A_TRUCK_TONNES = 60
LEAST_TONNES = {Conveyance.TRUCK.value: 5, Conveyance.TRAIN.value: 30, Conveyance.SHIP.value: 100}
UNEQUAL_SHIPS = Decimal("0.5")
# Shares and counts swing widely between samples. A figure with a unit, such as a width, does not.
TIMES_ANOTHER_SAMPLE = 5
SPREAD_OF_A_MEASURE = Decimal("0.3")
LONGEST_LOADING_DAYS = LONGEST_DEFERRAL_DAYS = 60
# A day's loading may exceed a small shipment, but not by this many times.
TIMES_THE_SHIPMENT = 5
_PLATE = re.compile(r"[\u4e00-\u9fff]?[a-z]{1,4}[0-9][a-z0-9]{3,6}挂?")


def require_possible_weight(tonnes: Decimal) -> None:
    if not tonnes:
        raise Refusal(Text("Give the weight of the batch."), field="tonnes")
    if tonnes > LARGEST_SHIP_TONNES:
        text = Text("No ship or train carries {tonnes} t. Give the weight in tonnes.", tonnes=trimmed(tonnes))
        raise Refusal(text, field="tonnes")


def require_possible_quality(rules: ContractRules, values: grading.Values) -> None:
    if rules.has_rule("board_agency_inspects"):
        for code in (*coal.Assay._fields, grading.MOISTURE):
            if code not in values:
                raise Refusal(Text("{field} is missing.", field=code), field=code)
        coal.require_possible(coal.Assay(*(values[code] for code in coal.Assay._fields)))
    if grading.MOISTURE in values:
        weights.require_moisture(values[grading.MOISTURE])


def _carriers(batch: Batch) -> set[str]:
    names = re.split("[,;/、]", unicodedata.normalize("NFKC", batch.carrier).casefold())
    return {re.sub(r"[\W_]", "", name) for name in names} - {""}


def of_loading(batch: Batch) -> Iterator[Doubt]:
    row = batch.shipment
    others = figures.others(batch)
    if row.start_day and batch.day < row.start_day:
        yield Doubt(
            Text(
                "This batch is loaded on {day}, but the Confirmation Form starts the loading on {start}.",
                day=batch.day,
                start=row.start_day,
            )
        )
    for one in others:
        # A truck comes back day after day.
        if _carriers(one) & _carriers(batch) and (one.day == batch.day or row.conveyance == Conveyance.SHIP):
            text = Text(
                "{carrier} is already in {batch} of {day}. Check that this is a second load.",
                carrier=one.carrier,
                batch=one.number,
                day=one.day,
            )
            yield Doubt(text, "carrier")
            break
    if row.ships and batch.prescribed_tonnes:
        equal = (row.quantity - figures.towards_quantity(others)) / (row.ships - len(others))
        if is_far(batch.prescribed_tonnes, equal, UNEQUAL_SHIPS):
            text = Text(
                "{tonnes} t are prescribed for this ship, where an equal share is {expected} t.",
                tonnes=trimmed(batch.prescribed_tonnes),
                expected=round(equal),
            )
            yield Doubt(text, "prescribed_tonnes")


def of_weight(batch: Batch, rules: ContractRules) -> list[Doubt]:
    assert batch.tonnes
    row = batch.shipment
    tonnes = trimmed(batch.tonnes)
    if batch.prescribed_tonnes:
        text = Text(
            "The ship weighs {tonnes} t, where {expected} t are prescribed for it.",
            tonnes=tonnes,
            expected=trimmed(batch.prescribed_tonnes),
        )
        return [Doubt(text, "tonnes")] if is_far(tonnes, batch.prescribed_tonnes) else []
    loaded = figures.towards_quantity(figures.others(batch))
    names = _carriers(batch)
    left = trimmed(max(row.quantity - loaded, Decimal(0)))
    # Words such as "the day's trucks" stand for any number of them.
    by_plate = row.conveyance == Conveyance.TRUCK and names and all(map(_PLATE.fullmatch, names))
    if figures.towards_quantity([batch]) > figures.ceiling(row, rules) - loaded:
        text = Text("The batch weighs {tonnes} t, where {left} t are left to load.", tonnes=tonnes, left=left)
    elif by_plate and tonnes > MOST_ON_A_TRUCK_TONNES * len(names):
        text = Text(
            "{carrier} is given {tonnes} t, but one truck rarely carries more than {most} t.",
            carrier=batch.carrier,
            tonnes=tonnes,
            most=MOST_ON_A_TRUCK_TONNES,
        )
    elif tonnes < (least := LEAST_TONNES[row.conveyance]) and is_far(tonnes, left):
        text = Text(
            "The batch weighs only {tonnes} t. Such a load is rarely under {least} t, and {left} t are left to load.",
            tonnes=tonnes,
            least=least,
            left=left,
        )
    else:
        return []
    return [Doubt(text, "tonnes")]


def _differs(indicator: grading.Indicator, value: Decimal, earlier: Decimal) -> bool:
    if indicator.unit not in ("", "%"):
        return is_far(value, earlier, SPREAD_OF_A_MEASURE)
    return 0 < min(value, earlier) * TIMES_ANOTHER_SAMPLE < max(value, earlier)


def of_quality(
    standard: grading.Standard, values: grading.Values, earlier: Mapping[str, Decimal]
) -> Iterator[Doubt]:
    """Query values that are unlikely, or far from those declared or first found. A mere failure raises no doubt."""
    for code, indicator in standard.items():
        if code not in values or indicator.choices:
            continue
        if text := likelihood.doubt_about(indicator, values[code]):
            yield Doubt(text, code)
        elif code in earlier and _differs(indicator, values[code], earlier[code]):
            text = Text(
                "{name} is {value}, far from the {earlier} given before.",
                name=indicator.label,
                value=values[code],
                earlier=earlier[code],
            )
            yield Doubt(text, code)


def of_form(row: Shipment, rules: ContractRules) -> Iterator[Doubt]:
    """Query a daily rate that is far too low or too high. A seller that keeps it earns a deferral (ZCE 93)."""
    if not row.daily_tonnes:
        return
    if row.daily_tonnes > TIMES_THE_SHIPMENT * max(row.quantity, figures.usual_daily_tonnes(rules) or 0):
        text = Text(
            "{daily} t a day is far more than the whole shipment of {tonnes} t.",
            daily=trimmed(row.daily_tonnes),
            tonnes=trimmed(row.quantity),
        )
        yield Doubt(text, "daily_tonnes")
    elif (days := math.ceil(row.quantity / row.daily_tonnes)) > LONGEST_LOADING_DAYS:
        text = Text(
            "At {daily} t a day, {tonnes} t take {days} days. The last delivery day is {day}.",
            daily=trimmed(row.daily_tonnes),
            tonnes=trimmed(row.quantity),
            days=days,
            day=row.last_day,
        )
        yield Doubt(text, "daily_tonnes")


def of_deferral(old: date, new: date) -> Iterator[Doubt]:
    if (days := (new - old).days) > LONGEST_DEFERRAL_DAYS:
        text = Text("{new} is {days} days after the last delivery day, {old}.", new=new, days=days, old=old)
        yield Doubt(text, "last_day")


def of_fine(claim: Claim) -> Iterator[Doubt]:
    assert claim.last_day and claim.tonnes
    row = claim.shipment
    before = [one for one in figures.standing(row) if one.day < claim.last_day]
    if claim.tonnes > (left := max(row.quantity - figures.towards_quantity(before), Decimal(0))):
        text = Text(
            "The fine is on {tonnes} t, but only {left} t were still to be loaded on {day}.",
            tonnes=trimmed(claim.tonnes),
            left=trimmed(left),
            day=claim.last_day,
        )
        yield Doubt(text, "tonnes")


def of_payment(payment: Decimal, asked: Decimal) -> Iterator[Doubt]:
    if is_far(payment, asked):
        text = Text(
            "The payment is set at {amount} yuan, where the confirmed batches come to {expected} yuan.",
            amount=payment,
            expected=asked,
        )
        yield Doubt(text, "payment")
