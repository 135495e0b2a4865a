"""The addresses of the pages of sellers' intentions and members' answers, and their place in the menu."""

from django.urls import path

from delivery.models import NoticeAnswer, OptOut, Response
from delivery.processes.zce import forms, views
from portal.core.permissions import Permission
from portal.web.cases import case_paths
from portal.web.navigation import WORK, Link, add
from rulebook.text import Text

urlpatterns = [
    path("intentions/", views.Board.as_view(), name="intentions"),
    *case_paths(Response, [forms.Respond], views.ResponseList),
    *case_paths(OptOut, [forms.FileOptOut], views.OptOutList),
    *case_paths(NoticeAnswer),
]

add(Link(WORK, 36, Text("Sellers' intentions"), "intentions", Permission.SEE_DELIVERIES))
