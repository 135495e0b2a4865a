from django import template

from portal.web import cells

register = template.Library()
register.filter("table_body", cells.body)
register.filter("table_head", cells.head)
register.filter("shown", cells.shown)
