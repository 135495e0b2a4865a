"""One list page, which searches, filters, sorts, pages and exports."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import Any, ClassVar

import django_tables2 as tables
from django import forms
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.template.loader import render_to_string
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView
from django_filters import DateFilter
from django_filters.filterset import filterset_factory

from portal import clock
from portal.files.cells import plain
from portal.models import Account, User
from portal.models.base import Restricted, RestrictedQuerySet, leads_to_a_trading_code
from portal.permissions import Permission
from portal.templatetags.figures import figure, money, status
from portal.web.actions import signed_in
from portal.web.exports import table_rows
from portal.web.spreadsheets import spreadsheet
from rulebook.contracts import parse_contract
from rulebook.errors import Refusal
from rulebook.text import Text

PAGE_ROWS = 25
_FEW_ACCOUNTS = 200
WRAP = {"td": {"class": "wrap"}}
_RIGHT = {"th": {"class": "figure"}, "td": {"class": "figure"}}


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
        reason = getattr(record, "reason", "")
        return (
            format_html('{}<p class="note wrap">{}</p>', status(record), reason) if reason else status(record)
        )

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
        return render_to_string("portal/parts/working.html", {"working": value})

    def value(self, value: Any) -> str:
        return "; ".join(str(line.text) for line in value)


class Buttons(tables.Column):
    """`offer(user, row)` gives the buttons of one row."""

    def __init__(self, offer: Callable[[User, Any], list[dict[str, Any]]]) -> None:
        super().__init__("", empty_values=(), orderable=False, exclude_from_export=True, attrs=_RIGHT)
        self.offer = offer

    def render(self, record: Any, table: Any) -> str:
        buttons = self.offer(table.request.user, record)
        return format_html_join("", '<a class="button plain small" href="{url}">{title}</a> ', buttons)


def number_column(*, linkify: bool = True) -> tables.Column:
    return tables.Column(_("Number"), order_by="pk", linkify=linkify)


def search_words(query: str) -> list[str]:
    return plain(query[:200]).replace("\0", "").split()[:5]


def _as_contract(word: str) -> str:
    """The contract's own code, where the word is another spelling of it, such as ta501."""
    try:
        code = str(parse_contract(word, clock.today())) if word[-1].isdigit() and not word.isdigit() else ""
    except Refusal:
        return ""
    return code if code.lower() != word.lower() else ""


def _containing(word: str, fields: Sequence[str]) -> Q:
    # Codes and Chinese names have no letter case, and folding it is half of what the search costs.
    lookup = "contains" if word.lower() == word.upper() else "icontains"
    return Q(pk__in=[]) | Q(*((f"{name}__{lookup}", word) for name in fields), _connector=Q.OR)


def _accounts_searched(fields: Sequence[str]) -> list[str]:
    """The paths to the trading codes whose client is searched by both its names."""
    paths = [name.removesuffix("__client__name") for name in fields if name.endswith("__client__name")]
    return [path for path in paths if f"{path}__client__name_en" in fields]


def _is_trading_code(model: type[Restricted], field: str) -> bool:
    path = field.removesuffix("__code")
    return (model, field) == (Account, "code") or (path != field and leads_to_a_trading_code(model, path))


def _accounts_named(word: str) -> list[str]:
    """Most words name few clients or none. Finding them first spares a list its joins to every row's client."""
    named = Account.objects.filter(_containing(word, ("client__name", "client__name_en")))
    return list(named.order_by().values_list("pk", flat=True)[: _FEW_ACCOUNTS + 1])


@cache
def _filterset_class(model: type[Restricted], fields: tuple[str, ...]) -> Any:
    return filterset_factory(model, fields=fields)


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

    @cached_property
    def named(self) -> dict[str, list[str]]:
        """The trading codes that each word was found to name. Lists that are searched together can share it."""
        return {}

    def rows(self) -> QuerySet[Any]:
        return self.model.objects.restrict(self.user)

    def buttons(self) -> list[dict[str, Any]]:
        return []

    def matching(self, word: str) -> Q:
        found = Q(pk__in=[])
        if self.model.prefix and self.permission:
            found |= Q(pk__in=self.model.objects.numbered(word).values("pk"))
        # A trading code is all digits.
        fields = [name for name in self.search if word.isdigit() or not _is_trading_code(self.model, name)]
        for account in _accounts_searched(fields):
            if word not in self.named:
                self.named[word] = _accounts_named(word)
            if len(self.named[word]) <= _FEW_ACCOUNTS:
                found |= Q(**{f"{account}__in": self.named[word]})
                fields = [name for name in fields if not name.startswith(f"{account}__client__name")]
        return found | _containing(word, fields)

    def searched(self, query: str) -> RestrictedQuerySet[Any]:
        """The rows that match every word."""
        rows: Any = self.rows().order_by(*self.ordering)
        for word in search_words(query):
            contract = _as_contract(word)
            rows = rows.filter(self.matching(word) | (self.matching(contract) if contract else Q()))
        return rows.select_related(*self.related) if self.related else rows  # type: ignore[no-any-return,unused-ignore]

    def _filterset(self, rows: QuerySet[Any]) -> Any:
        filterset = _filterset_class(self.model, tuple(self.filters))(self.request.GET, rows)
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
        filterset = self._filterset(self.searched(request.GET.get("q", "")))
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
