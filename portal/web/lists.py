"""One list page, which searches, filters, sorts, pages and exports."""

import sys
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from html import escape
from typing import Any, ClassVar

import django_tables2 as tables
from django import forms
from django.core.paginator import Page, Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView
from django_filters import DateFilter
from django_filters.filterset import filterset_factory
from django_tables2.data import TableListData

from portal.core.permissions import Permission
from portal.formatting import figure, lines, money, status
from portal.models import User
from portal.models.base import Restricted, RestrictedQuerySet
from portal.web.actions import signed_in
from portal.web.cells import shown
from portal.web.exports import table_rows
from portal.web.searching import Search, Term
from portal.web.spreadsheets import spreadsheet
from rulebook.text import Text

PAGE_ROWS = 25
WRAP = {"td": {"class": "wrap"}}
_RIGHT = {"th": {"class": "figure"}, "td": {"class": "figure"}}
_filterset_class: Callable[..., Any] = cache(filterset_factory)


class Figure(tables.Column):
    show = staticmethod(figure)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, attrs=_RIGHT, **options)

    def render(self, value: Any) -> str:
        return self.show(value)

    def value(self, value: Any) -> Any:
        return value


class Money(Figure):
    show = staticmethod(money)


class Status(tables.Column):
    def __init__(self, **options: Any) -> None:
        super().__init__(_("Status"), **options)

    def render(self, record: Any) -> str:
        if reason := getattr(record, "reason", ""):
            return format_html('{}<p class="note wrap">{}</p>', status(record), reason)
        return status(record)

    def value(self, record: Any) -> str:
        return str(record.get_state_display())


class Goods(tables.Column):
    """Whether goods are bonded or duty-paid."""

    def __init__(self, **options: Any) -> None:
        super().__init__(_("Customs status"), **options)

    def render(self, value: bool) -> str:
        return str(_("Bonded") if value else _("Duty-paid"))


class WorkingColumn(tables.Column):
    def __init__(self, title: Any = None) -> None:
        super().__init__(title or _("Working"), orderable=False, attrs=WRAP)

    def render(self, value: Any) -> str:
        return lines(value)

    def value(self, value: Any) -> str:
        return "; ".join(str(line.text) for line in value)


class Buttons(tables.Column):
    """A column with the buttons that `offer(user, row)` gives for each row."""

    def __init__(self, offer: Callable[[User, Any], list[dict[str, Any]]]) -> None:
        super().__init__("", empty_values=(), orderable=False, exclude_from_export=True, attrs=_RIGHT)
        self.offer = offer

    def buttons_of(self, row: Any, table: Any) -> list[dict[str, Any]]:
        return self.offer(table.request.user, row)

    def render(self, record: Any, table: Any) -> str:
        buttons = self.buttons_of(record, table)
        link = '<a class="button plain small" href="{}">{}</a> '
        return SafeString("".join(link.format(escape(one["url"]), shown(one["title"])) for one in buttons))


def number_column(*, linkify: bool | Callable[..., str | None] = True) -> tables.Column:
    return tables.Column(_("Number"), order_by="pk", linkify=linkify)


class _Rows(list[Any]):
    """A table takes the headings of its unlabelled columns from its rows' model."""

    @property
    def model(self) -> type | None:
        return type(self[0]) if self else None


def plain_table(request: HttpRequest, table: type[tables.Table], rows: Iterable[Any]) -> tables.Table:
    """Build a table of these rows, with no sorting or paging, to stand within another page."""
    built = table(TableListData(_Rows(rows)), orderable=False)
    built.request = request
    return built


def page_of(request: HttpRequest, rows: Any) -> Page[Any]:
    """Give the page of rows that was asked for. An export has all the rows."""
    size = sys.maxsize if "export" in request.GET else PAGE_ROWS
    return Paginator(rows, size).get_page(request.GET.get("page"))


class ListPage(TemplateView):
    template_name = "portal/list.html"
    model: ClassVar[type[Restricted]]
    table: ClassVar[type[tables.Table]]
    title: ClassVar[Text]
    empty: ClassVar[Text]
    intro: ClassVar[Text | None] = None
    # None for a public list, which must then give its own `rows`.
    permission: ClassVar[Permission | None] = Permission.SIGNED_IN
    related: ClassVar[Sequence[str]] = ()
    search: ClassVar[Sequence[str]] = ()
    # Its place in the answers of the search box. With none, the box finds its rows only by their number.
    search_rank: ClassVar[int] = 0
    filters: ClassVar[Sequence[str]] = ()
    # Seconds between reloads of the rows, for a list that others change while it is read.
    refresh: ClassVar[int] = 0
    ordering: ClassVar[Sequence[str]] = ("-pk",)
    user: User

    def rows(self) -> QuerySet[Any]:
        return self.model.objects.restrict(self.user)

    def buttons(self) -> list[dict[str, Any]]:
        return []

    def matching(self, term: Term) -> Q:
        found = term.within(self.model, self.search)
        if self.permission and (key := self.model.key_of(term.text)) is not None:
            found |= Q(pk=key)
        return found

    def searched(self, search: Search) -> RestrictedQuerySet[Any]:
        rows: Any = self.rows().order_by(*self.ordering)
        for term in search.terms(self.search):
            rows = rows.filter(self.matching(term))
        return rows.select_related(*self.related) if self.related else rows  # type: ignore[no-any-return,unused-ignore]

    def _filterset(self, rows: QuerySet[Any]) -> Any:
        chosen = self.request.GET if any(map(self.request.GET.get, self.filters)) else None
        filterset = _filterset_class(self.model, fields=tuple(self.filters))(chosen, rows)
        for name, one in filterset.filters.items():
            one.label = self.model._meta.get_field(name).verbose_name  # type: ignore[union-attr]
            if isinstance(one, DateFilter):
                one.extra["widget"] = forms.DateInput(attrs={"type": "date"})
            else:
                one.extra["empty_label"] = _("All")
        return filterset

    def get(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        if self.permission:
            self.user = signed_in(request, self.permission)
        filterset = self._filterset(self.searched(Search(request.GET.get("q", ""))))
        table = self.table(filterset.qs)
        tables.RequestConfig(request, paginate=False).configure(table)
        if "export" in request.GET:
            return spreadsheet(request.GET["export"], request.resolver_match.url_name, table_rows(table))
        # Only a table that knows of its paginator counts its rows without fetching them all.
        table.paginator = Paginator(table.rows, PAGE_ROWS)
        table.page = table.paginator.get_page(request.GET.get("page"))
        narrowed = any(request.GET.get(name) for name in ("q", *self.filters))
        return self.render_to_response(
            {"view": self, "table": table, "filters": filterset.form, "narrowed": narrowed}
        )
