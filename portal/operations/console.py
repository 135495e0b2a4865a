"""Exchange staff's pages: the steps of the day, and the quotes that feed them."""

from datetime import date, datetime
from typing import Any

import django_tables2 as tables
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from portal.core import clock, hours, steps
from portal.core.permissions import Permission
from portal.files.cells import read_date
from portal.models import Quote, Step
from portal.uploads.buttons import file_button
from portal.web.actions import signed_in
from portal.web.lists import Figure, ListPage, Money
from rulebook.calendar import at
from rulebook.errors import Refusal
from rulebook.text import Text


def console(request: HttpRequest) -> HttpResponse:
    user = signed_in(request, Permission.RUN_CLOSE)
    moment = hours.current(user.party_id)
    mine = Step.objects.restrict(user)
    try:
        day = read_date(request.GET.get("day", ""))
    except Refusal:
        day = moment.today
    stuck_earlier = Q(day__lt=day) & ~Q(state=Step.State.DONE)
    context = {
        "day": day,
        "steps": [(step, steps.KINDS[step.kind].title) for step in mine.filter(Q(day=day) | stuck_earlier)],
        "earlier": mine.filter(day__lt=day).values_list("day", flat=True).last(),
        "later": mine.filter(day__gt=day).values_list("day", flat=True).first(),
        "stops": _stops(moment, user.party_id) if clock.rehearsal() else [],
    }
    return render(request, "portal/console.html", context)


def _stops(moment: hours.Moment, exchange: str) -> list[tuple[Text, datetime]]:
    """The next times worth moving a rehearsal's clock to."""
    parameters, calendar = moment.rulebook.of_exchange(exchange), moment.rulebook.calendar

    def on(day: date, name: str) -> datetime:
        return at(day, parameters.value(name))

    stops = [
        (Text("Publication"), on(moment.business_day, "publication_time")),
        (Text("The close"), on(moment.business_day, "market_close")),
        (Text("Next morning"), on(calendar.add_trading_days(moment.today, 1), "night_ends")),
    ]
    return sorted((stop for stop in stops if stop[1] > moment.now), key=lambda stop: stop[1])


class QuoteTable(tables.Table):
    day = tables.Column()
    contract = tables.Column(accessor="contract_id")
    settle = Figure()
    volume_lots = Figure()
    turnover = Money()


class QuoteList(ListPage):
    model = Quote
    table = QuoteTable
    title = Text("Daily quotes")
    empty = Text("No quotes have been loaded yet.")
    search = ["contract__code"]
    filters = ["day"]
    ordering = ["-day", "contract_id"]

    def buttons(self) -> list[dict[str, Any]]:
        return file_button(self.user, "quotes")
