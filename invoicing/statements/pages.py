"""The addresses of the pages of statements, and their place in the menu."""

from django.urls import path

from invoicing.statements import views
from portal.core.permissions import Permission
from portal.web.navigation import MONEY, Link, add
from rulebook.text import Text

urlpatterns = [path("statements/", views.statement, name="statement")]

add(Link(MONEY, 20, Text("Statements"), "statement", Permission.SEE_MONEY))
