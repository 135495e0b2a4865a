"""Goods that lose value with age, and then cannot be delivered: cotton and sugar (ZCE 16 and 19-20)."""

from datetime import date
from decimal import Decimal

from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from rulebook.working import ZERO, Worked


def ages(rules: ContractRules) -> bool:
    return rules.has_rule("crop_year_starts")


def month_of(rules: ContractRules, produced_on: date, ordinal: int) -> date:
    """The first day of a crop's month, where the month in which its year starts is 1."""
    starts: int = rules.value("crop_year_starts")
    years, month = divmod(starts + ordinal - 2, 12)
    return date(produced_on.year - (produced_on.month < starts) + years, month + 1, 1)


def last_day(rules: ContractRules, produced_on: date | None, registered: date) -> date | None:
    """The day at whose close receipts of such goods expire. Refuses goods that cannot be registered."""
    if not ages(rules):
        return None
    life = rules.parameter("crop_life_months")
    if not produced_on or not date(2000, 1, 1) <= produced_on <= registered:
        text = Text(
            "{product} is priced by its age. Give the day on which it was produced.",
            product=rules.code.product.name,
        )
        raise Refusal(text, article=life.article, field="produced_on")
    month = month_of(rules, produced_on, life.value)
    last = rules.calendar.trading_days_of_month(month.year, month.month)[-1]
    if last < registered:
        text = Text("Goods of this crop could be delivered only until {day}.", day=last)
        raise Refusal(text, article=life.article, field="produced_on")
    return last


def discount(rules: ContractRules, produced_on: date | None, day: date) -> Worked:
    """What age takes off each tonne that is delivered against this contract on `day`, as a premium."""
    if not (produced_on and ages(rules)):
        return Worked(ZERO, ())
    crop = month_of(rules, produced_on, 1).year
    if by_month := rules.parameters.get("old_crop_discounts"):
        for ordinal, amount in by_month.value.items():
            if month_of(rules, produced_on, ordinal) == rules.code.first_day:
                text = Text(
                    "The crop of {crop} against {code}: {amount} off",
                    crop=f"{crop}/{crop + 1}",
                    code=rules.code,
                    amount=amount,
                )
                return Worked.of(-Decimal(amount), text, by_month)
    if daily := rules.parameters.get("daily_discount"):
        first = month_of(rules, produced_on, rules.value("daily_discount_from_month"))
        if (days := (day - first).days + 1) > 0:
            text = Text(
                "The crop of {crop}: {rate} × {days} days from {first} to {day} = {amount} off",
                crop=str(crop),
                rate=daily.value,
                days=days,
                first=first,
                day=day,
                amount=daily.value * days,
            )
            return Worked.of(-daily.value * days, text, daily, rules.parameter("crop_year_starts"))
    return Worked(ZERO, ())
