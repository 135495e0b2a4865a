"""Delivery prices."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from rulebook.contracts import ContractRules
from rulebook.errors import MissingInput, Refusal
from rulebook.text import Text, percent, trimmed
from rulebook.working import Line, Worked, down_to_tick, line, to_fen


@dataclass(frozen=True)
class Quote:
    day: date
    settle: Decimal
    volume_lots: int
    turnover: Decimal


def rolling_price(day: date, settle: Decimal) -> Worked:
    text = Text("Delivery price: the settlement price of {day}, {price}", day=day, price=trimmed(settle))
    return Worked.of(trimmed(settle), text, article="Clearing 60")


def price_period(rules: ContractRules) -> list[date]:
    """The trading days whose trades make the one-off price."""
    dates = rules.timetable
    days = list(rules.calendar.trading_days(dates.first_trading_day, dates.last_trading_day))
    length = rules.parameters.get("price_trading_days")
    return days[-length.value :] if length else days


def one_off_price(rules: ContractRules, quotes: Iterable[Quote]) -> Worked:
    """The average price of the period's trades, rounded down to the tick (Clearing 60, LPG 20)."""
    period = price_period(rules)
    first, last = period[0], period[-1]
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
        if 0 < quote.turnover * 1000 < quote.settle * quote.volume_lots * rules.value("multiplier"):
            raise Refusal(
                Text(
                    "The turnover of {day} is far too small for its volume. Give it in yuan.", day=quote.day
                ),
                field="quotes",
            )
        if bool(quote.volume_lots) != bool(quote.turnover):
            raise Refusal(
                Text("On {day}, one of volume and turnover is zero and the other is not.", day=quote.day),
                field="quotes",
            )

    length = rules.parameters.get("price_trading_days")
    text = Text(
        "Period: {first} to {last}, with quotes for {quoted} of its {days} trading days",
        first=first,
        last=last,
        quoted=len(used),
        days=len(period),
    )
    opening = line(text, length) if length else line(text, article="Clearing 60")
    volume_lots = sum(quote.volume_lots for quote in used)
    if not volume_lots:
        price = trimmed(used[-1].settle)
        return Worked(
            price,
            (
                opening,
                Line(
                    Text("No trade in the period, so the last settlement price stands: {price}", price=price)
                ),
            ),
        )
    price, lines = _average(rules, sum((quote.turnover for quote in used), Decimal(0)), volume_lots)
    return Worked(price, (opening, *lines))


def _average(rules: ContractRules, turnover: Decimal, volume_lots: int) -> tuple[Decimal, tuple[Line, Line]]:
    multiplier, tick = rules.parameter("multiplier"), rules.parameter("tick")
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
    return price, (line(division, article="Clearing 60"), Line(rounding, assumed=tick.assumed))


def bonded_price(rules: ContractRules, price: Decimal) -> Worked:
    """The delivery price net of import fees and taxes (Iron Ore 64)."""
    fees, vat, excise, duty = (
        rules.parameter(name).value
        for name in ("import_fees", "vat_rate", "consumption_tax", "import_duty_rate")
    )
    result = trimmed(down_to_tick(((price - fees) / (1 + vat) - excise) / (1 + duty), rules.value("tick")))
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


def bonded_premium(rules: ContractRules, premium: Decimal) -> Worked:
    vat, duty = rules.value("vat_rate"), rules.value("import_duty_rate")
    result = to_fen(premium / (1 + vat) / (1 + duty))
    text = Text(
        "Bonded premium: {premium} ÷ (1 + {vat}) ÷ (1 + {duty}) = {result}",
        premium=premium,
        vat=percent(vat),
        duty=percent(duty),
        result=result,
    )
    return Worked(result, (Line(text, "Iron Ore 64", assumed=True),))
