"""The filters that every template has."""

from django import template

from portal import formatting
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
