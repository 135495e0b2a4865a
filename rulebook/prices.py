"""Delivery prices."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from rulebook.calendar import ONE_DAY
from rulebook.contracts import ContractRules
from rulebook.errors import MissingInput, Refusal
from rulebook.text import Text, figure, percent, trimmed
from rulebook.working import Line, Worked, down_to_tick, line, to_fen


@dataclass(frozen=True)
class Quote:
    day: date
    settle: Decimal
    volume_lots: int
    turnover: Decimal


def require_agreement(quote: Quote, multiplier: Decimal, field: str = "quotes") -> None:
    """Refuse a quote whose average price is over a third away from its settlement price.

    No text gives this limit. It is wider than any day's price limit, so it catches only a wrong figure or unit.
    """
    if bool(quote.volume_lots) != bool(quote.turnover):
        text = Text("On {day}, one of volume and turnover is zero and the other is not.", day=quote.day)
        raise Refusal(text, field=field)
    at_settle = quote.settle * quote.volume_lots * multiplier
    if 3 * abs(quote.turnover - at_settle) <= at_settle:
        return
    if 3 * abs(10_000 * quote.turnover - at_settle) <= at_settle:
        text = Text(
            "On {day}, a turnover of {value} yuan is 10,000 times too small for the price and volume. "
            "Give it in yuan, or in a file name its column 成交额(万元).",
            day=quote.day,
            value=trimmed(quote.turnover),
        )
    else:
        text = Text(
            "On {day}, turnover {turnover} ÷ ({lots} lots × {multiplier}) gives an average price of {average}, "
            "which is over a third away from the settlement price of {settle}. Correct the wrong figure.",
            day=quote.day,
            turnover=trimmed(quote.turnover),
            lots=quote.volume_lots,
            multiplier=multiplier,
            average=trimmed(round(quote.turnover / (quote.volume_lots * multiplier), 4)),
            settle=trimmed(quote.settle),
        )
    raise Refusal(text, field=field)


def rolling_price(rules: ContractRules, day: date, settle: Decimal) -> Worked:
    text = Text("Delivery price: the settlement price of {day}, {price}", day=day, price=trimmed(settle))
    return Worked.of(trimmed(settle), text, article=rules.article("Clearing 60"))


def mean_period(rules: ContractRules, day: date) -> list[date]:
    first = rules.calendar.add_trading_days(day + ONE_DAY, -rules.value("mean_price_trading_days"))
    return list(rules.calendar.trading_days(first, day))


def mean_price(rules: ContractRules, quotes: Iterable[Quote], day: date) -> Worked:
    """The mean of the settlement prices up to the matching day, half up to the tick (ZCE 81)."""
    if not rules.calendar.is_trading_day(day):
        raise Refusal(Text("{day} is not a trading day.", day=day), field="day")
    period = mean_period(rules, day)
    tick = rules.parameter("tick")
    used = sorted((quote for quote in quotes if quote.day in period), key=lambda quote: quote.day)
    if len({quote.day for quote in used}) < len(used):
        raise Refusal(Text("Two quotes have the same date. Give each day once."), field="quotes")
    if missing := sorted(set(period) - {quote.day for quote in used}):
        text = Text(
            "The quote of {contract} for {days} has not been loaded.",
            contract=rules.code,
            days=", ".join(map(str, missing)),
        )
        raise MissingInput(text, field="quotes")
    mean = sum(quote.settle for quote in used) / Decimal(len(used))
    price = trimmed(down_to_tick(mean + tick.value / 2, tick.value))
    average = Text(
        "Mean of the settlement prices from {first} to {last}: ({prices}) ÷ {days} = {mean}",
        first=period[0],
        last=day,
        prices=" + ".join(figure(trimmed(quote.settle)) for quote in used),
        days=len(used),
        mean=trimmed(round(mean, 4)),
    )
    rounding = Text(
        "Delivery price, rounded half up to the tick of {tick}: {price}", tick=tick.value, price=price
    )
    return Worked(
        price,
        (line(average, rules.parameter("mean_price_trading_days")), Line(rounding, assumed=tick.assumed)),
    )


def price_period(rules: ContractRules) -> list[date]:
    """The trading days whose trades make the one-off price."""
    dates = rules.timetable
    if rules.has_rule("mean_price_trading_days"):
        return mean_period(rules, dates.last_trading_day)
    days = list(rules.calendar.trading_days(dates.first_trading_day, dates.last_trading_day))
    length = rules.parameters.get("price_trading_days")
    return days[-length.value :] if length else days


def one_off_price(rules: ContractRules, quotes: Iterable[Quote]) -> Worked:
    """The average price of the period's trades, rounded down to the tick (Clearing 60, LPG 20)."""
    if rules.has_rule("mean_price_trading_days"):
        return mean_price(rules, quotes, rules.timetable.last_trading_day)
    period = price_period(rules)
    first = period[0]
    last = period[-1]
    used = sorted((quote for quote in quotes if first <= quote.day <= last), key=lambda quote: quote.day)
    if not used:
        raise MissingInput(
            Text(
                "There is no quote of {code} from {first} to {last}.", code=rules.code, first=first, last=last
            ),
            field="quotes",
        )
    if len({quote.day for quote in used}) < len(used):
        raise Refusal(Text("Two quotes have the same date. Give each day once."), field="quotes")
    for quote in used:
        require_agreement(quote, rules.value("multiplier"))

    length = rules.parameters.get("price_trading_days")
    text = Text(
        "Period: {first} to {last}, with quotes for {quoted} of its {days} trading days",
        first=first,
        last=last,
        quoted=len(used),
        days=len(period),
    )
    opening = line(text, length) if length else line(text, article=rules.article("Clearing 60"))
    volume_lots = sum(quote.volume_lots for quote in used)
    if not volume_lots:
        price = trimmed(used[-1].settle)
        text = Text("No trade in the period, so the last settlement price stands: {price}", price=price)
        return Worked(price, (opening, Line(text)))
    turnover = sum((quote.turnover for quote in used), Decimal(0))
    multiplier = rules.parameter("multiplier")
    tick = rules.parameter("tick")
    average = turnover / (volume_lots * multiplier.value)
    price = trimmed(down_to_tick(average, tick.value))
    division = Text(
        "Average: turnover {turnover} ÷ ({lots} lots × {multiplier}) = {average}",
        turnover=trimmed(turnover),
        lots=volume_lots,
        multiplier=multiplier.value,
        average=trimmed(round(average, 4)),
    )
    rounding = Text(
        "Delivery price, rounded down to the tick of {tick}: {price}", tick=tick.value, price=price
    )
    lines = line(division, article=rules.article("Clearing 60")), Line(rounding, assumed=tick.assumed)
    return Worked(price, (opening, *lines))


def bonded_price(rules: ContractRules, price: Decimal) -> Worked:
    """The delivery price net of import fees and taxes (Iron Ore 64)."""
    fees, vat, excise, duty = (
        rules.parameter(name).value
        for name in ("import_fees", "vat_rate", "consumption_tax", "import_duty_rate")
    )
    # One exact division, so that a result which lies on a tick is never rounded to the tick below.
    tick = rules.value("tick")
    result = trimmed((price - fees - excise * (1 + vat)) // ((1 + vat) * (1 + duty) * tick) * tick)
    if result <= 0:
        raise Refusal(
            Text("The fees and taxes leave nothing of a price of {price}.", price=price), field="price"
        )
    text = Text(
        "Bonded price: (({price} − fees {fees}) ÷ (1 + {vat}) − {excise}) ÷ (1 + {duty}), down to the "
        "tick = {result}",
        price=price,
        fees=fees,
        vat=percent(vat),
        excise=excise,
        duty=percent(duty),
        result=result,
    )
    # No text gives the rounding, so the result is always an assumption.
    return Worked(result, (Line(text, "Iron Ore 64", assumed=True),))


def bonded_premium(premium: Decimal, *, vat: Decimal, duty: Decimal) -> Worked:
    """Take VAT and duty out of `premium`, which is the sum of those for quality, brand and place."""
    result = to_fen(premium / ((1 + vat) * (1 + duty)))
    text = Text(
        "Bonded premium: {premium} ÷ (1 + {vat}) ÷ (1 + {duty}) = {result}",
        premium=trimmed(premium),
        vat=percent(vat),
        duty=percent(duty),
        result=result,
    )
    return Worked(result, (Line(text, "Iron Ore 64", assumed=True),))


class Premiums(NamedTuple):
    """The premiums that a bonded receipt carries."""

    quality: Decimal
    brand: Decimal

    def with_place(self, place: Decimal, article: str = "") -> Worked:
        total = self.quality + self.brand + place
        parts = {"quality": self.quality, "brand": self.brand, "place": place, "total": total}
        text = Text(
            "Premiums: quality {quality} + brand {brand} + place {place} = {total}",
            **{name: trimmed(part) for name, part in parts.items()},
        )
        return Worked.of(total, text, article=article)

    def bonded(self, place: Decimal, *, vat: Decimal, duty: Decimal) -> Worked:
        total = self.with_place(place, "Iron Ore 64")
        premium = bonded_premium(total.result, vat=vat, duty=duty)
        return Worked(premium.result, total.working + premium.working)


class Limits(NamedTuple):
    low: Decimal
    high: Decimal
    working: tuple[Line, ...]

    def require(self, price: Decimal, article: str) -> None:
        if not self.low <= price <= self.high:
            text = Text("The price must be within the limits, {low} to {high}.", low=self.low, high=self.high)
            raise Refusal(text, article=article, field="price")


def price_limits(rules: ContractRules, day: date, previous: Decimal) -> Limits:
    """Work out the day's price limits. Both round towards the previous settlement price."""
    in_month = day >= rules.code.first_day
    share = rules.parameter("delivery_month_price_limit" if in_month else "price_limit")
    tick = rules.value("tick")
    high = trimmed(down_to_tick(previous * (1 + share.value), tick))
    low = trimmed(math.ceil(previous * (1 - share.value) / tick) * tick)
    text = Text(
        "Price limits of {contract} on {day}: {previous} ± {share}, so {low} to {high}",
        contract=rules.code,
        day=day,
        previous=trimmed(previous),
        share=percent(share.value),
        low=low,
        high=high,
    )
    return Limits(low, high, (line(text, share),))


def after_tax(rules: ContractRules, limits: Limits) -> Limits:
    low = bonded_price(rules, limits.low)
    high = bonded_price(rules, limits.high)
    return Limits(low.result, high.result, limits.working + low.working + high.working)
