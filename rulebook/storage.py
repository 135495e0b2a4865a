"""What it costs to keep a receipt, and how long one lives."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from itertools import groupby

from rulebook.calendar import days_from
from rulebook.contracts import ContractRules
from rulebook.text import Text, percent, trimmed
from rulebook.working import Worked, line, to_fen

# A product's rules on each day, because the exchange can change a rate in the middle of a month.
RulesOn = Callable[[date], ContractRules]


def daily_rate(rules: ContractRules, day: date) -> Worked:
    rate = rules.parameter("storage_fee")
    surcharge = rules.parameters.get("summer_storage_fee")
    if surcharge and day.month in rules.value("summer_months"):
        text = Text("({rate} + summer surcharge {extra})", rate=rate.value, extra=surcharge.value)
        return Worked.of(rate.value + surcharge.value, text, rate, surcharge)
    return Worked.of(rate.value, Text("{rate}", rate=rate.value), rate)


def storage_fee(rules_on: RulesOn, held: list[tuple[Decimal, date, date]]) -> Worked:
    """The fee for quantities, each held from a first to a last day. Both days are charged (DCE 2013 152-153)."""
    total = Decimal(0)
    lines = []
    for quantity, first, last in held:
        for rate, run in groupby(days_from(first, last), lambda day: daily_rate(rules_on(day), day)):
            days = list(run)
            (source,) = rate.working
            amount = quantity * rate.result * len(days)
            text = Text(
                "{first} to {last}: {quantity} × {rate} × {days} days = {amount}",
                first=days[0],
                last=days[-1],
                quantity=trimmed(quantity),
                rate=source.text,
                days=len(days),
                amount=trimmed(amount),
            )
            total += amount
            lines.append(source.saying(text))
    return Worked(to_fen(total), (*lines, line(Text("Storage fee: {amount}", amount=to_fen(total)))))


def expiry_day(rules: ContractRules, registered: date) -> date | None:
    """The day at whose close a receipt that still stands is deregistered (Iron Ore 38, LPG 28).

    Eggs last a day, unless they are registered for the month's one-off delivery (Egg 40), or the
    edition has no other.
    """
    if "receipt_life_trading_days" in rules.parameters:
        dates = rules.timetable
        if dates.last_rolling_day and registered < dates.last_trading_day:
            return rules.days_after(registered, "receipt_life_trading_days")
        return max(dates.last_delivery_day, registered)
    months = rules.parameters.get("receipt_expiry_months")
    if not months:
        return None
    last_days = (
        rules.calendar.trading_days_of_month(year, month)[-1]
        for year in (registered.year, registered.year + 1)
        for month in sorted(months.value)
    )
    return next(day for day in last_days if day >= registered)


def deregistration_deadline(rules: ContractRules, expires_on: date) -> date:
    """The last day to deregister. Iron ore's rule says "prior to" the expiry, and only LPG's includes that day."""
    included = rules.value("receipt_expiry_day_included")
    return expires_on if included else rules.calendar.add_trading_days(expires_on, -1)


def weight_loss(
    rules: ContractRules, lots: int, registered: date, handed_over: date, price: Decimal
) -> Worked:
    """What eggs lose between registration and handover, which their seller makes good (DCE 2013 133)."""
    rate = rules.parameter("daily_weight_loss")
    days = (handed_over - registered).days
    quantity = rules.quantity(lots)
    amount = to_fen(quantity * rate.value * days * rules.per_unit(price))
    text = Text(
        "Weight lost since {day}: {quantity} {unit} × {rate} × {days} days × {price} = {amount}",
        day=registered,
        quantity=quantity,
        unit=rules.unit,
        rate=percent(rate.value),
        days=days,
        price=rules.per_unit(price),
        amount=amount,
    )
    return Worked.of(amount, text, rate, article="DCE 2013 133")
