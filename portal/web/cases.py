"""A case's page, and the actions that it offers to each firm at each stage."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, ClassVar

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import URLPattern, path
from django.views import View

from portal.core import hours, slips, todos
from portal.core.permissions import Permission, may
from portal.core.transitions import Transition
from portal.models import AuditEvent, Case, Document, Todo, User
from portal.web import downloads
from portal.web.actions import Action, Facts, action_path, signed_in, visible
from portal.web.exports import exportable
from portal.web.lists import Buttons, ListPage, plain_table
from portal.web.transitions import buttons, transition_paths
from rulebook.text import Text
from rulebook.working import Line


class NewCase(Action):
    """An action that opens a case. It calls `service(by=user, **fields)`."""

    slug: ClassVar[str] = "new"
    service: ClassVar[Callable[..., Any]]

    def perform(self) -> Any:
        return type(self).service(by=self.user, **self.cleaned_data)


Openings = Sequence[type[NewCase]]


class ActionsColumn(Buttons):
    """The buttons of each row's actions. A table reads the clock and the rules once for all its rows."""

    def __init__(self, choose: Callable[[User, Any], Iterable[Transition] | None] = lambda *_: None) -> None:
        """`choose(user, row)` narrows the actions whose buttons may be shown."""
        super().__init__(buttons)
        self.choose = choose

    def buttons_of(self, row: Any, table: Any) -> list[dict[str, Any]]:
        if not hasattr(table, "moment_of"):
            table.moment_of = cache(hours.current)
        user = table.request.user
        return buttons(user, row, self.choose(user, row), table.moment_of)


class CasePage(View):
    model: ClassVar[type[Case]]
    title: ClassVar[Text]
    permission: ClassVar[Permission]
    user: User
    row: Any
    has_tables = False

    def facts(self) -> Facts:
        return self.row.facts()

    def why_not(self, action: Transition, label: Any = None) -> Facts:
        """Give the fact that says why the user's next action is not offered. A to-do for it leads here."""
        is_next = self.row.state in action.states and may(
            self.user, action.permission, *action.firms(self.row)
        )
        obstacle = is_next and action.obstacle(self.row, self.user)
        return [(label or action.title, obstacle)] if obstacle else []

    def parts(self) -> Iterable[Case]:
        """Give rows within the case whose to-dos belong on its timeline."""
        return ()

    def subjects(self) -> list[str]:
        return [self.row.number, *(part.number for part in self.parts())]

    def buttons(self) -> list[dict[str, Any]]:
        return buttons(self.user, self.row)

    def events(self) -> QuerySet[AuditEvent]:
        return AuditEvent.objects.filter(subject=self.row.number).order_by("pk")

    def deadlines(self) -> QuerySet[Todo]:
        return Todo.objects.filter(subject__in=self.subjects(), state=Todo.State.OPEN, due_at__isnull=False)

    def lead(self) -> str:
        """Draw a section to put first, where a phone shows it without scrolling."""
        return ""

    def sections(self) -> Iterable[str]:
        return ()

    def table(self, title: Text, table: type[tables.Table], rows: Iterable[Any]) -> str:
        shown = plain_table(self.request, table, rows)
        self.has_tables |= bool(shown.rows)
        return self.section(title, table=shown) if shown.rows else ""

    def working(self, title: Text, lines: Iterable[Line] | None) -> str:
        return self.section(title, working=lines) if lines else ""

    def section(self, title: Text, **content: Any) -> str:
        return render_to_string("portal/parts/section.html", {"title": title, **content})

    def get(self, request: HttpRequest, number: str) -> HttpResponse:
        self.user = signed_in(request, self.permission)
        self.row = row = visible(self.model, self.user, number)
        context = {
            "title": self.title,
            "row": row,
            "facts": list(self.facts()),
            "buttons": self.buttons(),
            "documents": Document.objects.restrict(self.user).filter(subject=row.number).order_by("pk"),
            "done": self.events(),
            "flags": slips.flags(self.subjects()),
            "at_stake": todos.ahead(self.user, self.subjects()),
            "lead": self.lead(),
            "next": self.deadlines().order_by("due_at", "pk"),
            "blocks": list(self.sections()),
        }
        return render(request, "portal/case.html", context | {"has_tables": self.has_tables})


# Every case's page that has an address.
PAGES: list[type[CasePage]] = []


def _file(request: HttpRequest, model: type[Case], number: str) -> Any:
    return downloads.attachment(visible(model, signed_in(request), number))


def case_paths(
    model: type[Case],
    openings: Openings = (),
    listing: type[ListPage] | None = None,
    page: type[CasePage] | None = None,
) -> list[URLPattern]:
    """Give a case's routes, each named `section`, or `section-` and a slug, page or file."""
    name = model.section
    paths = [action_path(f"{name}/{one.slug}/", one, f"{name}-{one.slug}") for one in openings]
    paths += transition_paths(model, name)
    if listing:
        paths.append(path(f"{name}/", listing.as_view(), name=name))
    if page:
        paths.append(path(f"{name}/<number>/", exportable(page.as_view()), name=f"{name}-page"))
        PAGES.append(page)
    if hasattr(model, "file_sha256"):
        paths.append(path(f"{name}/<number>/file/", _file, {"model": model}, name=f"{name}-file"))
    return paths
