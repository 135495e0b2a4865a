"""Tells exchange staff in good time of a year whose holidays are neither published nor entered."""

from datetime import date, time, timedelta
from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver
from django.urls import reverse

from portal.core import clock, market, todos
from portal.core.rules import provisional_years
from portal.models import CalendarDay, CompleteYear, Todo
from rulebook.calendar import DayKind, at
from rulebook.text import Text

NOTICE = timedelta(days=60)
KIND = "holidays"


def years_due() -> list[int]:
    """The provisional years that have begun, or begin within the period of notice."""
    today = clock.today()
    return provisional_years({today.year, (today + NOTICE).year})


def warnings() -> list[Text]:
    """The text of the alert for each such year."""
    return [
        Text(
            "The holidays of {year} have not been entered, so its dates may be wrong. "
            "Load them under Files, then mark the year as complete.",
            year=str(year),
        )
        for year in years_due()
    ]


def _next_step(year: int) -> tuple[Text, str]:
    """Give a year's to-do and its address: load holidays from the Spring Festival to National Day, then check."""
    holidays = CalendarDay.objects.filter(day__year=year, kind=DayKind.HOLIDAY)
    months = set(holidays.values_list("day__month", flat=True))
    if months & {1, 2} and 10 in months:
        title = Text("Check the holidays of {year}, and mark the year as complete", year=str(year))
        return title, f"{reverse('admin:portal_completeyear_add')}?year={year}"
    return Text("Load the holidays of {year}", year=str(year)), f"{reverse('upload-new')}?kind=holidays"


@receiver(post_save, sender=CompleteYear)
def update_todos(**signal: Any) -> None:
    """Give each exchange one to-do for each year that is due, and close the others."""
    wanted = {str(year): _next_step(year) for year in years_due()}
    standing = set(
        Todo.objects.filter(kind=KIND, state=Todo.State.OPEN).values_list("party", "subject", "url")
    )
    todos.close(KIND, {year for _, year, _ in standing} - wanted.keys())
    changed = [
        Todo(
            exchange=exchange,
            party=exchange,
            kind=KIND,
            subject=year,
            title=title,
            consequence=Text(
                "Holidays count as trading days, so contracts expire and pay on the wrong days."
            ),
            due_at=at(date(int(year), 1, 1), time.min),
            url=url,
        )
        for year, (title, url) in wanted.items()
        for exchange in market.exchanges()
        if (exchange.pk, year, url) not in standing
    ]
    todos.open_all(changed)
