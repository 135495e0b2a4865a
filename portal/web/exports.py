"""What a page shows, as the rows of a spreadsheet."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import wraps
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest
from django.utils.translation import gettext as _
from lxml import html

from portal.models import Account
from portal.models.parties import Named
from portal.web.spreadsheets import spreadsheet


def _name(row: Any) -> str | None:
    return row and (row.client if isinstance(row, Account) else row).local_name


def table_rows(table: tables.Table) -> list[list[Any]]:
    """Give every row of every page. A code and its name get a column each, so that the code can be looked up."""
    shown = [column for column in table.columns if not column.column.exclude_from_export]
    rows = [[row.get_cell_value(column.name) for column in shown] for row in table.rows]
    columns: list[list[Any]] = []
    for x, column in enumerate(shown):
        values = [row[x] for row in rows]
        if any(values) and all(one is None or isinstance(one, Account | Named) for one in values):
            columns.append([column.header, *(one and one.pk for one in values)])
            columns.append([_("%(column)s name") % {"column": column.header}, *map(_name, values)])
        else:
            columns.append([column.header, *values])
    return [list(row) for row in zip(*columns, strict=True)]


def _value(cell: Any) -> Any:
    for button in cell.find_class("button"):
        button.drop_tree()
    text = " ".join(" ".join(cell.itertext()).split())
    if "figure" in cell.classes and re.fullmatch(r"-?[0-9][0-9,]*(\.[0-9]+)?", text):
        return Decimal(text.replace(",", ""))
    if "wrap" not in cell.classes and re.fullmatch(r"20[0-9]{2}-[01][0-9]-[0-3][0-9]", text):
        with suppress(ValueError):
            return date.fromisoformat(text)
    return text if text not in ("", "—") else None


def _page_rows(content: str) -> Iterator[tuple[bool, list[Any]]]:
    """Give each row of a page's tables, and whether it is a heading."""
    for index, table in enumerate(html.fromstring(content).iterfind(".//main//table")):
        if index:
            yield False, []
        for title in table.xpath("preceding::h2[ancestor::main][1]"):
            yield True, [_value(title)]
        for row in table.iter("tr"):
            yield row.getparent().tag == "thead", [_value(cell) for cell in row]


def exportable(view: Callable[..., Any]) -> Callable[..., Any]:
    """Let a page's tables download as they are shown, with `?export=`. `page_of` then gives all their rows."""

    @wraps(view)
    def page(request: HttpRequest, *args: Any, **options: Any) -> Any:
        response = view(request, *args, **options)
        if "export" not in request.GET or response.status_code != 200:
            return response
        rows = list(_page_rows(response.text))
        return spreadsheet(
            request.GET["export"],
            "-".join(re.findall(r"\w+", request.path)),
            (cells for _, cells in rows),
            heading_rows=[y for y, (heading, _) in enumerate(rows) if heading],
        )

    return page
