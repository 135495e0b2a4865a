"""The addresses of the desk's pages, and their place in the menu."""

from django.contrib.auth.decorators import login_not_required
from django.urls import path
from django.views.i18n import set_language

from portal.core.permissions import Permission
from portal.desk import checklist, forms, subscription
from portal.desk.views import home, month, records, search
from portal.web.actions import action_path
from portal.web.navigation import EXCHANGE, HOME_PANELS, RECORDS, WORK, Link, add
from rulebook.text import Text

urlpatterns = [
    path("", home.page, name="home"),
    path("language/", login_not_required(set_language), name="language"),
    path("search/", search.page, name="search"),
    path("calendar/", month.page, name="calendar"),
    action_path("calendar/open-feed/", subscription.Open, "feed-open"),
    action_path("calendar/close-feed/", subscription.Close, "feed-close"),
    path("calendar/feed/<slug:token>.ics", subscription.feed, name="feed"),
    path("start/", checklist.page, name="checklist"),
    action_path("todos/<number>/dismiss/", forms.Dismiss, "todo-dismiss"),
    action_path("todos/dismiss-all/", forms.DismissAll, "todos-dismiss"),
    action_path("todos/complete-all/", forms.CompleteAll, "todos-complete"),
    path("reminders/", records.ReminderList.as_view(), name="reminders"),
    path("documents/", records.DocumentList.as_view(), name="documents"),
    path("documents/zip/", records.archive, name="documents-zip"),
    path("documents/<number>/", records.document, name="document"),
    path("verify/<slug:token>/", records.verify, name="verify"),
    path("audit-trail/", records.AuditList.as_view(), name="audit-trail"),
]

add(
    Link(WORK, 0, Text("To-dos"), "home", Permission.SIGNED_IN),
    Link(WORK, 1, Text("Calendar"), "calendar", Permission.SIGNED_IN),
    Link(WORK, 70, Text("Documents"), "documents", Permission.SIGNED_IN),
    Link(RECORDS, 80, Text("Reminders"), "reminders", Permission.SIGNED_IN),
    Link(RECORDS, 90, Text("Audit trail"), "audit-trail", Permission.SIGNED_IN),
    Link(EXCHANGE, 95, Text("Getting started"), "checklist", Permission.RUN_CLOSE),
)
HOME_PANELS.append(checklist.panel)
