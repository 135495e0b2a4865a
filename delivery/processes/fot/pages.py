"""The addresses of the pages of FOT handovers, and their place in the menu."""

from django.urls import path

from delivery.models import Evidence, Handover, Load
from delivery.processes.fot import views
from portal.core.permissions import Permission
from portal.web.cases import case_paths
from portal.web.navigation import PROCESSES, WORK, Link, add
from rulebook.text import Text

urlpatterns = [
    path("schedule/", views.schedule, name="schedule"),
    *case_paths(Handover, (), views.FotList, views.FotPage),
    *case_paths(Load),
    *case_paths(Evidence),
]

add(
    Link(WORK, 6, Text("FOT schedule"), "schedule", Permission.RUN_SITE),
    Link(PROCESSES, 42, Text("FOT handovers"), "handovers", Permission.SEE_HANDOVERS),
)
