"""The addresses of the console, the health check and the metrics."""

from django.urls import path

from portal.core.permissions import Permission
from portal.operations import alerts, forms, metrics, views
from portal.web.actions import action_path
from portal.web.exports import exportable
from portal.web.navigation import EXCHANGE, HOME_PANELS, Link, add
from rulebook.text import Text

urlpatterns = [
    path("healthz", views.health, name="health"),
    path("metrics", metrics.page, name="metrics"),
    path("console/", exportable(views.console), name="console"),
    action_path("console/clock/", forms.Advance, "advance"),
    action_path("console/<number>/retry/", forms.Retry, "retry"),
]

add(Link(EXCHANGE, 0, Text("Console"), "console", Permission.RUN_CLOSE))
HOME_PANELS.insert(0, alerts.panel)
