"""The API's routes, and the one that does what a page's form does."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from django.urls import resolve

from delivery.processes.one_off.forms import SubmitList, SubmitTable
from portal.api.resources import Listing
from portal.web.actions import Action
from portal.web.routes import all_routes
from portal.web.transitions import form_of
from warehouses.inspection import inspections
from warehouses.inspection.forms import SendReport

PREFIX = "/api/v1/"
# A page with a field for each row or indicator, and the API's form that takes them as one value.
_IN_ONE_FIELD: dict[type[Action], type[Action]] = {
    SubmitTable: SubmitList,
    form_of(inspections.report): form_of(inspections.report, SendReport),
}


@dataclass(frozen=True)
class Button:
    """A link to a form, with the row that it acts on and the fields that it fills in."""

    page: type[Action]
    number: str = ""
    given: tuple[tuple[str, Any], ...] = ()

    @property
    def action(self) -> type[Action]:
        return _IN_ONE_FIELD.get(self.page, self.page)

    @property
    def route(self) -> str:
        return actions()[self.action]

    @property
    def verb(self) -> str:
        return self.route.split("/")[-2]


def _views() -> Iterator[tuple[str, Any]]:
    for address, one in all_routes():
        if address.startswith(PREFIX) and hasattr(one.callback, "actions"):
            yield re.sub(r"<\w+>", "{number}", address.removeprefix(PREFIX)), one.callback


@cache
def actions() -> dict[type[Action], str]:
    handlers = (
        (route, getattr(view.cls, view.actions["post"])) for route, view in _views() if "post" in view.actions
    )
    return {handler.form: route for route, handler in handlers if hasattr(handler, "form")}


@cache
def lists() -> list[str]:
    return [
        route
        for route, view in _views()
        if view.actions.get("get") == "list" and issubclass(view.cls, Listing)
    ]


def button_to(route: str, number: str = "", **given: Any) -> Button:
    [action] = [action for action, own in actions().items() if own == route]
    return Button(action, number, tuple(given.items()))


@cache
def button_at(url: str) -> Button | None:
    """Find the form at this address, or None if its page has no form."""
    parts = urlsplit(url)
    found = resolve(parts.path).kwargs
    if "action" not in found:
        return None
    return Button(found["action"], found.get("number", ""), tuple(parse_qsl(parts.query)))
