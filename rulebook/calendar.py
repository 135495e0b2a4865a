"""Trading days and working days."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from enum import StrEnum
from functools import cache
from pathlib import Path
from zoneinfo import ZoneInfo

import chinese_calendar
import yaml

from rulebook.errors import Refusal
from rulebook.text import Text

BEIJING = ZoneInfo("Asia/Shanghai")
FIRST_YEAR = 2005
ONE_DAY = timedelta(days=1)

_SHIPPED = yaml.safe_load((Path(__file__).parent / "data/holidays.yaml").read_text(encoding="utf-8"))
_PUBLISHED_YEARS = frozenset({day.year for day in chinese_calendar.holidays} | _SHIPPED.keys())
LAST_PUBLISHED_YEAR: int = max(_PUBLISHED_YEARS)

# Working weekdays on which the exchanges stayed shut.
_CLOSURES = frozenset({date(2005, 2, 7), date(2005, 2, 8), date(2024, 2, 9)})
# Statutory holidays with a fixed date: all that is known of a year before its schedule is published.
_FIXED_HOLIDAYS = frozenset({(1, 1), (5, 1), (5, 2), (10, 1), (10, 2), (10, 3)})


class DayKind(StrEnum):
    HOLIDAY = "holiday"
    WORKING = "working"
    MARKET_CLOSED = "market_closed"


def at(day: date, time_of_day: time) -> datetime:
    """That time of that day in Beijing."""
    return datetime.combine(day, time_of_day, BEIJING)


@cache
def _is_state_working_day(day: date) -> bool:
    if not (year := _SHIPPED.get(day.year)):
        return bool(chinese_calendar.is_workday(day))
    on_holiday = any(first <= day <= last for first, last in year["holidays"].values())
    return day in year["working"] or (day.weekday() < 5 and not on_holiday)


def days_from(first: date, last: date) -> Iterator[date]:
    """Every day from `first` to `last`, both included."""
    return (first + timedelta(days=offset) for offset in range((last - first).days + 1))


def years_later(day: date, years: int) -> date:
    """The same day of a later year. 29 February becomes 1 March where that year has none."""
    return day.replace(year=day.year + years, day=1) + (day.day - 1) * ONE_DAY


@dataclass(frozen=True)
class Calendar:
    """The state calendar and the market's closures, with whatever exchange staff have added."""

    added_days: Mapping[date, DayKind] = field(default_factory=dict)
    added_years: frozenset[int] = frozenset()

    def is_provisional(self, day: date) -> bool:
        return (
            day.year >= FIRST_YEAR and day.year not in _PUBLISHED_YEARS and day.year not in self.added_years
        )

    def is_working_day(self, day: date) -> bool:
        if day.year < FIRST_YEAR:
            raise Refusal(Text("The calendar starts in {year}.", year=str(FIRST_YEAR)))
        if day in self.added_days:
            return self.added_days[day] != DayKind.HOLIDAY
        if day.year in _PUBLISHED_YEARS:
            return _is_state_working_day(day)
        return day.weekday() < 5 and (day.month, day.day) not in _FIXED_HOLIDAYS

    def is_trading_day(self, day: date) -> bool:
        closed = day in _CLOSURES or self.added_days.get(day) == DayKind.MARKET_CLOSED
        return self.is_working_day(day) and day.weekday() < 5 and not closed

    def trading_days(self, first: date, last: date) -> Iterator[date]:
        """The trading days from `first` to `last`, both included."""
        return filter(self.is_trading_day, days_from(first, last))

    def trading_days_of_month(self, year: int, month: int) -> list[date]:
        next_month = date(year + month // 12, month % 12 + 1, 1)
        return list(self.trading_days(date(year, month, 1), next_month - ONE_DAY))

    def add_trading_days(self, day: date, trading_days: int) -> date:
        """The nth trading day after `day`, or before it when negative. `day` itself is not counted."""
        step = ONE_DAY if trading_days > 0 else -ONE_DAY
        for _ in range(abs(trading_days)):
            day += step
            while not self.is_trading_day(day):
                day += step
        return day

    def add_working_days(self, day: date, working_days: int) -> date:
        for _ in range(working_days):
            day += ONE_DAY
            while not self.is_working_day(day):
                day += ONE_DAY
        return day


@dataclass(frozen=True)
class Period:
    """So many trading, working or calendar days. The day that it starts from is not counted."""

    days: int
    kind: str

    @property
    def label(self) -> Text:
        return {
            "trading": Text("{days} trading days", days=self.days),
            "working": Text("{days} working days", days=self.days),
            "calendar": Text("{days} calendar days", days=self.days),
        }[self.kind]

    def end(self, calendar: Calendar, start: date) -> date:
        if self.kind == "calendar":
            return start + self.days * ONE_DAY
        add = calendar.add_trading_days if self.kind == "trading" else calendar.add_working_days
        return add(start, self.days)
