"""From an empty database to a first close. Each item is ticked by what the database holds, never by hand."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, OuterRef, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse

from portal.core import clock
from portal.core.permissions import Permission, may
from portal.core.rules import Rulebook
from portal.models import Account, Book, Party, Quote, Step, Upload, User
from portal.web.actions import signed_in
from rulebook.text import Text


@dataclass(frozen=True)
class Item:
    name: str
    order: int
    title: Text
    why: Text
    route: str
    # Takes the exchange's code.
    is_done: Callable[[str], bool]
    query: str = ""


def has_closed(exchange: str) -> bool:
    """Whether any day's steps have all run, the last of them after the first positions were loaded."""
    loaded = Upload.objects.filter(party=exchange, kind="positions").order_by("loaded_at")
    steps = Step.objects.filter(exchange=exchange)
    unfinished = steps.filter(day=OuterRef("day")).exclude(state=Step.State.DONE)
    return steps.filter(
        ~Exists(unfinished), finished_at__gte=Subquery(loaded.values("loaded_at")[:1])
    ).exists()


def _knows_this_year(exchange: str) -> bool:
    today = clock.today()
    return not Rulebook(today).calendar.is_provisional(today)


ITEMS = [
    Item(
        "colleague",
        10,
        Text("Add a colleague"),
        Text("One member of staff enters each deposit, and another approves it."),
        "admin:portal_user_add",
        lambda exchange: User.objects.filter(party=exchange, is_active=True).count() > 1,
        "role=exchange&party={exchange}",
    ),
    Item(
        "holidays",
        20,
        Text("Enter this year's holidays"),
        Text("Deadlines are counted by them. Load them under Files, then mark the year as complete here."),
        "admin:portal_completeyear_add",
        _knows_this_year,
    ),
    Item(
        "members",
        30,
        Text("Add the members"),
        Text("A member's code is its number, of four digits."),
        "admin:portal_party_add",
        lambda _: Party.objects.filter(kind=Party.Kind.MEMBER).exists(),
        "kind=member",
    ),
    Item(
        "users",
        40,
        Text("Give each member an administrator"),
        Text("Reminders go to the email address of each user."),
        "admin:portal_user_add",
        lambda _: User.objects.filter(party__kind=Party.Kind.MEMBER, is_active=True).exists(),
        "role=member_admin",
    ),
    Item(
        "clients",
        50,
        Text("Load the clients"),
        Text("A position can be loaded only for a trading code that is known."),
        "upload-new",
        lambda _: Account.objects.exists(),
        "kind=clients",
    ),
    Item(
        "positions",
        100,
        Text("Load the positions"),
        Text("Give the last close's now, so that sellers can declare, and each day's after its close."),
        "upload-new",
        lambda exchange: Book.objects.filter(contract__exchange=exchange).exists(),
        "kind=positions",
    ),
    Item(
        "quotes",
        110,
        Text("Load the daily quotes"),
        Text("Delivery prices come from them. Give every trading day of the month so far."),
        "upload-new",
        lambda exchange: Quote.objects.filter(contract__exchange=exchange).exists(),
        "kind=quotes",
    ),
    Item(
        "close",
        120,
        Text("Watch the first close"),
        Text("It runs by itself. The console shows each step, and names any file that a step waits for."),
        "console",
        has_closed,
    ),
]


def progress(exchange: str) -> list[dict[str, Any]]:
    return [
        {
            "name": item.name,
            "title": item.title,
            "why": item.why,
            "url": f"{reverse(item.route)}?{item.query.format(exchange=exchange)}".rstrip("?"),
            "done": item.is_done(exchange),
        }
        for item in sorted(ITEMS, key=lambda item: item.order)
    ]


def _context(user: User) -> dict[str, Any]:
    items = progress(user.party_id)
    left = [item for item in items if not item["done"]]
    return {"items": items, "done": len(items) - len(left), "next": left[0] if left else None}


def page(request: HttpRequest) -> HttpResponse:
    return render(request, "portal/checklist.html", _context(signed_in(request, Permission.RUN_CLOSE)))


def panel(user: User) -> str:
    if not may(user, Permission.RUN_CLOSE) or has_closed(user.party_id):
        return ""
    return render_to_string("portal/parts/checklist.html", _context(user))
