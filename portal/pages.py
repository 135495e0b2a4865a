"""The addresses of the portal's own pages, and their place in the menu."""

from django.contrib.auth.decorators import login_not_required
from django.urls import path
from django.views.i18n import set_language

from portal import forms
from portal.access import key_pages
from portal.access import pages as access
from portal.core.permissions import Permission
from portal.desk import bulk, checklist, month, records, search, subscription, todos
from portal.market.views import directory, editions, public
from portal.operations import alerts, console, metrics
from portal.uploads import views
from portal.web.actions import action_path
from portal.web.exports import exportable
from portal.web.navigation import EXCHANGE, HOME_PANELS, PUBLIC, RECORDS, WORK, Link, add
from rulebook.text import Text

urlpatterns = [
    path("", todos.home, name="home"),
    path("search/", search.page, name="search"),
    path("calendar/", month.page, name="calendar"),
    action_path("calendar/open-feed/", subscription.Open, "feed-open"),
    action_path("calendar/close-feed/", subscription.Close, "feed-close"),
    path("calendar/feed/<slug:token>.ics", subscription.feed, name="feed"),
    path("start/", checklist.page, name="checklist"),
    path("clients/", directory.ClientList.as_view(), name="clients"),
    path("contracts/", directory.ContractList.as_view(), name="contracts"),
    path("healthz", records.health, name="health"),
    path("metrics", metrics.page, name="metrics"),
    *access.urlpatterns,
    path("language/", login_not_required(set_language), name="language"),
    action_path("todos/<number>/dismiss/", forms.Dismiss, "todo-dismiss"),
    action_path("todos/dismiss-all/", bulk.DismissAll, "todos-dismiss"),
    action_path("todos/complete-all/", bulk.CompleteAll, "todos-complete"),
    path("reminders/", records.ReminderList.as_view(), name="reminders"),
    path("documents/", records.DocumentList.as_view(), name="documents"),
    path("documents/zip/", records.archive, name="documents-zip"),
    path("documents/<number>/", records.document, name="document"),
    *key_pages.urlpatterns,
    path("audit-trail/", records.AuditList.as_view(), name="audit-trail"),
    path("console/", exportable(console.console), name="console"),
    action_path("console/clock/", forms.Advance, "advance"),
    action_path("console/<number>/retry/", forms.Retry, "retry"),
    path("files/", views.UploadList.as_view(), name="uploads"),
    action_path("files/new/", forms.SendFile, "upload-new"),
    path("files/templates/<kind>/", views.template_file, name="upload-template"),
    path("files/<number>/", views.upload, name="upload"),
    action_path("files/<number>/load/", forms.Load, "upload-load"),
    action_path("files/<number>/check/", forms.CheckAgain, "upload-check"),
    path("quotes/", console.QuoteList.as_view(), name="quotes"),
    path("public/dates/", exportable(public.dates), name="dates"),
    path("public/dates/<code>/", public.contract, name="contract"),
    path("public/editions/", exportable(editions.page), name="editions"),
    path("public/calculators/", public.calculator, name="calculators"),
    path("public/calculators/<name>/", public.calculator, name="calculator"),
    path("verify/<slug:token>/", public.verify, name="verify"),
]

add(
    Link(WORK, 0, Text("To-dos"), "home", Permission.SIGNED_IN),
    Link(WORK, 1, Text("Calendar"), "calendar", Permission.SIGNED_IN),
    Link(RECORDS, 22, Text("Clients"), "clients", Permission.SEE_DELIVERIES),
    Link(WORK, 70, Text("Documents"), "documents", Permission.SIGNED_IN),
    Link(RECORDS, 80, Text("Reminders"), "reminders", Permission.SIGNED_IN),
    Link(RECORDS, 90, Text("Audit trail"), "audit-trail", Permission.SIGNED_IN),
    Link(EXCHANGE, 0, Text("Console"), "console", Permission.RUN_CLOSE),
    Link(WORK, 65, Text("Files"), "uploads", Permission.SEND_FILES),
    Link(EXCHANGE, 30, Text("Daily quotes"), "quotes", Permission.LOAD_FILES),
    Link(EXCHANGE, 90, Text("Reference data"), "admin:index", Permission.RUN_CLOSE),
    Link(EXCHANGE, 95, Text("Getting started"), "checklist", Permission.RUN_CLOSE),
    Link(PUBLIC, 0, Text("Contract dates"), "dates"),
    Link(PUBLIC, 80, Text("Editions"), "editions"),
    Link(PUBLIC, 90, Text("Calculators"), "calculators"),
)
HOME_PANELS.extend([alerts.panel, checklist.panel])
