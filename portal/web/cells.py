"""A table as HTML. django-tables2 works out a column's class, field and arguments anew for every cell."""

from collections.abc import Callable, Iterable
from datetime import date, datetime
from functools import cache, lru_cache
from html import escape
from operator import methodcaller
from typing import Any
from urllib.parse import urlencode

import django_tables2 as tables
from django.core.exceptions import FieldDoesNotExist
from django.db.models import Model
from django.db.models.query_utils import DeferredAttribute
from django.template import Context
from django.template.base import render_value_in_context
from django.urls import reverse
from django.utils.safestring import SafeString
from django.utils.translation import get_language
from django_tables2.columns import BoundColumn
from django_tables2.columns.base import LinkTransform
from django_tables2.rows import BoundRow
from django_tables2.utils import signature

from portal.models.base import choice_labels
from rulebook.text import Text

_PLAIN = Context()


def _follower(names: list[str]) -> Callable[[Any], Any]:
    """Make a reader of a path of attributes, which gives None from the first step that is None."""

    def follow(value: Any) -> Any:
        for name in names:
            if (value := getattr(value, name)) is None:
                break
        return value

    return follow


def reader(model: Any, accessor: str) -> Callable[[Any], Any] | None:
    """Make a reader of a row's attribute or its choice's label, or give None if only the library can read it."""
    if model is dict:
        return None if "__" in accessor else methodcaller("get", accessor)
    if not issubclass(model, Model):
        return None
    *path, name = accessor.split("__")
    read = _follower([*path, name])
    for step in path:
        if isinstance(getattr(model, step, None), property):
            return read if step == path[-1] else None
        try:
            model = model._meta.get_field(step).related_model
        except FieldDoesNotExist:
            return None
        if not isinstance(model, type):
            return None
    declared = getattr(model, name, None)
    if isinstance(declared, DeferredAttribute) and declared.field.choices:
        labels = choice_labels(declared.field, get_language())
        return lambda record: labels.get(value := read(record), value)
    if declared is None and not path:
        # An annotation, or a column such as the buttons that has no value.
        return lambda record: getattr(record, name, None)
    return None if declared is None or callable(declared) else read


@cache
def _wanted(function: Callable[..., Any]) -> tuple[str, ...] | None:
    names, takes_any = signature(function)
    return None if takes_any else tuple(name for name in names if name != "self")


def _address_of(link: LinkTransform) -> Callable[[dict[str, Any]], str | None]:
    if link.url and (wanted := _wanted(link.url)) is not None:
        return lambda known: link.url(**{name: known[name] for name in wanted})
    if set(link.reverse_args) == {"viewname", "args"}:
        # Many rows of a list lead to the same few contracts or places.
        address = cache(lambda *args: reverse(link.reverse_args["viewname"], args=args))
        return lambda known: address(*(one.resolve(known["record"]) for one in link.reverse_args["args"]))
    return lambda known: link.compose_url(**known)


def _cell_of(table: tables.Table, column: BoundColumn, model: type) -> Callable[[BoundRow], Any]:
    read = reader(model, str(column.accessor))
    render = column.render
    wanted = _wanted(render.__func__)
    if not read or wanted is None or (column.link and column.link.attrs):
        return lambda row: row.get_cell(column.name)
    empty = column.column.empty_values
    default = column.default
    link = _address_of(column.link) if column.link else None
    fixed = {"column": column.column, "bound_column": column, "table": table}

    def cell(row: BoundRow) -> Any:
        if (value := read(row.record)) in empty:
            return default
        known = {**fixed, "value": value, "record": row.record, "bound_row": row}
        content = render(**{name: known[name] for name in wanted})
        if not link or (address := link(known)) is None:
            return content
        return SafeString(f'<a href="{escape(address)}">{shown(content)}</a>')

    return cell


def shown(value: Any) -> str:
    """Write a value as `{{ value }}` would."""
    if type(value) is SafeString:
        return value
    if type(value) in (str, Text) or isinstance(value, Model):
        return escape(str(value))
    if type(value) is int:
        return str(value)
    if type(value) in (date, datetime):
        return _day_shown(value, get_language())
    return render_value_in_context(value, _PLAIN)


@lru_cache(maxsize=1024)
def _day_shown(day: date, language: str | None) -> str:
    return render_value_in_context(day, _PLAIN)


def row(texts: Iterable[Any], figures: Iterable[str]) -> str:
    """Draw one row of a table too long for a template's loop. The figures are already text, and stand last."""
    cells = [f"<td>{shown(one)}</td>" for one in texts]
    cells += [f'<td class="figure">{escape(one)}</td>' for one in figures]
    return f"<tr>{''.join(cells)}</tr>"


def _class(column: BoundColumn, tag: str, *more: str) -> str:
    names = " ".join([*column.column.attrs.get(tag, {}).get("class", "").split(), *more])
    return f' class="{names}"' if names else ""


def head(table: tables.Table) -> SafeString:
    """Draw the headings. Each sorts by its column, and goes back to the first page."""
    asked = table.request.GET.lists() if table.orderable else ()
    kept = [(name, values) for name, values in asked if name not in ("sort", "page")]
    headings = []
    for column in table.columns:
        title = shown(header := column.header)
        if column.orderable:
            query = urlencode([*kept, ("sort", column.order_by_alias.next)], doseq=True)
            title = f'<a href="?{escape(query)}">{title}</a>'
        order = ["desc" if column.order_by_alias.is_descending else "asc"] if column.is_ordered else []
        opening = f'<th scope="col"{_class(column, "th", *order)}>'
        headings.append(f"{opening}{title}</th>" if header else "<td></td>")
    return SafeString("".join(headings))


def body(table: tables.Table) -> SafeString:
    """Draw the rows. Of a column's attributes only its class is drawn, which must be the same in every row."""
    if not (rows := list(table.paginated_rows)):
        return SafeString()
    columns = [
        (f"<td{_class(column, 'td')}>", _cell_of(table, column, type(rows[0].record)))
        for column in table.columns
    ]
    return SafeString(
        "".join(
            f"<tr>{''.join(f'{opening}{shown(cell(row))}</td>' for opening, cell in columns)}</tr>"
            for row in rows
        )
    )
