"""The frame around every page. Apps add their own links, and their own panels on the home page."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import get_language

from portal.core import clock
from portal.core.permissions import Permission, may
from portal.models import User
from rulebook.text import Text

WORK = Text("Work")
GOODS = Text("Goods")
MONEY = Text("Money")
EXCHANGE = Text("Exchange")
PUBLIC = Text("Public information")
PROCESSES = Text("Other processes")
RECORDS = Text("Records")
_SECTIONS = (WORK, EXCHANGE, GOODS, MONEY, PROCESSES, RECORDS, PUBLIC)
# Sections start open, from the top, while their links fit a laptop's screen.
_OPEN_LINKS = 16
# A phone shows the first links of WORK beside the button that opens the menu.
_SHORTCUTS = 3


@dataclass(frozen=True)
class Link:
    section: Text
    order: int
    title: Text
    route: str
    permission: Permission | None = None


_LINKS: list[Link] = []
# Each gives HTML for the top of a user's home page, or nothing.
HOME_PANELS: list[Callable[[User], str]] = []


def add(*links: Link) -> None:
    _LINKS.extend(links)
    _LINKS.sort(key=lambda link: link.order)


@lru_cache(maxsize=1024)
def _drawn(links: tuple[tuple[Link, str], ...], here: str, language: str | None) -> str:
    """Draw the menu. It is kept, being most of a small page and the same for one role and language."""
    grouped = [[(link.title, url) for link, url in links if link.section == one] for one in _SECTIONS]
    sections = [
        (title, own, so_far <= _OPEN_LINKS or so_far == len(own) or any(url == here for _, url in own))
        for title, own, so_far in zip(_SECTIONS, grouped, accumulate(map(len, grouped)), strict=True)
        if own
    ]
    context = {"sections": sections, "shortcuts": grouped[0][:_SHORTCUTS], "here": here}
    return render_to_string("portal/parts/menu.html", context)


def _menu(request: HttpRequest) -> str:
    user = request.user
    links = tuple(
        (link, reverse(link.route))
        for link in _LINKS
        if link.permission is None or (isinstance(user, User) and may(user, link.permission))
    )
    here = max(
        (url for _, url in links if request.path == url or (url != "/" and request.path.startswith(url))),
        key=len,
        default="",
    )
    return _drawn(links, here, get_language())


def frame(request: HttpRequest) -> dict[str, Any]:
    mode = clock.rehearsal()
    return {"menu": _menu(request), "rehearsal": mode, "now": clock.time_in(mode)}
