"""The filters that every template has."""

import re

from django import template
from django.utils.html import format_html

from portal import formatting
from portal.core.rules import provisional_note
from portal.web import cells
from rulebook import text

register = template.Library()
for function in (
    text.cite,
    formatting.figure,
    formatting.money,
    formatting.sentence,
    formatting.stored_lines,
    formatting.source,
    formatting.lines,
    formatting.status,
    formatting.time_left,
    formatting.urgency,
    formatting.one_line,
    cells.shown,
):
    register.filter(function.__name__, function)
register.filter("table_body", cells.body)
register.filter("table_head", cells.head)
_DATE = re.compile(r"(2[0-9]{3})-[01][0-9]-[0-3][0-9]")


def _is_shown(content: str, start: int) -> bool:
    """Whether this place is in the text or is a `<time>`'s date, and not in an address or a field."""
    in_tag = content.rfind("<", 0, start) > content.rfind(">", 0, start)
    return not in_tag or content.endswith('datetime="', 0, start)


@register.filter
def with_provisional_note(content: str, box: str = "") -> str:
    """Put a note above content that has a date of a provisional year. Every date is written as 2025-05-08.

    A page's note has a `box` that is always there, for htmx to replace along with any part of the page.
    """
    years = {int(found[1]) for found in _DATE.finditer(content) if _is_shown(content, found.start())}
    note = provisional_note(years)
    shown = format_html('<p class="alert">{}</p>', note) if note else ""
    return format_html("{}{}", format_html('<div id="{}">{}</div>', box, shown) if box else shown, content)
