"""A month of a firm's deadlines, with the dates of the contracts that it holds."""

import calendar
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, time, timedelta
from functools import cached_property

from django.db.models import Count, Exists, OuterRef, Q, Window
from django.db.models.functions import RowNumber, TruncDate
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.dates import WEEKDAYS_ABBR

from portal.core import clock, market
from portal.core.rules import Rulebook
from portal.core.todos import open_todos
from portal.files.cells import read_date
from portal.models import Book, CalendarFeed, Contract, Position, Todo, User
from portal.web.actions import signed_in
from rulebook.calendar import BEIJING, FIRST_YEAR, ONE_DAY, at
from rulebook.errors import Refusal
from rulebook.text import Text

SHOWN_A_DAY = 3
_CONTRACT_DATES = {
    "last_trading_day": Text("Last trading day"),
    "last_delivery_day": Text("Last delivery day"),
}


@dataclass(frozen=True)
class ContractDate:
    kind: str
    title: Text
    contracts: list[str]


@dataclass(frozen=True)
class Day:
    day: date
    trading: bool
    provisional: bool
    # The soonest few of `count`.
    todos: list[Todo]
    count: int
    contract_dates: list[ContractDate]

    @cached_property
    def is_today(self) -> bool:
        return self.day == clock.today()

    @property
    def weekday(self) -> str:
        return str(WEEKDAYS_ABBR[self.day.weekday()])

    @property
    def more(self) -> int:
        return self.count - len(self.todos)


def read_month(text: str) -> date:
    """The first day of a month such as 2025-05, or of this one."""
    try:
        first = read_date(f"{text}-01") if text else clock.today().replace(day=1)
    except Refusal:
        raise Refusal(Text("Write the month like 2025-05."), field="month") from None
    if first.year < FIRST_YEAR:
        raise Refusal(Text("The calendar starts in {year}.", year=str(FIRST_YEAR)), field="month")
    return first


def _soonest(user: User, first: date, after: date) -> dict[date, list[Todo]]:
    day = TruncDate("due_at", tzinfo=BEIJING)
    ranked = (
        open_todos(user, clock.now())
        .filter(due_at__gte=at(first, time.min), due_at__lt=at(after, time.min))
        .annotate(
            due_on=day,
            place=Window(RowNumber(), partition_by=day, order_by=["optional", "due_at", "pk"]),
            that_day=Window(Count("pk"), partition_by=day),
        )
    )
    by_day: dict[date, list[Todo]] = defaultdict(list)
    for todo in ranked.filter(place__lte=SHOWN_A_DAY):
        by_day[todo.due_on].append(todo)
    return by_day


def _contract_dates(user: User, rulebook: Rulebook, first: date) -> dict[tuple[date, str], list[str]]:
    positions = Position.objects.restrict(user).filter(lots__gt=0)
    # Staff's books each answer at their first row. A member's few rows are quicker to list.
    mine = (
        Exists(positions.filter(book=OuterRef("pk")))
        if user.is_exchange
        else Q(pk__in=positions.values("book"))
    )
    held = Book.objects.filter(mine, pk__in=market.latest_books(rulebook.day)).values("contract")
    codes = defaultdict(list)
    for contract in Contract.objects.filter(pk__in=held, month__range=(first - timedelta(days=31), first)):
        for kind in _CONTRACT_DATES:
            codes[getattr(rulebook.of(contract).timetable, kind), kind].append(contract.code)
    return codes


def days_of(user: User, first: date) -> list[Day]:
    rulebook = Rulebook(clock.today())
    days = [first + ONE_DAY * n for n in range(calendar.monthrange(first.year, first.month)[1])]
    todos = _soonest(user, first, days[-1] + ONE_DAY)
    codes = _contract_dates(user, rulebook, first)
    return [
        Day(
            day,
            rulebook.calendar.is_trading_day(day),
            rulebook.calendar.is_provisional(day),
            todos[day],
            todos[day][0].that_day if todos[day] else 0,  # type: ignore[attr-defined]
            [
                ContractDate(kind, title, codes[day, kind])
                for kind, title in _CONTRACT_DATES.items()
                if codes[day, kind]
            ],
        )
        for day in days
    ]


def page(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    error = ""
    try:
        first = read_month(request.GET.get("month", ""))
    except Refusal as refusal:
        first = read_month("")
        error = str(refusal)
    days = days_of(user, first)
    cells = [None] * first.weekday() + days + [None] * (6 - days[-1].day.weekday())
    context = {
        "month": first,
        "earlier": first - ONE_DAY,
        "later": days[-1].day + ONE_DAY,
        "weekdays": WEEKDAYS_ABBR.values(),
        "weeks": [cells[start : start + 7] for start in range(0, len(cells), 7)],
        "feed": CalendarFeed.objects.filter(user=user).first(),
        "error": error,
    }
    return render(request, "portal/month.html", context)
