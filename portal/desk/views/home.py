"""The home page: a firm's open to-dos, soonest first."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import time
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db.models import QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from portal.core import clock, market, slips
from portal.core.todos import open_todos
from portal.desk.forms import takes_one_click
from portal.files.cells import read_date
from portal.models import Todo
from portal.web.actions import signed_in
from portal.web.lists import page_of
from portal.web.navigation import HOME_PANELS
from portal.web.spreadsheets import spreadsheet
from rulebook.calendar import ONE_DAY, at
from rulebook.errors import Refusal


def _exported(todos: QuerySet[Todo]) -> Iterator[list[Any]]:
    yield [_("Due"), _("Exchange"), _("Subject"), _("To-do"), _("If not:"), _("Amount (yuan)"), _("Number")]
    for one in todos:
        yield [one.due_at, one.exchange_id, one.subject, one.title, one.consequence, one.amount, one.number]


@login_not_required
def page(request: HttpRequest) -> HttpResponseBase:
    if not request.user.is_authenticated:
        return redirect("sign-in")
    user = signed_in(request)
    day = None
    todos = open_todos(user, clock.now())
    with suppress(Refusal):
        day = read_date(request.GET.get("day", ""))
        todos = todos.filter(due_at__gte=at(day, time.min), due_at__lt=at(day + ONE_DAY, time.min))
    if "export" in request.GET:
        return spreadsheet(request.GET["export"], "todos", _exported(todos))
    shown = page_of(request, todos)
    rows = [(todo, takes_one_click(todo)) for todo in shown]
    flags = slips.flags([todo.subject for todo in shown])
    context = {
        "page": shown,
        "rows": rows,
        "day": day,
        "queried": {number for one in flags for number in (one.subject, one.case)},
        "any_to_complete": any(one_click for _, one_click in rows),
        "any_to_dismiss": any(todo.can_be_dismissed for todo in shown),
        "panels": [panel(user) for panel in HOME_PANELS],
        "several_exchanges": not user.is_exchange and market.exchanges().count() > 1,
    }
    return render(request, "portal/home.html", context)
