"""A user's private calendar feed. Whoever has its address can read it, so only the address's hash is kept."""

import secrets
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from portal.core import audit, clock
from portal.core.permissions import Permission, require
from portal.core.rules import provisional_note
from portal.core.todos import open_todos
from portal.files.storage import digest_of
from portal.formatting import money
from portal.models import CalendarFeed, Todo, User
from portal.web.actions import Action
from rulebook.calendar import BEIJING
from rulebook.errors import Refusal
from rulebook.text import Text

MOST_EVENTS = 1000
_ALARM = timedelta(hours=1)


@transaction.atomic
def open_feed(*, by: User) -> str:
    """Give a new address, in the language now in use. Any earlier one stops working."""
    require(by, Permission.SIGNED_IN)
    token = secrets.token_urlsafe(32)
    fields = {"sha256": digest_of(token.encode()), "language": translation.get_language()}
    CalendarFeed.objects.update_or_create(user=by, defaults=fields)
    audit.record(by, "feed_opened", by.number, Text("Took a new address for the calendar feed"))
    return settings.SITE_URL + reverse("feed", args=[token])


@transaction.atomic
def close_feed(*, by: User) -> None:
    require(by, Permission.SIGNED_IN)
    if not CalendarFeed.objects.filter(user=by).delete()[0]:
        raise Refusal(Text("You have no calendar feed."))
    audit.record(by, "feed_closed", by.number, Text("Turned off the calendar feed"))


class Open(Action):
    title = Text("Add to your own calendar")
    button = Text("Get a private address")
    intro = Text(
        "Outlook and a phone's calendar can subscribe to your firm's deadlines. Whoever has the address can "
        "read them, clients' names included. A new address ends any earlier one."
    )
    permission = Permission.SIGNED_IN
    reveals = True
    atomic = False
    template = "portal/feed.html"

    def perform(self) -> dict[str, str]:
        return {"url": open_feed(by=self.user)}


class Close(Action):
    title = Text("Turn off your calendar feed")
    done = Text("The feed is off, and its address no longer works.")
    permission = Permission.SIGNED_IN

    def perform(self) -> dict[str, None]:
        close_feed(by=self.user)
        return {"url": None}

    def destination(self, result: Any) -> str:
        return reverse("calendar")


def _event(todo: Todo, due_at: datetime, now: datetime, mark: str, note: Text | None) -> Any:
    from icalendar import Alarm, Event

    address = settings.SITE_URL + todo.url
    summary = f"{mark}{todo.exchange_id} {todo.title}"
    details = [
        todo.if_not_done,
        todo.amount and f"¥{money(todo.amount)}",
        note,
        address,
    ]
    event = Event()
    event.add("uid", f"{todo.number}@{urlsplit(settings.SITE_URL).hostname}")
    event.add("dtstamp", now.astimezone(UTC))
    event.add("dtstart", due_at.astimezone(UTC))
    event.add("summary", summary)
    event.add("description", "\n".join(str(line) for line in details if line))
    event.add("url", address)
    if note:
        event.add("status", "TENTATIVE")
    event.add("class", "PRIVATE")
    event.add("transp", "TRANSPARENT")
    if not todo.optional:
        event.add_component(alarm := Alarm(action="DISPLAY"))
        alarm.add("description", summary)
        alarm.add("trigger", -_ALARM)
    return event


@login_not_required
@require_safe
@never_cache
def feed(request: HttpRequest, token: str) -> HttpResponse:
    # Imported here because it takes a tenth of a second, which every command would pay.
    from icalendar import Calendar

    feeds = CalendarFeed.objects.select_related("user").filter(user__is_active=True)
    row = get_object_or_404(feeds, sha256=digest_of(token.encode()))
    now = clock.now()
    with translation.override(row.language):
        mark = f"[{_('Rehearsal')}] " if clock.rehearsal() else ""
        calendar = Calendar(prodid="-//Jiaoge//Deadlines//EN", version="2.0")
        calendar.add("x-wr-calname", mark + _("Delivery deadlines"))
        calendar.add("x-published-ttl", "PT15M")
        note_of = cache(lambda year: provisional_note([year]))
        for todo in open_todos(row.user, now)[:MOST_EVENTS]:
            if todo.due_at:
                note = note_of(todo.due_at.astimezone(BEIJING).year)
                calendar.add_component(_event(todo, todo.due_at, now, mark, note))
    return HttpResponse(calendar.to_ical(), content_type="text/calendar; charset=utf-8")
