"""The rows of the admin's forms and lists, drawn in a fraction of the time that Django takes for them."""

from collections.abc import Callable
from copy import copy
from html import escape
from operator import methodcaller
from typing import Any

from django import template
from django.contrib.admin.helpers import AdminReadonlyField, Fieldset
from django.contrib.admin.templatetags.admin_list import result_list
from django.contrib.admin.templatetags.admin_urls import add_preserved_filters
from django.contrib.admin.utils import display_for_value
from django.forms.formsets import DELETION_FIELD_NAME
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString
from django.utils.translation import gettext

from portal.web import cells

register = template.Library()


def _row(name: str, content: str, *, help_text: str, errors: Any = None, checkbox: bool = False) -> str:
    """Django trusts a help text's HTML, which comes from the code."""
    return (
        f'<div class="form-row field-{name}{" errors" if errors else ""}">{errors or ""}'
        f'<div class="flex-container{" checkbox-row" if checkbox else ""}">{content}</div>'
        + (f'<div class="help" id="id_{name}_helptext"><div>{help_text}</div></div>' if help_text else "")
        + "</div>"
    )


def _drawn(one: Any) -> str:
    field = one.field
    if isinstance(one, AdminReadonlyField):
        content = f'{one.label_tag()}<div class="readonly">{conditional_escape(one.contents())}</div>'
        return _row(field["name"], content, help_text=field["help_text"])
    if field.is_hidden:
        return f"{field.errors or ''}{field}"
    content = f"{field}{one.label_tag()}" if one.is_checkbox else f"{one.label_tag()}{field}"
    return _row(field.name, content, help_text=field.help_text, errors=field.errors, checkbox=one.is_checkbox)


@register.filter
def form_rows(fieldset: Fieldset) -> str:
    """One field to each."""
    return SafeString("".join(_drawn(one) for line in fieldset for one in line))


def _inputs(form: Any) -> list[Any]:
    return [field for field in form.visible_fields() if field.name != DELETION_FIELD_NAME]


def _inline_row(form: Any, *, blank: bool) -> str:
    """The admin's script copies the blank row, and finds each row by these classes and ids."""
    stored, inputs = not form.instance._state.adding, _inputs(form)
    kind = " empty-form" if blank else " has_original" if stored else ""
    errors = form.non_field_errors()
    above = (
        f'<tr class="row-form-errors"><td colspan="{len(inputs) + 2}">{errors}</td></tr>' if errors else ""
    )
    return "".join(
        [
            above,
            f'<tr class="form-row{kind}" id="{form.prefix.replace("__prefix__", "empty")}">',
            f'<td class="original">{"".join(map(str, form.hidden_fields()))}</td>',
            *(f'<td class="field-{field.name}">{field.errors or ""}{field}</td>' for field in inputs),
            f'<td class="delete">{form[DELETION_FIELD_NAME] if stored else ""}</td></tr>',
        ]
    )


@register.filter
def inline_table(formset: Any) -> str:
    """For rows that may be added, changed and deleted."""
    headings = "".join(
        f'<th class="{"required" if field.field.required else ""}">{cells.shown(field.label)}'
        + (f'<div class="help">{field.help_text}</div></th>' if field.help_text else "</th>")
        for field in _inputs(formset.empty_form)
    )
    rows = [_inline_row(form, blank=form is formset.empty_form) for form in (*formset, formset.empty_form)]
    delete = gettext("Delete")
    return SafeString(
        f'<table><thead><tr><td class="original"></td>{headings}<th>{delete}</th></tr></thead>'
        f"<tbody>{''.join(rows)}</tbody></table>"
    )


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return display_for_value(value, "-", boolean=True)
    return "-" if value is None or value == "" else cells.shown(value)


def _column(listing: Any, name: str) -> Callable[[Any], Any]:
    if name == "__str__":
        return str
    return getattr(listing.model_admin, name, None) or cells.reader(listing.model, name) or methodcaller(name)


@register.inclusion_tag("admin/change_list_results.html")
def list_rows(listing: Any) -> dict[str, Any]:
    """For a list with no actions and no inputs, whose first column is the link to the row."""
    if listing.is_popup:
        return result_list(listing)
    first, *others = (_column(listing, name) for name in listing.list_display)
    filters = {"preserved_filters": listing.preserved_filters, "opts": listing.opts}

    def drawn(row: Any) -> str:
        address = escape(add_preserved_filters(filters, listing.url_for_result(row)))
        rest = "".join(f"<td>{_cell(read(row))}</td>" for read in others)
        return SafeString(f'<th class="nowrap"><a href="{address}">{_cell(first(row))}</a></th>{rest}')

    headings = copy(listing)
    headings.result_list = ()
    return {**result_list(headings), "results": [[drawn(row)] for row in listing.result_list]}
