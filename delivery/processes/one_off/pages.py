"""The addresses of the pages of one-off delivery, and their place in the menu."""

from django.urls import path

from delivery.processes.one_off import views
from delivery.processes.one_off.forms import SubmitTable
from portal.core.permissions import Permission
from portal.web.actions import action_path
from portal.web.navigation import PROCESSES, Link, add
from rulebook.text import Text

urlpatterns = [
    path("obligations/", views.ObligationList.as_view(), name="obligations"),
    action_path("obligations/<number>/receipts/", SubmitTable, "submit-receipts"),
]

add(Link(PROCESSES, 40, Text("One-off obligations"), "obligations", Permission.SEE_DELIVERIES))
