"""One search box. It asks the lists, so it finds only what the user could find in them."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from portal.core.permissions import may
from portal.models import Document, User
from portal.web.actions import signed_in
from portal.web.lists import ListPage, plain_table
from portal.web.routes import all_routes
from portal.web.searching import Search, by_client

SHOWN = 5


@dataclass(frozen=True)
class Found:
    route: str
    page: type[ListPage]
    rows: list[Any]
    more: bool


@cache
def _lists() -> list[tuple[str, type[ListPage]]]:
    views: Any = ((one.name, getattr(one.callback, "view_class", object)) for _, one in all_routes())
    return sorted(
        ((route, page) for route, page in views if issubclass(page, ListPage)),
        key=lambda one: one[1].search_rank or 100,
    )


def find(user: User, query: str) -> list[Found]:
    """Search the lists that have a `search_rank` by their words, and all others by a row's number."""
    search = Search(query)
    found: list[Found] = []
    for route, page in _lists() if search.text else ():
        by_number = page.model.key_of(search.text) and all(one.page.model is not page.model for one in found)
        if not ((page.search_rank or by_number) and page.permission and may(user, page.permission)):
            continue
        if search.names_a_client and not by_client(page.search):
            continue
        listing = page(user=user, request=HttpRequest())
        if page.search_rank:
            rows = list(listing.searched(search)[: SHOWN + 1])
        else:
            rows = list(listing.searched(Search("")).numbered(search.text))
        if rows:
            found.append(Found(route, page, rows[:SHOWN], len(rows) > SHOWN))
    return found


def page(request: HttpRequest) -> HttpResponse:
    query = request.GET.get("q", "")
    found = find(signed_in(request), query)
    typed = Search(query).text.upper()
    for row in (row for one in found for row in one.rows):
        # A whole number goes straight to its page. A document's would start a download.
        if (
            row.prefix
            and row.number == typed
            and hasattr(row, "get_absolute_url")
            and type(row) is not Document
        ):
            return redirect(row)
    sections = [(one, plain_table(request, one.page.table, one.rows)) for one in found]
    return render(request, "portal/search.html", {"query": query, "sections": sections})
