"""Labels for the codes in a statement."""

from django import template

from invoicing.models import Kind, Pot
from portal.models import Side

register = template.Library()
register.filter("kind_label", lambda code: Kind(code).label)
register.filter("pot_label", lambda code: Pot(code).label)
register.filter("side_label", lambda code: Side(code).label)
