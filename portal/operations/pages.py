"""The console, which shows the steps of the day, and the addresses that monitoring calls."""

from datetime import date, datetime

from django.contrib.auth.decorators import login_not_required
from django.db import OperationalError
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import path

from portal.core import clock, hours, steps
from portal.core.permissions import Permission
from portal.files import storage
from portal.files.cells import read_date
from portal.models import Step
from portal.operations import alerts, forms, metrics
from portal.web.actions import action_path, signed_in
from portal.web.exports import exportable
from portal.web.navigation import EXCHANGE, HOME_PANELS, Link, add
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
    parameters = moment.rulebook.of_exchange(exchange)
    calendar = moment.rulebook.calendar

    def on(day: date, name: str) -> datetime:
        return at(day, parameters.value(name))

    stops = [
        (Text("Publication"), on(moment.business_day, "publication_time")),
        (Text("The close"), on(moment.business_day, "market_close")),
        (Text("Next morning"), on(calendar.add_trading_days(moment.today, 1), "night_ends")),
    ]
    return sorted((stop for stop in stops if stop[1] > moment.now), key=lambda stop: stop[1])


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    try:
        now = clock.now()
    except OperationalError:
        return JsonResponse({"status": "no database"}, status=503)
    if not storage.can_store():
        return JsonResponse({"status": "the files folder is full or read-only"}, status=503)
    return JsonResponse({"status": "ok", "now": now})


urlpatterns = [
    path("healthz", health, name="health"),
    path("metrics", metrics.page, name="metrics"),
    path("console/", exportable(console), name="console"),
    action_path("console/clock/", forms.Advance, "advance"),
    action_path("console/<number>/retry/", forms.Retry, "retry"),
]

add(Link(EXCHANGE, 0, Text("Console"), "console", Permission.RUN_CLOSE))
HOME_PANELS.insert(0, alerts.panel)
