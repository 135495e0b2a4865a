"""The addresses of the pages of load-ins, and their place in the menu."""

from portal.core.permissions import Permission
from portal.web.cases import case_paths
from portal.web.navigation import GOODS, Link, add
from rulebook.text import Text
from warehouses import models
from warehouses.load_in import forms, views

urlpatterns = [
    *case_paths(models.LoadIn, forms.NEW, views.LoadInList, views.LoadInPage),
    *case_paths(models.Paper),
]

add(Link(GOODS, 20, Text("Load-ins"), "load-ins", Permission.SEE_RECEIPTS))
