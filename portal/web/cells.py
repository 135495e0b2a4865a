"""A table's rows as HTML. django-tables2 works out a column's class, field and arguments anew for every cell."""

from collections.abc import Callable
from datetime import date, datetime
from functools import cache, lru_cache
from html import escape
from operator import attrgetter, methodcaller
from typing import Any

import django_tables2 as tables
from django.core.exceptions import FieldDoesNotExist
from django.db.models import Model
from django.db.models.query_utils import DeferredAttribute
from django.template import Context
from django.template.base import render_value_in_context
from django.utils.safestring import SafeString
from django.utils.translation import get_language
from django_tables2.columns import BoundColumn
from django_tables2.rows import BoundRow
from django_tables2.utils import signature

from rulebook.text import Text

_PLAIN = Context()


def _reader(model: type, accessor: str) -> Callable[[Any], Any] | None:
    """Reads a row's own attribute, or its choice's label. None where it takes the library to follow the path."""
    if model is dict:
        return None if "__" in accessor else methodcaller("get", accessor)
    if not issubclass(model, Model):
        return None
    *path, name = accessor.split("__")
    for step in path:
        try:
            field = model._meta.get_field(step)
        except FieldDoesNotExist:
            return None
        if field.null or not isinstance(field.related_model, type):
            return None
        model = field.related_model
    declared, read = getattr(model, name, None), attrgetter(".".join([*path, name]))
    if hasattr(model, f"get_{name}_display"):
        label = attrgetter(".".join([*path, f"get_{name}_display"]))
        labels: dict[Any, Any] = {}

        def read_label(record: Any) -> Any:
            if (key := read(record)) not in labels:
                labels[key] = label(record)()
            return labels[key]

        return read_label if isinstance(declared, DeferredAttribute) and declared.field.choices else None
    return None if declared is None or callable(declared) else read


@cache
def _wanted(function: Callable[..., Any]) -> tuple[str, ...] | None:
    names, takes_any = signature(function)
    return None if takes_any else tuple(name for name in names if name != "self")


def _cell_of(table: tables.Table, column: BoundColumn, model: type) -> Callable[[BoundRow], Any]:
    read, render = _reader(model, str(column.accessor)), column.render
    wanted = _wanted(render.__func__)
    if not read or wanted is None:
        return lambda row: row.get_cell(column.name)
    empty, default = column.column.empty_values, column.default
    fixed = {"column": column.column, "bound_column": column, "table": table}

    def cell(row: BoundRow) -> Any:
        if (value := read(row.record)) in empty:
            return default
        known = {**fixed, "value": value, "record": row.record, "bound_row": row}
        content = render(**{name: known[name] for name in wanted})
        return column.link(content, **known) if column.link else content

    return cell


def shown(value: Any) -> str:
    """What `{{ value }}` gives."""
    if type(value) is SafeString:
        return value
    if type(value) in (str, Text):
        return escape(str(value))
    if type(value) in (date, datetime):
        return _day_shown(value, get_language())
    return render_value_in_context(value, _PLAIN)


@lru_cache(maxsize=1024)
def _day_shown(day: date, language: str | None) -> str:
    return render_value_in_context(day, _PLAIN)


def body(table: tables.Table) -> SafeString:
    """A column's attributes must be the same in all its rows."""
    if not (rows := list(table.paginated_rows)):
        return SafeString()
    columns = [
        (f"<td {column.attrs['td'].as_html()}>", _cell_of(table, column, type(rows[0].record)))
        for column in table.columns
    ]
    return SafeString(
        "".join(
            f"<tr>{''.join(f'{opening}{shown(cell(row))}</td>' for opening, cell in columns)}</tr>"
            for row in rows
        )
    )
