"""One search box. It asks the lists, so it finds only what the user could find in them."""

import re
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import get_resolver

from portal import clock
from portal.models import Document, User
from portal.permissions import may
from portal.web.actions import signed_in
from portal.web.lists import ListPage, search_words

SHOWN = 5


@dataclass(frozen=True)
class Found:
    route: str
    page: type[ListPage]
    rows: list[Any]
    more: bool


def _walk(patterns: list[Any]) -> Iterator[Any]:
    for pattern in patterns:
        yield from _walk(pattern.url_patterns) if hasattr(pattern, "url_patterns") else [pattern]


@cache
def _lists() -> list[tuple[str, type[ListPage]]]:
    views: Any = (
        (one.name, getattr(one.callback, "view_class", object)) for one in _walk(get_resolver().url_patterns)
    )
    return sorted(
        ((route, page) for route, page in views if issubclass(page, ListPage)),
        key=lambda one: one[1].search_rank or 100,
    )


def _is_a_number(words: list[str], page: type[ListPage]) -> bool:
    prefix = page.model.prefix
    return bool(prefix and re.fullmatch(f"{prefix}[0-9]+", " ".join(words).upper()))


def find(user: User, query: str) -> list[Found]:
    """Lists with a `search_rank` are searched by their words, and all others by a row's number."""
    words = search_words(query)
    found: list[Found] = []
    named: dict[str, list[str]] = {}
    for route, page in _lists() if words else ():
        if not (page.permission and may(user, page.permission)):
            continue
        listing = page(user=user, request=HttpRequest(), named=named)
        if page.search_rank:
            rows = list(listing.searched(query)[: SHOWN + 1])
        elif _is_a_number(words, page) and all(one.page.model is not page.model for one in found):
            rows = list(listing.searched("").numbered(words[0]))
        else:
            continue
        if rows:
            found.append(Found(route, page, rows[:SHOWN], len(rows) > SHOWN))
    return found


def page(request: HttpRequest) -> HttpResponse:
    query = request.GET.get("q", "")
    user, words = signed_in(request), search_words(query)
    # Every list would read the clock for itself, to complete a contract's code.
    with clock.held() if words else nullcontext():
        found, typed = find(user, query), " ".join(words).upper()
    for row in (row for one in found for row in one.rows):
        # A whole number goes straight to its page. A document's would start a download.
        if (
            row.prefix
            and row.number == typed
            and hasattr(row, "get_absolute_url")
            and type(row) is not Document
        ):
            return redirect(row)
    sections = []
    for one in found:
        table = one.page.table(one.rows, orderable=False)
        table.request = request
        sections.append((one, table))
    return render(request, "portal/search.html", {"query": query, "sections": sections})
