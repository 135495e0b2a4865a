"""Quotes that could be right but are unlikely: a price far from its neighbours, or a row of another day."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from portal.core.rules import Rulebook
from portal.files import Problem, Row
from portal.models import Quote
from rulebook.calendar import ONE_DAY
from rulebook.contracts import ContractRules
from rulebook.text import Text, percent, trimmed

# Each trading day between two quotes allows one more move, but never so many that a lost digit would pass.
MOST_MOVES = 10
# How far from the file's days a stored quote is looked for.
NEIGHBOURHOOD = timedelta(days=92)


class Price(NamedTuple):
    """A day's settlement price. `row` is None for a quote that is stored and is not in the file."""

    day: date
    settle: Decimal
    row: int | None


def far_prices(rows: Sequence[Row], rulebook: Rulebook) -> Iterator[Problem]:
    """Query each price that is far from the one before it, or else from the stored one after it."""
    series = _series(rows)
    for rules, prices in zip(rulebook.of_codes(list(series)), series.values(), strict=True):
        trusted = None
        for at, price in enumerate(prices):
            if at:
                # The day after a mistyped price is far from it too, and is not at fault.
                others = [one for one in (trusted, prices[at - 1]) if one]
            else:
                others = [one for one in prices[1:2] if one.row is None]
            if not others or any(_is_near(rules, price, other) for other in others):
                trusted = price
            elif price.row is not None:
                yield Problem(_far(rules, price, others[0]), price.row, "settle")


def _series(rows: Sequence[Row]) -> dict[str, list[Price]]:
    """Give the prices as they will stand once the file is loaded, by contract and in order of day."""
    if not rows:
        return {}
    days = {row.values["date"] for row in rows}
    stored = Quote.objects.filter(
        contract__in={row.values["contract"] for row in rows},
        day__range=(min(days) - NEIGHBOURHOOD, min(max(days), date.max - NEIGHBOURHOOD) + NEIGHBOURHOOD),
    ).values_list("contract", "day", "settle")
    prices: dict[str, dict[date, Price]] = defaultdict(dict)
    for contract, day, settle in stored:
        prices[contract][day] = Price(day, settle, None)
    for row in rows:
        day = row.values["date"]
        prices[row.values["contract"]][day] = Price(day, row.values["settle"], row.number)
    return {contract: sorted(by_day.values()) for contract, by_day in prices.items() if len(by_day) > 1}


def _daily_move(rules: ContractRules, day: date) -> Decimal:
    name = "delivery_month_price_limit" if day >= rules.code.first_day else "price_limit"
    return Decimal(rules.value(name))


def _is_near(rules: ContractRules, one: Price, other: Price) -> bool:
    first, last = sorted((one, other))
    move = _daily_move(rules, last.day)
    if abs(last.settle - first.settle) <= first.settle * move:
        return True
    days = rules.calendar.trading_days(first.day + ONE_DAY, last.day)
    moves = max(len(list(islice(days, MOST_MOVES))), 1)
    return first.settle * (1 - move) ** moves <= last.settle <= first.settle * (1 + move) ** moves


def _far(rules: ContractRules, price: Price, other: Price) -> Text:
    return Text(
        "{contract} settles at {settle} on {day}, but at {other} on {other_day}. "
        "A day's move was expected to be within {share}.",
        contract=rules.code,
        settle=trimmed(price.settle),
        day=price.day,
        other=trimmed(other.settle),
        other_day=other.day,
        share=percent(_daily_move(rules, max(price.day, other.day))),
    )


def stray_days(rows: Sequence[Row]) -> Iterator[Problem]:
    """Query the rows of any other day, in a file that gives each contract once and is mostly of one day."""
    if not rows or len({row.values["contract"] for row in rows}) < len(rows):
        return
    [(day, count)] = Counter(row.values["date"] for row in rows).most_common(1)
    if 2 * count <= len(rows):
        return
    for row in rows:
        if (dated := row.values["date"]) != day:
            text = Text("This row is dated {dated}, but most of the file is of {day}.", dated=dated, day=day)
            yield Problem(text, row.number, "date")
