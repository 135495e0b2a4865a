"""The addresses of the pages of bill-of-lading delivery, and their place in the menu."""

from django.contrib.auth.decorators import login_not_required
from django.urls import path

from delivery.models import Application, Lading, LadingPaper
from delivery.processes.lading import intent_forms, views
from portal.core.permissions import Permission
from portal.web.cases import case_paths
from portal.web.navigation import PROCESSES, PUBLIC, Link, add
from rulebook.text import Text

urlpatterns = [
    path(
        "public/lading-intents/",
        login_not_required(views.PublishedList.as_view()),
        name="public-lading-intents",
    ),
    *case_paths(Application, intent_forms.APPLICATION, views.ApplicationList),
    *case_paths(Lading, (), views.LadingList, views.LadingPage),
    *case_paths(LadingPaper),
]

add(
    Link(PROCESSES, 43, Text("Bills of lading"), "ladings", Permission.SEE_HANDOVERS),
    Link(PROCESSES, 44, Text("Bill-of-lading intents"), "lading-intents", Permission.SEE_DELIVERIES),
    Link(PUBLIC, 12, Text("Buyers' intents at ports"), "public-lading-intents"),
)
