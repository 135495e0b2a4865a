"""The frame around every page. Apps add their own links, and their own panels on the home page."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from portal import clock
from portal.models import User
from portal.permissions import Permission, may
from rulebook.text import Text

WORK, GOODS, MONEY = Text("Work"), Text("Goods"), Text("Money")
EXCHANGE, PUBLIC = Text("Exchange"), Text("Public information")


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


def _sections(request: HttpRequest) -> list[tuple[Text, list[dict[str, Any]]]]:
    user = request.user
    links = [
        (link, reverse(link.route))
        for link in _LINKS
        if link.permission is None or (isinstance(user, User) and may(user, link.permission))
    ]
    here = max(
        (url for _, url in links if request.path == url or (url != "/" and request.path.startswith(url))),
        key=len,
        default="",
    )
    sections = [
        (
            section,
            [
                {"title": link.title, "url": url, "here": url == here}
                for link, url in links
                if link.section == section
            ],
        )
        for section in (WORK, EXCHANGE, GOODS, MONEY, PUBLIC)
    ]
    return [(section, shown) for section, shown in sections if shown]


def frame(request: HttpRequest) -> dict[str, Any]:
    mode = clock.rehearsal()
    return {"sections": _sections(request), "rehearsal": mode, "now": clock.time_in(mode)}
