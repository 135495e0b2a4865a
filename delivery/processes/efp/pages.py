"""The addresses of the pages of EFPs, and their place in the menu."""

from django.contrib.auth.decorators import login_not_required
from django.urls import path

from delivery.models import Efp, EfpIntention, Proof
from delivery.processes.efp import forms, views
from portal.core.permissions import Permission
from portal.web.cases import case_paths
from portal.web.navigation import PROCESSES, PUBLIC, Link, add
from rulebook.text import Text

urlpatterns = [
    path("public/efps/", login_not_required(views.DoneList.as_view()), name="public-efps"),
    *case_paths(Efp, [forms.Propose], views.EfpList, views.EfpPage),
    *case_paths(Proof),
    *case_paths(EfpIntention, [forms.Publish], views.IntentionList),
    path(
        "public/efp-intentions/",
        login_not_required(views.PublishedIntentionList.as_view()),
        name="public-efp-intentions",
    ),
]

add(
    Link(PROCESSES, 45, Text("EFPs"), "efps", Permission.SEE_DELIVERIES),
    Link(PUBLIC, 22, Text("EFPs done"), "public-efps"),
    Link(PUBLIC, 23, Text("EFP intentions"), "public-efp-intentions"),
)
